import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { prove } from '../../src/analysis/prove.js';
import { assertionsOf } from '../../src/core/program.js';
import { encode } from '../../src/proof/encode/encode.js';
import { withFormsMerged } from '../../src/proof/horn/merge-forms.js';
import { Slicer } from '../../src/proof/horn/slice.js';
import { askSpacer } from '../../src/proof/invariants/spacer.js';
import { context, forgetQueries, load } from '../support/context.js';
import { rolled } from '../support/random-dice.js';
import { seeded } from '../support/seeded.js';
import { concreteRun } from './concrete-run.js';
import { tryFact } from './worded/fact.js';

beforeAll(forgetQueries);

/** A list is its length and a chain of closures, so `keep` is given and returns many shapes. */
const lists = (claim) => `
  private down (n:int) :(int * (int -> int)) = {
    if n <= 0 then (0, fun (i:int) :(int) -> 0)
    else let rest = down(n - 1) in (fst rest + 1, fun (i:int) :(int) -> if i == 0 then n else (snd rest)(i - 1)) };
  private keep (xs:int * (int -> int)) :(int * (int -> int)) = {
    if fst xs == 0 then (0, fun (i:int) :(int) -> 0)
    else let x = (snd xs)(0) in
      let rest = keep((fst xs - 1, fun (i:int) :(int) -> (snd xs)(i + 1))) in
      if x % 2 == 0 then rest else (fst rest + 1, fun (i:int) :(int) -> if i == 0 then x else (snd rest)(i - 1)) };
  public run (n:int) = { let xs = down(n) in let ys = keep(xs) in assert(${claim}) };`;

test('a fact about lengths is proved for all the shapes of a list at once, and runs bear it out', () => {
  const program = load(lists('fst ys <= fst xs'));
  const [{ verdict, invariant }] = prove(program, context).assertions;
  expect([verdict, invariant]).toEqual(['proved', ['whenever keep returns: fst result ≤ fst xs']]);
  const [dice] = fc.sample(
    rolled(1000, (each) => each),
    seeded(78, 1),
  );
  const tries = Array.from({ length: 6 }, () => tryFact(invariant[0], concreteRun(program, dice, { moves: 4 })));
  expect([tries.some((seen) => seen.true > 0), tries.some((seen) => seen.false > 0)]).toEqual([true, false]);
});

// Each is broken only by way of another shape than the first.
test.each(['fst ys == fst xs', 'fst ys < 2'])('the merged clauses still derive the failure of %s', (claim) => {
  const program = load(lists(claim));
  const [term] = assertionsOf(program);
  const system = new Slicer(encode(program, context.checkTime)).slice({ kind: 'fails', term }, true);
  const merged = withFormsMerged(system);
  expect(merged.relations.length).toBeLessThan(system.relations.length / 2);
  expect(askSpacer(context.smt, merged, { work: 2_000_000, known: new Map(), guided: false })).toBe('refuted');
});
