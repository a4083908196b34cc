import { expect } from 'vitest';
import { decide } from '../../src/analysis/check.js';
import { checkPlainly } from '../../src/analysis/plain-search.js';
import { assertionsOf } from '../../src/core/program.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { context, load } from '../support/context.js';

export const imports = 'import cb :(unit -> unit) import get :(unit -> int) import give :((unit -> unit) -> unit)\n';

export const outcomes = ({ assertions }) =>
  assertions.map(({ verdict, counterexample }) => counterexample?.moves.length ?? verdict);

/** The search alone: a proof could hide a wrong reduction behind the right verdict. */
export function search(text, bounds, within = context) {
  const program = load(text);
  return [...decide(initialConfiguration(program), bounds, assertionsOf(program), within).values()];
}

/** For each assertion: the length of its counterexample, or its verdict. The plain search must say the same. */
export function verdicts(text, k, l, moves = undefined, loops = undefined) {
  const library = text.replace(/^(# client-throws #)?/, `$1${imports}`);
  const findings = search(library, { k, l, moves, loops });
  const found = findings.map(({ verdict, witness }) => witness?.configuration.trace.length ?? verdict);
  expect(outcomes(checkPlainly(load(library), { k, l, moves, loops }, context, false))).toEqual(found);
  return found;
}

/** A library, and the same with the sides of its `if x` swapped, so that the order of a search cannot hide a wrong merge. */
export function bothWays(text) {
  const swapped = text.replace(/if x then (.*?) else (.*?)(?=\)[; ]|\])/, 'if x then $2 else $1');
  expect(swapped).not.toBe(text);
  return [text, swapped];
}
