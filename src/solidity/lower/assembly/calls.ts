// `call` and `staticcall`.

import { scaleOf, upTo, writtenOver } from '../../data/bytes.js';
import { parametersIn } from '../../interface.js';
import { selectorIn } from '../../syntax.js';
import type { SolidityType } from '../../types.js';
import { isSigned, isValueType, rangeOf } from '../../types.js';
import type { Code } from '../code.js';
import { foreign, given, int, not, noValue, numberIn, within } from '../code.js';
import type { Message } from '../messages.js';
import { attempt, send } from '../messages.js';
import type { Scope } from '../scope.js';
import { ensureAllowed } from '../state.js';
import type { Memory } from './memory.js';
import { after, offsetIn } from './memory.js';
import type { Word } from './words.js';
import { accountIn, plain, wordOf, wordSize } from './words.js';

/** How a call ended. */
export interface Answer {
  readonly succeeded: Code;
  readonly data: Code;
}

export interface Call {
  readonly mode: 'call' | 'static';
  readonly target: Word;
  readonly ether: Word;
  readonly input: readonly [address: Word, size: Word];
  /** Whether any code may look at the data that comes back. */
  readonly usesData: boolean;
}

export function makeCall(scope: Scope, memory: Memory, { mode, target, ether, input, usesData }: Call): Answer {
  const { builder, lowering } = scope;
  const message: Message = {
    name: mode === 'call' ? 'call' : 'staticcall',
    ...contentsOf(scope, memory, ...input),
    target: accountIn(scope, target),
    ether: plain(ether).code,
    mode,
    expects: usesData ? 'data' : 'nothing',
  };
  // An address that assembly has computed may be any number.
  if (target.code.kind !== 'local' || target.most >= scaleOf(20)) lowering.use('precompiles');
  ensureAllowed(scope, 'lasting', not(message.ether));
  // To pass a revert on is not to look at its data, so O needs no choice of data for that alone.
  const { succeeded, result } = attempt(
    scope,
    lowering.has('revert data'),
    () => send(scope, message),
    (data) => data,
  );
  return { succeeded, data: builder.bind(result) };
}

/** A selector and whole words are a call of a function that has that selector, if they are values of its parameters. */
function contentsOf(
  scope: Scope,
  memory: Memory,
  address: Word,
  size: Word,
): Pick<Message, 'payload'> & { name?: string } {
  const { project } = scope.lowering;
  const length = Number(numberIn(plain(size).code) ?? 0n);
  const selector = length >= 4 ? numberIn(memory.load(address, 4).code) : undefined;
  const definition = project.syntax.all('FunctionDefinition').find((each) => selectorIn(each) === (selector ?? -1n));
  const parameters = parametersIn(project, definition?.parameters);
  if (definition && length === 4 + wordSize * parameters.length) {
    const words = upTo(parameters.length).map((at) => plain(memory.load(after(address, 4 + wordSize * at))));
    if (parameters.every(({ type }, at) => isValueOf(words[at] as Word, type))) {
      const values = words.map(({ code }) => code);
      return { name: definition.name, payload: { selector: int(selector ?? 0n), parameters, values } };
    }
  }
  return { payload: { data: memory.bytesAt(address, size), selector } };
}

function isValueOf({ most }: Word, type: SolidityType): boolean {
  if (!isValueType(type) || type.kind === 'function' || isSigned(type)) return false;
  return type.kind === 'fixedBytes' ? type.size === wordSize : most <= rangeOf(type)[1];
}

/** Puts as much of the data as fits at `address`. `onRead` is told if the block then reads any of it. */
export function receive(
  { builder }: Scope,
  memory: Memory,
  data: Code,
  [address, room]: readonly [Word, Word],
  onRead: () => void,
): void {
  const total = offsetIn(room, 'a size');
  if (total === 0) return;
  memory.storeLazily(address, total, (from, size, old) => {
    onRead();
    const most = scaleOf(size) - 1n;
    const code = builder.bind(foreign(writtenOver(total, from, size, Boolean(old)), data, old?.code ?? noValue));
    // The prover takes it for any integer.
    builder.run(given(within(code, [0n, most])));
    return wordOf(code, most);
  });
}
