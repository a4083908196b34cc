import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { plantedBugs } from '../../bench/vault-bugs.js';
import { Suspects } from '../../src/analysis/reentrancy/suspects.js';
import type { Report } from '../../src/analysis/report/report.js';
import { zero } from '../../src/arithmetic/integer.js';
import type { Bounds } from '../../src/core/bounds.js';
import type { Program } from '../../src/core/program.js';
import { jobs } from '../../src/engine/jobs.js';
import { loadWith } from '../../src/front-end/load.js';
import type { ReentrancyRules } from '../../src/front-end/reentrancy-rules.js';
import { holi } from '../../src/holi/front-end.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { type Cell, type Closure, type Pair, pair } from '../../src/machine/value.js';
import { context } from '../support/context.js';

const small = { k: 2, l: 2 };

function load(text: string, rules?: (program: Program) => Partial<ReentrancyRules>): Program {
  const files = { library: { name: 'a.holi', text }, reentrancy: true };
  const { program, diagnostics } = loadWith({ ...holi, reentrancy: rules }, files);
  if (!program) throw new Error(diagnostics[0]?.message);
  return program;
}

function check(program: Program, bounds: Bounds = small, search?: 'plain'): Report {
  return jobs.check({ files: program.files, bounds, search }, { ...context, load: () => program });
}

const verdictsOf = ({ reentrancy = [] }: Report): string => reentrancy.map(({ verdict }) => verdict).join(' ');
const suspectsIn = (program: Program): number =>
  new Suspects(initialConfiguration(program), { k: 3, l: 3 }, context).openSites().length;

const head = `import tell :(int -> unit)
import ask :(int -> int)
int a := 0; int b := 0; int lock := 0;
var m : map int int := map(0);
var n : map int (map int int) := map(map(0));
`;
const counts = 'public count () = { require(!lock == 0); b := !b + 1 };';
const loop = (body: string): string => `let i = ref 0 in while !i < !b do { i := !i + 1; ${body} }`;

test.each([
  ['a lock', 'public f (x:int) = { require(!lock == 0); lock := 1; let v = !a in tell(x); a := v + x; lock := 0 }'],
  [
    'a lock that returns',
    'public f (x:int) = { if !lock == 0 then { lock := 1; let v = !a in tell(x); a := v + x; lock := 0 } }',
  ],
  ['effects first', 'public f (x:int) = { require(!m[x] >= 0); m[x] := !m[x] - 1; tell(x) }'],
  [
    'late writes that commute',
    'public f (x:int, y:int) = { a := !a + 1; tell(x); m[x] := !m[x] + y; n[x][y] := !n[x][y] + 1 }',
  ],
  [
    'a map of maps on both sides of a lock',
    'public f (x:int) = { require(!lock == 0); lock := 1; n[x][0] := 0; tell(x); lock := 0 }; public g (x:int, y:int) = { n[x][y] := 1 }',
  ],
  ['a late write of an answer', 'public f (x:int) = { let r = ask(x) in a := !a + r }'],
  [
    'calls that move either way',
    'public f () = { require(!lock == 0); lock := 1; m[0] := !a; tell(0); m[1] := !b; lock := 0 }; public g (x:int) = { a := x }; public h (x:int) = { b := x }',
  ],
  ['effects first, after a loop', `${counts} public f () = { ${loop('a := !a + 1')}; tell(0) }`],
  [
    'a lock around a loop of callbacks',
    `${counts} public f () = { require(!lock == 0); lock := 1; ${loop('tell(!m[!i]); m[!i] := 0')}; lock := 0 }`,
  ],
  [
    'a loop in a call that has nothing to do with the one that it enters',
    `${counts} public g () = { ${loop('m[!i] := 1')} };
     public f () = { require(!lock == 0); lock := 1; let v = !a in tell(0); a := v + 1; lock := 0 }`,
  ],
  ['a callback that is undone at once', 'public f () = { try { require(ask(0)); a := !a + 1 } catch { () } }'],
])('%s: clean from any state', (_, text) => {
  expect(suspectsIn(load(head + text))).toBe(0);
  expect(verdictsOf(check(load(head + text), { k: 2, l: 1 }, 'plain'))).toBe('holds');
});

