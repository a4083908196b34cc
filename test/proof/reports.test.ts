import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { assertionsOf } from '../../src/core/program.js';
import { proveAssertion, proverFor } from '../../src/proof/prover.js';
import { Interrupted } from '../../src/solver/solver.js';
import { runLinked } from '../../src/trace/replay/run.js';
import { holi, jsonLines } from '../cli/holi.js';
import { context, forgetQueries, load, loadSample, sampleText } from '../support/context.js';

beforeAll(forgetQueries);

const library = (name) => readFileSync(new URL(`libraries/${name}.holi`, import.meta.url), 'utf8');
const fault = (name) => readFileSync(new URL(`../faults/${name}.holi`, import.meta.url), 'utf8');
const invariantOf = (text) => prove(load(text), context).assertions[0].invariant;

describe('an invariant is said in the names of the library', () => {
  test.each(
    [
      [sampleText('dao-fixed'), 'whenever the client has control: balance ≥ 0'],
      [sampleText('mccarthy'), 'whenever m91 returns: if n ≤ 101 then result = 91'],
      [
        sampleText('stopwatch'),
        'whenever the client has control, for each elapsed that the client holds: began ≤ clock',
      ],
      [library('safe/save-restore'), 'across a callback: mode does not change'],
      [library('safe/monotone-clock'), 'across a callback: clock never decreases'],
      [library('safe/conserved-sum'), 'whenever the client has control: a + b + c = 100'],
      [library('safe/parity'), 'whenever the client has control: n % 2 = 0'],
      [library('safe/state-machine'), 'whenever the client has control: if next holds when_closed then open = 0'],
      [library('safe/never-disclosed'), 'whenever the client has control: the client does not hold bad'],
      [library('safe/guarded-transfer'), 'it needs no invariant: no path through the code can break it'],
    ].map(([text, fact]) => [fact, text]),
  )('%s', (fact, text) => {
    expect(invariantOf(text)).toContain(fact);
  });

  test('a fact that a callback keeps', () => {
    const text = `int x := 5
      public set (n:int) :(unit) = { if !x == 1 then () else x := n }
      public run (f:unit -> unit) :(unit) = { x := 1; f(); assert(!x == 1) }`;
    expect(invariantOf(text)).toEqual(['across a callback: if x was 1 it stays 1']);
  });

  test('a fact that is true of one shape of closure is not claimed of another', () => {
    const facts = invariantOf(library('safe/chain-of-slots'));
    const aboutStore = facts.filter((fact) => fact.startsWith('whenever the client has control'));
    expect(aboutStore.filter((fact) => !fact.includes(': if slots holds '))).toEqual([]);
    expect(aboutStore).toContain('whenever the client has control: if slots holds its first method then count = 0');
    expect(aboutStore.find((fact) => fact.endsWith('count = 1'))).toContain('the closure of line 7 (form 2 of 3)');
  });

  test('a fact about a closure and the object that made it is not claimed of other objects', () => {
    const text = `public make (u:unit) :(unit -> unit -> unit) = { let opened = ref 0 in
      fun (v:unit) :(unit -> unit) -> opened := 1;
      fun (w:unit) :(unit) -> assert(!opened == 1) }`;
    expect(invariantOf(text)).toContainEqual(expect.stringMatching(/with the same cells then opened = 1$/));
  });

  test('a fact about stored cells is not claimed of those that are thrown away', () => {
    const text = `private one (u:unit) :(int) = { 1 } fun get := one
      public set (x:int) :(unit) = { let n = ref x in if x > 0 then get := (fun (u:unit) :(int) -> !n) else () }
      public test (u:unit) :(unit) = { assert((!get)() > 0) }`;
    expect(invariantOf(text)).toEqual(['in every stored or disclosed cell of line 2: n > 0']);
  });

  test('a fact that is true of every form of a call is said once', () => {
    const facts = invariantOf(fault('signals'));
    expect(facts).toContain('whenever the closure of line 8 is called: b = a + 1');
    expect(facts.filter((fact) => /form|, with/.test(fact))).toEqual([]);
  });

  test('a global reference is told from a variable of its name', () => {
    const text = `int n := 5 public up (u:unit) :(unit) = { n := !n + 1 }
      private top (u:unit) :(int) = { !n }
      public make (x:int) :(unit -> unit) = { let n = top() in fun (u:unit) :(unit) -> assert(n <= top()) }`;
    expect(invariantOf(text)).toEqual([
      'whenever the client has control, for each closure of line 3 that the client holds: n ≤ global n',
    ]);
  });

  test('only the facts that the proof needs are shown', () => {
    const text = `int a := 0 int b := 0
      public f (u:unit) :(unit) = { if !b < 9 then a := !a + 1; b := !b + 1 else (); assert(!a >= 0) }`;
    expect(invariantOf(text)).toEqual(['whenever the client has control: a ≥ 0']);
  });
});

