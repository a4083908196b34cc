import { showFormula } from '../../src/arithmetic/show.js';
import { toArray } from '../../src/core/chain.js';
import { InputError, plainDiagnostic } from '../../src/core/diagnostic.js';
import { showMove, showValue, spellMove } from '../../src/front-end/show.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { pathTo } from '../../src/machine/path.js';
import { readTrace } from '../../src/trace/format/read.js';
import { reportPlay } from '../../src/trace/replay/outcome.js';
import { replay } from '../../src/trace/replay/replay.js';
import { context } from '../support/context.js';

/** Reads and plays a trace as `holi replay` does. A trace that cannot be read or played throws an `InputError`. */
export function replayText(program, text) {
  const trace = readTrace({ name: 'attack.trace', text }, program);
  const {
    configuration: end,
    model,
    mismatch,
    doubt,
    broken,
  } = replay(initialConfiguration(program), trace, context.solver);
  if (mismatch) throw new InputError([mismatch.diagnostic]);
  return { end, model, doubt, broken };
}

/** How a trace ends, as `line:column` if it fails, and its moves with their numbers. */
export function outcomeOf(program, text) {
  const { end, model, doubt } = replayText(program, text);
  const { outcome, failure, moves } = reportPlay(end, model, doubt);
  return {
    ends: failure ? `${failure.line}:${failure.column}` : outcome,
    moves: moves.map((move) => spellMove(move.kind, move.method, move.value, Object.entries(move.store ?? {}))),
  };
}

/** The error that a trace gets, as `line:column message`. */
export function refusalOf(program, text) {
  try {
    replayText(program, text);
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    const { line, column, message } = plainDiagnostic(thrown.diagnostics[0]);
    return `${line}:${column} ${message}`;
  }
  throw new Error('the trace was played');
}

/** All that a user can see of a configuration, and the path that leads to it. */
export function picture(at) {
  const { choices, refusals } = pathTo(at);
  return {
    counters: [at.steps, at.k, at.l, at.symbols, at.made, at.definitions],
    control: [at.control.kind, at.control.term?.id],
    moves: toArray(at.trace).map((move) => `${move.step} ${showMove(move, at)}`),
    pc: toArray(at.pc).map(({ step, origin, formula }) => `${step} ${origin.kind} ${showFormula(formula)}`),
    store: at.store.toArray().map((value) => showValue(value, at)),
    // A trace file calls each symbol `x1`, whatever the user has called it.
    choices: choices.map((choice) => ({ ...choice, labels: undefined })),
    refusals,
  };
}
