import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reach } from '../../src/analysis/reach/reach.js';
import { holdsIn } from '../../src/arithmetic/model.js';
import { InputError } from '../../src/core/diagnostic.js';
import { lineOf } from '../../src/core/source.js';
import { breakableLines } from '../../src/debugger/state/breakable.js';
import { conditionOf } from '../../src/front-end/evaluate.js';
import { parseTyped } from '../../src/front-end/load.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { bindingsOf } from '../../src/machine/environment.js';
import { boundAgainst } from '../../src/machine/game.js';
import { kindOf, openings, symbolicMoves } from '../../src/machine/opponent.js';
import { endOf, formulasOf } from '../../src/machine/path.js';
import { step } from '../../src/machine/step.js';
import { satisfy } from '../../src/solver/satisfy.js';
import { noSolver } from '../../src/solver/solver.js';
import { context, contextWithin, load } from '../support/context.js';
import { randomBounds, randomLibrary } from '../support/random-library.js';
import { seeded } from '../support/seeded.js';

function reachIn(text: string, line: number, condition?: string, bounds = { k: 2, l: 3 }, services = context) {
  return reach(initialConfiguration(load(text)), { owner: 'P', line, condition }, bounds, services);
}

test.each([
  [
    'a reference that nothing reads',
    'int n := 0;\npublic up (u:unit) :(unit) = { n := !n + 1 };\npublic look (u:unit) :(int) = { 1 + 1 };',
    '!n == 2',
    '!n == 3',
  ],
  [
    'a variable that is not used again',
    'import out :(unit -> unit)\npublic f (m:int) :(int) = { let d = (if m > 0 then 1 else 2) in out();\n 1 + 1 };',
    'd == 2',
    'd == 3',
  ],
  [
    'a variable of a statement that waits for O',
    'import out :(unit -> int)\npublic f (m:int) :(int) = { let d = (if m > 0 then 1 else 2) in let g = out in\n -(\ng()) };',
    'd == 2',
    'd == 3',
  ],
  [
    'a variable that the closure does not capture',
    'public f (m:int) :(unit -> int) = { let d = (if m > 0 then 1 else 2) in\n fun (u:unit) :(int) ->\n 1 + 1 };',
    'd == 2',
    'd == 3',
  ],
  [
    'a local cell',
    'public f (u:unit) :(unit -> unit) = { let c = ref 0 in\n fun (u:unit) :(unit) ->\n c := !c + 1 };',
    '!c == 1',
    '!c == 2',
  ],
  [
    'what a method reads',
    'int n := 0; private get (u:unit) :(int) = { !n };\npublic up (u:unit) :(unit) = { n := !n + 1 };\npublic look (u:unit) :(int) = { 1 + 1 };',
    'get() == 2',
    'get() == 3',
  ],
  [
    'a symbol that is no longer held',
    '\npublic f (m:int) :(int) = { if m > 5 then\n 1 + 1 else 0 };',
    'x1 < 0 && x3 > 0',
    'x3 < 0',
  ],
])('a condition may look at %s', (_, text, possible, impossible) => {
  expect(reachIn(text, 3, possible).kind).toBe('found');
  expect(reachIn(text, 3, impossible).kind).toBe('none');
});

test('a method that only lends its callback still counts, since it gives O more calls', () => {
  const text = `import out :(unit -> unit) int n := 0; public lend (u:unit) :(unit) = { out() };
    public up (u:unit) :(unit) = { n := !n + 1; if !n == 2 then
      n := 0 else () };`;
  expect(reachIn(text, 3, undefined, { k: 2, l: 1 }).kind).toBe('none');
  expect(reachIn(text.replace('out()', 'out(); out()'), 3, undefined, { k: 2, l: 1 }).kind).toBe('found');
});