test('a deep failure comes with the bounds that it needs', () => {
  const needs = (name) => prove(load(library(name)), context).assertions[0].counterexample.bounds;
  expect(needs('failing/thousandth-call')).toEqual({ k: 1, l: 1000 });
  expect(needs('failing/twentieth-reentry')).toEqual({ k: 20, l: 1 });
});

test('an assertion that is out of reach says why, and where it holds, and does not hold up the others', () => {
  const report = prove(
    load(library('beyond/leaked-when-done') + sampleText('dao-fixed').replace(/#.*#/, '')),
    context,
    2,
  );
  expect(report.verdict).toBe('unknown');
  expect(report.assertions).toMatchObject([
    { verdict: 'unknown', reason: expect.stringContaining('the clauses allow one'), holdsWithin: { k: 11, l: 10 } },
    { verdict: 'proved' },
  ]);
});

test('what was decided before an interruption is kept', () => {
  const text = `public bad (n:int) :(unit) = { assert(n != 3) }\n${library('safe/parity')}`;
  let decided = 0;
  const stopping = {
    ...context,
    progress: (progress) => (decided = progress.decided),
    checkTime() {
      if (decided >= 2) throw new Interrupted('time ran out');
    },
  };
  expect(prove(load(text), stopping).assertions).toMatchObject([
    { verdict: 'fails' },
    { verdict: 'proved' },
    { verdict: 'unknown', reason: 'time ran out' },
  ]);
});

describe('an assertion that is proved', () => {
  const reached = (text) => prove(load(text), context).assertions.map(({ verdict, reached }) => [verdict, reached]);

  test.each([
    ['dead', 2],
    ['nopub', 1],
  ])('only because nothing reaches it says so, in %s.holi', (name, count) => {
    expect(reached(fault(name))).toEqual(Array(count).fill(['proved', false]));
  });

  test('says so where it takes an invariant to show that, and not where a play gets there', () => {
    const text = `int n := 0 public f (u:unit) :(unit) = {
      n := !n + 2; assert(!n > 0); if !n % 2 == 1 then assert(!n == 7) else if !n > 900 then assert(!n > 9) else () }`;
    expect(reached(text)).toEqual([
      ['proved', true],
      ['proved', false],
      ['proved', undefined],
    ]);
  });
});

test('two closures that each pass an assertion once break it', () => {
  expect(prove(load(fault('false-proof')), context).verdict).toBe('fails');
  expect(check(load(fault('false-proof')), { k: 3, l: 4 }, context).verdict).toBe('fails');
});

describe('an ill-typed library', () => {
  test.each([
    [
      'a reference',
      fault('ill-typed'),
      'line 3 may give the client a value of type `ref (unit -> unit)` as one of type `ref int`',
    ],
    [
      'a method, in a callback',
      `import give :((unit -> unit) -> unit) private g (n:int) :(unit) = { assert(1) }
       public f (u:unit) :(unit) = { give(g) }`,
      'line 2 may give the client a value of type `int -> unit` as one of type `unit -> unit`',
    ],
    [
      'a cell, in a shared cell',
      'int n := 0 public f (c:ref int) :(unit) = { c := (0, n); assert(1) }',
      'line 1 may give the client a value of type `int * ref int` as one of type `int`',
    ],
  ])('is unknown if it gives the client %s of the wrong type', (_, text, words) => {
    const [assertion] = prove(load(text), context, 2).assertions;
    expect(assertion).toMatchObject({
      verdict: 'unknown',
      reason: expect.stringContaining(`a type mismatch on ${words}`),
    });
    expect(assertion.holdsWithin).toBeUndefined();
  });

  test('is proved if no play gets to where it would', () => {
    const text = 'int n := 0 public f (u:unit) :(unit) = { assert(!n == 0); if !n > 0 then f else () }';
    expect(prove(load(text), context, 2).verdict).toBe('proved');
  });

  test('is not proved if a client can break it by passing on a number that it got as ()', () => {
    const text = 'public get (u:unit) :(unit) = { 0 } public use (p:int * unit) :(unit) = { assert(snd p) }';
    const program = load(text);
    const client = 'import get :(unit -> unit) import use :(int * unit -> unit) main = { use(1, get()) }';
    expect(runLinked(load(text, { client }), () => false).outcome).toBe('fails');
    expect(proveAssertion(program, assertionsOf(program)[0], context, 2)).toBe(false);
  });

  const counter = 'int n := 0 public f (u:unit) :(unit) = { n := !n + 1; assert(!n > 0);';
  const outcomeOf = (text) => {
    const { verdict, assertions, diagnostics } = prove(load(text), context, 2);
    return [verdict, assertions[0].verdict, ...diagnostics.map(({ code }) => code)];
  };

  test('is proved if it cannot get stuck', () => {
    expect(outcomeOf(`${counter} if !n < 0 then fst u else () }`)).toEqual(['proved', 'proved']);
  });

  test('is unknown if it gets stuck, however deep', () => {
    expect(outcomeOf(`${counter} if !n == 200 then fst u else () }`)).toEqual(['unknown', 'proved', 'stuck']);
  });

  test('is unknown if only a method that O hands back gets it stuck', () => {
    const text = `${counter} () } public add (m:int) :(unit) = { m + 1 } public g (h:int -> unit) :(unit) = { h() }`;
    expect(outcomeOf(text)).toEqual(['unknown', 'proved', 'may-get-stuck']);
  });
});

test('a library with no finite encoding is unknown, and says so', () => {
  const text = `private grow (p:int) :(unit) = { if more() then grow(p, p) else assert(1) }
    import more :(unit -> int) public f (n:int) :(unit) = { grow(n) }`;
  const [{ verdict, reason }] = prove(load(text), context, 1).assertions;
  expect([verdict, reason]).toEqual(['unknown', 'the library is too large for the prover: a value has too many parts']);
});

test('closures that share what they captured are encoded once, and too long a chain is refused', () => {
  const chain = (links) => `private both (f:int -> int) :(int -> int) = { let g = f in fun (x:int) :(int) -> f(g(x)) }
    private inc (x:int) :(int) = { x + 1 } fun kept := inc
    public make (u:unit) :(unit) = { let f = inc in ${'let f = both(f) in '.repeat(links)} kept := f }
    public run (x:int) :(unit) = { assert((!kept)(x) > x) }`;
  const standing = (links) => {
    const program = load(chain(links), { strict: true });
    return proverFor(program, context.checkTime).attempt({ kind: 'fails', term: assertionsOf(program)[0] }, context, 1);
  };
  expect(standing(40).kind).toBe('proved');
  expect(standing(5000)).toEqual({ kind: 'hopeless', reason: expect.stringContaining('nested too deeply') });
});

describe('nothing is proved', () => {
  const isProved = (tools) => {
    const program = loadSample('dao');
    return proveAssertion(program, assertionsOf(program)[0], { ...context, ...tools }, 2);
  };

  test.each(['true', 'false', '(>= x!0 0)'])('when Spacer gives the wrong invariant %s', (lemma) => {
    const model = `(define-fun r0 ((x!0 Int)) Bool ${lemma}) (define-fun r1 ((x!0 Int) (x!1 Int)) Bool ${lemma})`;
    const run = vi.fn(() => `sat (${model})`);
    expect(isProved({ smt: { run } })).toBe(false);
    expect(run).toHaveBeenCalled();
  });

  test('when the solver cannot answer the re-check', () => {
    const program = loadSample('dao-fixed');
    const solver = { check: () => ({ status: 'unknown' }) };
    expect(proveAssertion(program, assertionsOf(program)[0], { ...context, solver }, 1)).toBe(false);
  });
});

test('Z3 is not asked about an assertion that no path of the clauses breaks', () => {
  const program = loadSample('file-lock-fixed');
  const refuse = () => expect.unreachable();
  const tools = { solver: { check: refuse }, smt: { run: refuse }, checkTime() {} };
  expect(proveAssertion(program, assertionsOf(program)[0], tools, 1)).toBe(true);
});

test('`holi prove` prints the invariant, and exits with 0', async () => {
  const { stdout, exit } = await holi(['prove', '--json', 'samples/dao-fixed.holi']);
  const invariant = ['whenever the client has control: balance ≥ 0'];
  expect(jsonLines(stdout)).toMatchObject([{ bounds: null, verdict: 'proved', assertions: [{ invariant }] }]);
  expect(exit).toBe(0);
});

test('a deep failure is replayed from a saved trace, since a search at its bounds may not end', async () => {
  const { stdout, exit } = await holi(['prove', 'test/proof/libraries/failing/rising-bids.holi']);
  expect(stdout).toContain('It needs k = 1 and l = 50.');
  expect(stdout).toContain('To step through it: run this again with --save DIR');
  expect(exit).toBe(1);
});
