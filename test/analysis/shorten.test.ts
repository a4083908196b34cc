import { expect, test } from 'vitest';
import { prove } from '../../src/analysis/prove.js';
import { confirm } from '../../src/analysis/report/counterexample.js';
import { shorten } from '../../src/analysis/shorten.js';
import { toArray } from '../../src/core/chain.js';
import { showMove } from '../../src/front-end/show.js';
import { step } from '../../src/machine/step.js';
import { context, contextWithin, load, loadSample } from '../support/context.js';
import { outcomeOf, replayText } from '../trace/playing.js';
import { fault } from './faults.js';

function witnessOf(program, moves: string) {
  const { end, model } = replayText(program, moves.replaceAll('; ', '\n'));
  return confirm(end, step(end, program.bounds).term, model);
}

const movesOf = ({ run: { configuration } }) =>
  toArray(configuration.trace).map((move) => showMove(move, configuration));
const shortened = (program, moves) => movesOf(shorten(witnessOf(program, moves), context));

test('prove shows the attack on the store in 17 moves', () => {
  const program = load(fault('store'));
  const [{ counterexample }] = prove(program, context).assertions;
  expect([counterexample.moves.length, counterexample.bounds.k]).toEqual([17, 7]);
  expect(outcomeOf(program, counterexample.trace).ends).toBe('12:22');
}, 120_000);

test('needless depth goes, with the returns that belong to it, and the numbers are found anew', () => {
  const deep = `${'call withdraw(30); '.repeat(4)}${'ret send(()); '.repeat(4)}`;
  expect(shortened(loadSample('dao'), deep)).toHaveLength(7);
});

test('a method that is renumbered by the cut is still the one that is called', () => {
  const twice = 'call withFile(); ret useFile(); call withFile(); ret useFile(); call write#2()';
  expect(shortened(loadSample('file-lock'), twice).slice(3)).toEqual(['ret withFile(())', 'call write#1(())']);
});

test('a cell that is passed twice still is', () => {
  const moves = 'call transfer(a, b) with a := 0, b := 0; call transfer(c, c) with c := 15';
  expect(shortened(loadSample('aliasing'), moves)).toEqual(['call transfer((cell#1, cell#1)) with cell#1 := 15']);
});

const counter = load(`int n := 0;
  public up (u:unit) :(unit) = { n := !n + 1 };
  public test (u:unit) :(unit) = { assert(!n != 0); assert(!n != 3) };`);

test('an attack that needs each move stays, though another assertion would fail sooner', () => {
  const witness = witnessOf(counter, 'call up(); call up(); call up(); call test()');
  expect(shorten(witness, context)).toBe(witness);
});

test('when time runs out, the attack is kept', () => {
  const witness = witnessOf(counter, 'call up(); call test(); call up(); call up(); call test()');
  expect(shorten(witness, contextWithin(2))).toBe(witness);
  expect(movesOf(shorten(witness, context))).toHaveLength(7);
});

test('the work on a long attack is bounded', () => {
  const slow = load('int n := 0; public up (u:unit) :(unit) = { n := !n + 1; assert(!n != 2000) };');
  let moves = 0;
  shorten(witnessOf(slow, 'call up(); '.repeat(2000)), { ...context, checkTime: () => moves++ });
  expect(moves).toBeGreaterThan(2000);
  expect(moves).toBeLessThan(50_000);
});
