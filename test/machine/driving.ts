import { showFormula } from '../../src/arithmetic/show.js';
import { unbounded } from '../../src/core/bounds.js';
import { toArray } from '../../src/core/chain.js';
import { showMove, showValue } from '../../src/front-end/show.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { read } from '../../src/machine/configuration.js';
import { formulasOf } from '../../src/machine/path.js';
import { run } from '../../src/machine/step.js';
import { readMove } from '../../src/trace/format/read.js';
import { noLabels } from '../../src/trace/replay/labels.js';
import { playWritten } from '../../src/trace/replay/play-written.js';
import { load } from '../support/context.js';

export const start = (library) => initialConfiguration(load(library));

/** The transition for one of O's moves, in trace notation. */
export const move = (from, text) => playWritten(from, readMove(text, from.build.program), noLabels, true);

/** Plays each of O's moves, and after each runs the library for as long as it has one way to go. */
export function after(library, ...moves) {
  return moves.reduce((at, text) => run(move(at, text).configuration, unbounded)[0], start(library));
}

export const traceOf = (at) => toArray(at.trace).map((made) => showMove(made, at));
export const pcOf = (at) => formulasOf(at).map((formula) => showFormula(formula));

export function globalOf(at, name) {
  const cell = at.build.references.find(({ label }) => label === name);
  return showValue(read(at, cell), at);
}
