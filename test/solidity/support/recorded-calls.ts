import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { unbounded } from '../../../src/core/bounds.js';
import { requireProgram } from '../../../src/front-ends.js';
import { initialConfiguration } from '../../../src/machine/build.js';
import { pendingQuestion, play } from '../../../src/machine/opponent.js';
import { step } from '../../../src/machine/step.js';
import { defaultSender } from '../../../src/solidity/addresses.js';
import { isSwallowed } from '../../../src/solidity/data/effects.js';
import { solidity } from '../../../src/solidity/front-end.js';
import { carriedBy, modelOfProgram } from '../../../src/solidity/models.js';

// Runs calls with recorded results on the machine, as an account with no code would make them.

class Unknown extends Error {}

function numberOf(text) {
  return { true: 1n, false: 0n }[text] ?? (text.startsWith('-') ? -BigInt(text.slice(1)) : BigInt(text));
}

function chosen(fields, numbers) {
  const isSender = ({ role, name }) => role === 'sender' || name === 'origin';
  const values = fields.map((field) => {
    if (field.role === 'argument') return { kind: 'int', value: numbers.shift() };
    const zero = { kind: 'int', value: isSender(field) ? defaultSender : 0n };
    return field.type.kind === 'bytes' ? { kind: 'pair', left: zero, right: zero } : zero;
  });
  return values.length === 0 ? { kind: 'fresh' } : values.reduce((left, right) => ({ kind: 'pair', left, right }));
}

/** An address with no code gives no data, which reverts a call that expects some. */
function silence(at, model) {
  const method = pendingQuestion(at).method.label;
  const { name, results } = model.callees.get(method);
  if (results.some(({ role }) => role === 'malformed')) throw new Unknown('a call of no code under try');
  const isLowLevel = ['call', 'staticcall', 'send', 'transfer'].includes(name);
  const value = isLowLevel ? chosen(results, []) : { kind: 'fresh' };
  return { kind: isLowLevel ? 'ret' : 'revert', method, value, store: [] };
}

function run(from, model, move) {
  let at = play(from, move).configuration;
  for (;;) {
    const { foreign } = at.control.term ?? {};
    if (foreign?.name === 'ecrecover') throw new Unknown('ecrecover');
    at.build.drawn[at.definitions] = foreign === isSwallowed ? 1n : 0n;
    const outcome = step(at, unbounded);
    if (outcome.kind === 'next') at = outcome.configuration;
    else if (outcome.kind === 'fails') return { failed: at };
    else if (outcome.kind !== 'opponent') throw new Unknown(outcome.message ?? outcome.kind);
    else if (pendingQuestion(at)) at = play(at, silence(at, model)).configuration;
    else return { at };
  }
}

function judgeCalls(program, calls) {
  const model = modelOfProgram(program);
  const start = initialConfiguration(program);
  let at = { ...start, build: { ...start.build, drawn: [] } };
  for (const { name, arguments: given, returns } of [{ name: 'constructor', arguments: [], returns: [] }, ...calls]) {
    const takesThese = ({ fields }) => fields.filter(({ role }) => role === 'argument').length === given.length;
    const [method, entry] = [...model.entries].find(
      ([, each]) => each.kind === 0 && each.name === name && takesThese(each),
    );
    const ended = run(at, model, { kind: 'call', method, value: chosen(entry.fields, given.map(numberOf)), store: [] });
    const answer = ended.at?.trace.last;
    const found =
      answer?.kind === 'ret'
        ? carriedBy(answer, model)
            .all('argument')
            .map(([, value]) => value.constant)
        : null;
    const expected = returns?.map(numberOf) ?? null;
    if (String(found) !== String(expected))
      return { result: 'wrong', why: `${name}(${given}) gives ${found}, not ${expected}` };
    at = ended.at ?? at;
  }
  const why = solidity.realMachine.disagreement(at);
  return why ? { result: 'wrong', why } : { result: 'right' };
}

/** `right` also means that the EVM agrees on the whole play, and on the storage at its end. */
export function judgeRecordedCalls(path, { contract, calls }) {
  const library = { name: basename(path), text: readFileSync(path, 'utf8') };
  try {
    return judgeCalls(requireProgram({ library, contract: { name: contract } }), calls);
  } catch (thrown) {
    if (thrown instanceof Unknown) return { result: 'unknown', why: thrown.message };
    throw thrown;
  }
}