test.each([
  ['a lost update in a map of maps', 'public f (x:int) = { let v = !n[x][1] in tell(x); n[x][1] := v + 1 }', 'fails'],
  [
    'a lock that a late round releases',
    `int c := 6; public g () = { require(!lock == 0); c := 7 };
     public f () = { require(!lock == 0); lock := 1; let i = ref 0 in
       while !i < !c do { i := !i + 1; if !i == 6 then { lock := 0; let v = !a in tell(0); a := v + 1 } } }`,
    'fails',
  ],
  [
    'a call that meddles only in a late round',
    `int c := 6; public h () = { require(!lock == 0); c := 7 };
     public g () = { let i = ref 0 in while !i < !c do { i := !i + 1; if !i == 6 then { a := !a + 1 } } };
     public f () = { require(!lock == 0); lock := 1; let v = !a in tell(0); a := v + 5; lock := 0 }`,
    'fails',
  ],
  [
    'effects before the call, but in a loop',
    `${counts} public f () = { b := 2; ${loop('a := 2 * !a + !i; tell(0)')} }`,
    'fails',
  ],
  [
    'calls that move opposite ways and do not swap, around a loop',
    `int c := 0; int d := 0; int e := 0; int early := 0; int late := 0; ${counts}
     public f () = { require(!lock == 0); lock := 1; early := !a; tell(0); late := !c; ${loop('()')}; lock := 0 };
     public g () = { a := 1; d := 1 }; public h () = { c := 1; e := !d }`,
    'fails',
  ],
  [
    'a lock that is undone after a late round',
    `int c := 6; public g () = { require(!lock == 0); c := 7 };
     public f () = { require(!lock == 0);
       try { lock := 1; let i = ref 0 in while !i < !c do { i := !i + 1 }; require(!i < 6) } catch { () };
       let v = !a in tell(0); a := v + 1; lock := 0 }`,
    'fails',
  ],
  ['a check that is stale', 'public f () = { require(!a == 0); tell(0); a := !a + 1 }', 'fails'],
  [
    'a method that releases the lock',
    'public f () = { require(!lock == 0); lock := 1; let v = !a in tell(0); a := v + 1; lock := 0 }; public g () = { lock := 0 }',
    'fails',
  ],
  [
    'calls that move opposite ways and do not swap',
    `public f () = { require(!lock == 0); lock := 1; m[0] := !a; tell(0); m[1] := !b; lock := 0 };
     public g () = { a := 1; m[2] := 1 }; public h () = { b := 1; m[3] := !m[2] }`,
    'fails',
  ],
  ['the guilty one of two calls', 'public f () = { tell(0);\n let v = !a in tell(1); a := v + 1 }', 'holds fails'],
  ['a call to O that an order never makes', 'public f () = { let r = ask(!a) in a := !a + 1; b := !b + r }', 'fails'],
  [
    'an undone call that decides a branch',
    'public f () = { try { tell(0); require(!a == 0) } catch { b := 1 } }; public g () = { require(!b == 0); a := 1 - !a }',
    'fails',
  ],
  [
    'a bug that no play reaches',
    'public f () = { require(!b == 5); let v = !a in tell(0); a := v + 1 }; public g () = { b := 1 }',
    'holds',
  ],
  ['the comment', 'public f () = { let v = !a in\n tell(0); // holi: allow-reentrancy\n a := v + 1 }', ''],
  [
    'the comment on a helper',
    'private h () = { tell(0) };\npublic f () = { let v = !a in\n h(); // holi: allow-reentrancy\n a := v + 1 }',
    'holds',
  ],
  [
    'an object with a cell of its own',
    'public make () :(unit -> unit) = { let c = ref 0 in fun (u:unit) :(unit) -> (let v = !c in tell(0); c := v + 1) }',
    'fails',
  ],
  [
    'a sound object',
    'public make () :(unit -> unit) = { let c = ref 0 in fun (u:unit) :(unit) -> (tell(0); c := !c + 1) }',
    'holds',
  ],
  [
    'a cell that is kept in a list',
    `var cells : list (ref int) := []; public open () = { cells := [ref 0] };
     public f () = { require(len(!cells) > 0); let c = !cells[0] in let v = !c in tell(0); c := v + 1 }`,
    'fails',
  ],
  [
    'a cell that is stored for the time of a call',
    `var cells : list (ref int) := []; public g () = { require(!lock == 1); let c = !cells[0] in c := 1 };
     public f () = { require(!lock == 0); let c = ref 0 in cells := [c]; lock := 1; tell(0); a := !c }`,
    'fails',
  ],
  [
    'a list in another order',
    'var xs : list int := []; public f (x:int) = { xs := !xs ++ [x]; tell(0); xs := !xs ++ [x] }',
    'fails',
  ],
  [
    'a lent method whose write is used',
    'public f (g:((unit -> unit) -> unit)) = { let c = ref 0 in g(fun (u:unit) :(unit) -> c := 1); a := !c }',
    'fails',
  ],
])('%s', (_, text, verdicts) => {
  expect(verdictsOf(check(load(head + text), small))).toBe(verdicts);
});

