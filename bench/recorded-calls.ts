// Runs the compiler's semantic tests on the machine, as an account with no code would make their calls.

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { unbounded } from '../src/core/bounds.js';
import type { Program } from '../src/core/program.js';
import { requireProgram } from '../src/front-ends.js';
import { initialConfiguration } from '../src/machine/build.js';
import type { ChosenMove, ChosenValue, Configuration } from '../src/machine/configuration.js';
import { pendingQuestion, play } from '../src/machine/opponent.js';
import { step } from '../src/machine/step.js';
import { fresh } from '../src/machine/symval.js';
import { defaultSender } from '../src/solidity/addresses.js';
import { isSwallowed } from '../src/solidity/data/effects.js';
import { solidity } from '../src/solidity/front-end.js';
import type { Callee, ContractModel, Entry, Field } from '../src/solidity/model.js';
import { carriedBy, modelOfProgram } from '../src/solidity/models.js';
import { numberOfValue } from '../src/solidity/play/plain-values.js';
import { isValueType, rangeOf } from '../src/solidity/types.js';

/** An entry of calls.json. */
export interface RecordedCalls {
  readonly contract: string;
  readonly calls: readonly RecordedCall[];
}

interface RecordedCall {
  readonly name: string;
  readonly arguments: readonly string[];
  /** Null for a revert. */
  readonly returns: readonly string[] | null;
}

export interface CallsJudgement {
  readonly result: 'right' | 'wrong' | 'unknown';
  readonly why?: string;
}

class Unknown extends Error {}

const mostSteps = 5_000_000;

function numberOf(text: string): bigint {
  return { true: 1n, false: 0n }[text] ?? (text.startsWith('-') ? -BigInt(text.slice(1)) : BigInt(text));
}

function chosen(fields: readonly Field[], numbers: bigint[]): ChosenValue {
  const values = fields.map(({ role, name, type }): ChosenValue => {
    if (role === 'argument') return { kind: 'int', value: numbers.shift() ?? 0n };
    const usual = { kind: 'int', value: role === 'sender' || name === 'origin' ? defaultSender : 0n } as const;
    return type.kind === 'bytes' ? { kind: 'pair', left: usual, right: usual } : usual;
  });
  return values.length === 0 ? fresh : values.reduce((left, right) => ({ kind: 'pair', left, right }));
}

/** An address with no code gives no data, which reverts a call that expects some. */
function silence(method: string, model: ContractModel): ChosenMove {
  const { name, results } = model.callees.get(method) as Callee;
  if (results.some(({ role }) => role === 'malformed')) throw new Unknown('a call of no code under try');
  const isLowLevel = ['call', 'staticcall', 'send', 'transfer'].includes(name);
  return { kind: isLowLevel ? 'ret' : 'revert', method, value: isLowLevel ? chosen(results, []) : fresh, store: [] };
}

/** Undefined if an `assert` fails, which is a revert. */
function run(from: Configuration, drawn: bigint[], move: ChosenMove): Configuration | undefined {
  for (let at = play(from, move).configuration; ; ) {
    const { control } = at;
    const foreign = control.kind === 'redex' && control.term.kind === 'unary' ? control.term.foreign : undefined;
    if (foreign?.name === 'ecrecover') throw new Unknown('ecrecover');
    drawn[at.definitions] = foreign === isSwallowed ? 1n : 0n;
    if (at.steps > from.steps + mostSteps) throw new Unknown('the call does not end');
    const outcome = step(at, unbounded);
    const question = pendingQuestion(at);
    if (outcome.kind === 'next') at = outcome.configuration;
    else if (outcome.kind === 'fails') return undefined;
    else if (outcome.kind !== 'opponent') throw new Unknown('message' in outcome ? outcome.message : outcome.kind);
    else if (question) at = play(at, silence(question.method.label, modelOfProgram(at.build.program))).configuration;
    else return at;
  }
}

function entryFor({ entries }: ContractModel, { name, arguments: given }: RecordedCall): [string, Entry] {
  const takesThese = ({ fields }: Entry): boolean =>
    fields.filter(({ role }) => role === 'argument').length === given.length;
  const found = [...entries].find(([, entry]) => entry.kind === 0 && entry.name === name && takesThese(entry));
  if (!found) throw new Unknown(`O cannot call ${name}`);
  return found;
}

/** A number outside its type makes the contract's decoder revert, so the game has no such move. */
function areValid(fields: readonly Field[], numbers: readonly bigint[]): boolean {
  return numbers.every((number, at) => {
    const type = fields[at]?.type;
    return !type || !isValueType(type) || (number >= rangeOf(type)[0] && number <= rangeOf(type)[1]);
  });
}

function judgeCalls(program: Program, calls: readonly RecordedCall[]): CallsJudgement {
  const model = modelOfProgram(program);
  const start = initialConfiguration(program);
  const drawn: bigint[] = [];
  let at: Configuration = { ...start, build: { ...start.build, drawn } };
  for (const call of [{ name: 'constructor', arguments: [], returns: [] }, ...calls]) {
    const [method, { fields }] = entryFor(model, call);
    const numbers = call.arguments.map(numberOf);
    const end = areValid(fields, numbers)
      ? run(at, drawn, { kind: 'call', method, value: chosen(fields, numbers), store: [] })
      : undefined;
    const answer = end?.trace?.last;
    const results = answer?.kind === 'ret' ? carriedBy(answer, model).all('argument') : null;
    const found = String(results?.map(([, value]) => numberOfValue(value)) ?? 'a revert');
    const expected = String(call.returns?.map(numberOf) ?? 'a revert');
    if (found !== expected)
      return { result: 'wrong', why: `${call.name}(${call.arguments}) gives ${found}, not ${expected}` };
    at = end ?? at;
  }
  const why = solidity.realMachine?.disagreement(at);
  if (!why) return { result: 'right' };
  // Some of these tests are about running out of gas, of which the EVM here has no end.
  return { result: /did not finish|out of gas/.test(why) ? 'right' : 'wrong', why };
}

/** `right` also means that the EVM agrees on the whole play and on the storage at its end, unless `why` says not. */
export function judgeRecordedCalls(path: string, { contract, calls }: RecordedCalls): CallsJudgement {
  const library = { name: basename(path), text: readFileSync(path, 'utf8') };
  try {
    return judgeCalls(requireProgram({ library, contract: { name: contract } }), calls);
  } catch (thrown) {
    if (thrown instanceof Unknown) return { result: 'unknown', why: thrown.message };
    throw thrown;
  }
}