test('what was not decided is unknown, and never "none"', () => {
  const squares = 'public f (m:int) :(int) = { if m * m == 49 then\n 1 + 1 else 0 };';
  const counter = 'int n := 0; public f (u:unit) :(unit) = {\n n := !n + 1 };';
  const reasons = [
    reachIn(squares, 2, undefined, { k: 1, l: 1 }, { ...context, solver: noSolver }),
    reachIn(counter, 2, '!n < 0', { k: 1, l: 100_000 }, contextWithin(5)),
    reachIn('public f (u:unit) :(int) = { 1(2);\n 1 + 1 };', 2),
  ].map(({ kind, reason }) => `${kind}: ${reason}`);
  expect(reasons).toEqual([
    'unknown: the solver could not decide a path that may get there',
    'unknown: the work ran out',
    'unknown: a path gets stuck at library.holi:1:30',
  ]);
});

/** The condition at a configuration that is on the line, with the variable in scope if there is one. */
function conditionOn(at, { line, condition, variable }) {
  const { control, build } = at;
  const origin = control.kind === 'redex' && build.program.origins.of(control.term);
  if (!origin?.isStatement || lineOf(origin.span.source, origin.span.start) !== line) return undefined;
  if (variable && !bindingsOf(control.environment).some(({ binder }) => binder.name === variable)) return undefined;
  return conditionOf(parseTyped(condition, build.program), at, control);
}

/** Walks every play. Undefined if there are too many. */
function isReachedPlainly(start, goal, bounds): boolean | undefined {
  const allows = (formulas) => satisfy(context.solver, formulas).status !== 'unsat';
  const waiting = [start];
  for (let left = 4000; waiting.length > 0; left--) {
    if (left === 0) return undefined;
    const at = waiting.pop();
    const condition = conditionOn(at, goal);
    if (condition && allows([...formulasOf(at), condition])) return true;
    const outcome = step(at, bounds);
    if (outcome.kind === 'next') waiting.push(outcome.configuration);
    if (outcome.kind === 'branch')
      waiting.push(
        ...[outcome.yes, outcome.no].map((side) => side.configuration).filter((side) => allows(formulasOf(side))),
      );
    if (outcome.kind !== 'opponent') continue;
    const open = openings(at).filter((opening) => !boundAgainst(kindOf(opening), at, bounds));
    waiting.push(...open.flatMap((opening) => symbolicMoves(at, opening, bounds)).map((move) => move.configuration));
  }
  return false;
}

test('a line is reached just when some play of the plain game reaches it', () => {
  const seen = new Set();
  const agrees = (written, bounds, pick, value) => {
    const program = load(written.replace(/(;| then| else| in) /g, '$1\n'));
    const lines = breakableLines(program, program.library.source);
    const variables = [...written.matchAll(/let (\w+) =|\((\w+):int\)/g)].map((found) => found[1] ?? found[2]);
    const variable = pick % 3 === 0 ? variables[value % variables.length] : undefined;
    const condition = pick % 3 === 1 ? '1' : `${variable ?? '!a_1'} == ${value % 4}`;
    const goal = { owner: 'P', line: lines[pick % lines.length], condition, variable };
    const start = initialConfiguration(program);
    try {
      const expected = isReachedPlainly(start, goal, bounds);
      fc.pre(expected !== undefined);
      const answer = reach(start, goal, bounds, context);
      expect(answer.kind).toBe(expected ? 'found' : 'none');
      if (expected) expect(holdsIn(answer.model, conditionOn(endOf(start, answer.path), goal))).toBe(true);
      seen.add(`${answer.kind} ${variable ? 'variable' : 'global'}`);
    } catch (thrown) {
      // The variable is not in scope on that line, or is no integer.
      fc.pre(!(variable && thrown instanceof InputError));
      throw thrown;
    }
  };
  const picks = fc.noBias(fc.nat(10_000));
  fc.assert(
    fc.property(randomLibrary({ groups: 2, division: false }), randomBounds, picks, picks, agrees),
    seeded(12, 70),
  );
  expect([...seen].sort()).toEqual(['found global', 'found variable', 'none global', 'none variable']);
}, 120_000);