test('a cell that a stored method has captured is state too', () => {
  const text = `fun hook := fun (u:unit) :(unit) -> (); public g () = { require(!lock == 1); (!hook)() };
    public f () = { require(!lock == 0); let c = ref 0 in hook := (fun (u:unit) :(unit) -> c := 1); lock := 1; tell(0); a := !c }`;
  expect(verdictsOf(check(load(head + text), { k: 3, l: 2 }))).toBe('fails');
});

test('a bound that keeps the client out is reported', () => {
  const { reentrancy } = check(load(`${head}public f () = { let v = !a in tell(0); a := v + 1 }`), { k: 1, l: 1 });
  expect(reentrancy).toMatchObject([{ verdict: 'holds', cutAt: [{ bound: 'k', line: 6 }] }]);
});

describe("a front end's rules", () => {
  /** As a contract does: each move also forces some ether, and a counter of calls is only bookkeeping. */
  const forcing = (body: string): Program =>
    load(
      `import pay :(int -> int)
       int ether := 0; int calls := 0; int a := 0; int lock := 0;
       private force (n:int) = { assume(n >= 0); ether := !ether + n };
       private send () = { let n = pay(0) in assume(n >= 0); ether := !ether + n };
       public f (x:int, n:int) = { assume(n >= 0); ether := !ether + n; calls := 2 * !calls + 1; ${body}; calls := !calls + 1 };`,
      (program) => {
        const named = [...initialConfiguration(program).build.globals.values()];
        const calls = named.find(({ label }) => label === 'calls') as Cell;
        const force = named.find(({ label }) => label === 'force') as Closure;
        return {
          bookkeeping: [calls],
          asides: [force],
          split: ({ kind, method, value }) => {
            if (method.label === 'force' || kind === 'revert') return { bare: value, asides: [] };
            if (kind === 'ret') return { bare: zero, asides: [{ method: force, argument: value }] };
            return {
              bare: pair((value as Pair).left, zero),
              asides: [{ method: force, argument: (value as Pair).right }],
            };
          },
        };
      },
    );

  test('bookkeeping is not compared, and forced ether is a step of its own', () => {
    const program = forcing('send(); a := !ether');
    expect(suspectsIn(program)).toBe(0);
    expect(verdictsOf(check(program, { k: 4, l: 1 }, 'plain'))).toBe('holds');
  });

  test('forced ether alone is no re-entrancy', () => {
    const program = forcing('require(!lock == 0); lock := 1; let v = !ether in send(); a := !ether - v; lock := 0');
    expect(suspectsIn(program)).toBe(0);
    expect(verdictsOf(check(program, { k: 4, l: 1 }, 'plain'))).toBe('holds');
  });

  test('a lost update is still found', () => {
    expect(verdictsOf(check(forcing('let v = !a in send(); a := v + 1'), { k: 4, l: 1 }))).toBe('fails');
  });
});

test('in the vault, just the call with the planted bug is a suspect, and it fails', { timeout: 120_000 }, () => {
  const vault = readFileSync(new URL('../../bench/contracts/lending-vault.holi', import.meta.url), 'utf8');
  const report = check(load(plantedBugs['lending-vault.holi']['a late write, against an unguarded transfer'](vault)), {
    k: 3,
    l: 3,
  });
  const others = report.reentrancy?.filter(({ verdict }) => verdict !== 'holds');
  expect(others).toMatchObject([{ line: 155, verdict: 'fails' }]);
  expect(report.reentrancy).toHaveLength(16);
});
