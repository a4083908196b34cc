import { beforeAll, describe, expect, test } from 'vitest';
import { decide } from '../../src/analysis/check.js';
import { unbounded } from '../../src/core/bounds.js';
import { assertionsOf } from '../../src/core/program.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { step } from '../../src/machine/step.js';
import { encode } from '../../src/proof/encode/encode.js';
import { Slicer } from '../../src/proof/horn/slice.js';
import { askSpacer } from '../../src/proof/invariants/spacer.js';
import { proverFor } from '../../src/proof/prover.js';
import { readTrace } from '../../src/trace/format/read.js';
import { replay } from '../../src/trace/replay/replay.js';
import { context, forgetQueries, load } from '../support/context.js';

beforeAll(forgetQueries);

// Each library goes wrong on the play beside it, and a careless encoding would prove that it cannot.

const traps = {
  'a cell is disclosed while it is being lent to a recursive call': [
    `private box (f:unit -> unit) :(ref (unit -> unit)) = { ref f }
     private nop (u:unit) :(unit) = { () }
     fun keep := nop
     public leak (u:unit) :(ref (unit -> unit)) = { let b = box(nop) in keep := (fun (w:unit) :(unit) -> (!b)()); b }
     public make (u:unit) :(unit -> unit) = { let n = ref 0 in fun (v:unit) :(unit) ->
       assert(!n == 0);
       let inner = box(fun (w:unit) :(unit) -> (!n; ())) in
       let outer = box(fun (w:unit) :(unit) -> (!inner)()) in
       letrec loop (i:int) :(unit) = if i > 0 then loop(i - 1) else (!n; !outer; ()) in
       loop(5); n := !n + 1 }`,
    'call make\nret make(a)\ncall a\nret a\ncall a',
  ],
  'two cells that O passes are one': [
    'public f (p:ref int * ref int) :(unit) = { (fst p) := 1; (snd p) := 2; assert(!(fst p) == 1) }',
    'call f((cell#1, cell#1))',
  ],
  'two cells that O passes compare equal': [
    'public f (p:ref int * ref int) :(unit) = { assert(fst p != snd p) }',
    'call f((cell#1, cell#1))',
  ],
  'O passes back a global that it was given': [
    `int x := 0
     public leak (u:unit) :(ref int) = { x }
     public f (c:ref int) :(unit) = { x := 1; c := 2; assert(!x == 1) }`,
    'call leak(())\nret leak(x)\ncall f(x)',
  ],
  'O writes to a cell that was put in a shared cell': [
    `import wait :(unit -> unit)
     public f (box:ref ref int) :(unit) = { let mine = ref 1 in box := mine; wait(); assert(!mine == 1) }`,
    'call f\ncall wait\nret wait',
  ],
  'a recursive call gives a local cell away': [
    `import give :(ref int -> unit)
     private go (p:int * ref int) :(unit) = { if fst p > 0 then go(fst p - 1, snd p) else give(snd p) }
     public f (n:int) :(unit) = { let mine = ref 1 in go(n, mine); assert(!mine == 1) }`,
    'call f(0)\ncall give\nret give',
  ],
  'a recursive call writes through two names for one cell': [
    `private go (p:int * ref int * ref int) :(unit) = {
       if fst (fst p) > 0 then go(fst (fst p) - 1, snd p, snd (fst p)) else (snd p) := 2 }
     public f (n:int) :(unit) = { let a = ref 1 in go(n, a, a); assert(!a == 1) }`,
    'call f(0)',
  ],
  'a recursive call writes to a cell of O': [
    `private go (p:int * ref int) :(unit) = { if fst p > 0 then go(fst p - 1, snd p) else (snd p) := 2 }
     public f (p:int * ref int) :(unit) = { (snd p) := 1; go(p); assert(!(snd p) == 1) }`,
    'call f',
  ],
  'an object gives its own cell away': [
    `public make (u:unit) :((unit -> ref int) * (unit -> unit)) = {
       let c = ref 0 in let get = fun (v:unit) :(ref int) -> c in
       let check = fun (v:unit) :(unit) -> assert(!c == 0) in (get, check) }`,
    'call make\nret make((get#1, check#2))\ncall get#1\nret get#1\ncall check#2',
  ],
  'the maker of an object writes to it after disclosing it': [
    `import give :((unit -> unit) -> unit)
     public f (u:unit) :(unit) = { let c = ref 0 in let g = fun (v:unit) :(unit) -> assert(!c == 0) in give(g); c := 1 }`,
    'call f\ncall give(g#1)\nret give\nret f\ncall g#1',
  ],
  'an object changes during a callback inside a recursive call': [
    `import give :((unit -> unit) -> unit)
     import wait :(unit -> unit)
     private go (n:int) :(unit) = { if n > 0 then go(n - 1) else wait() }
     public f (n:int) :(unit) = {
       let c = ref 0 in let g = fun (v:unit) :(unit) -> c := 1 in give(g); c := 0; go(n); assert(!c == 0) }`,
    'call f(0)\ncall give(g#1)\nret give\ncall wait\ncall g#1\nret g#1\nret wait',
  ],
  'a closure uses the cell of an object that O got earlier': [
    `import give :((unit -> unit) -> unit)
     public f (u:unit) :(unit) = {
       let c = ref 0 in let check = fun (v:unit) :(unit) -> assert(!c == 0) in
       let spoil = fun (v:unit) :(unit) -> c := 1 in give(check); give(spoil) }`,
    'call f\ncall give(check#1)\nret give\ncall give(spoil#2)\ncall spoil#2\nret spoil#2\ncall check#1',
  ],
  'a closure that an object gave out is spoilt by another': [
    `public make (u:unit) :(int -> unit -> unit) = {
       let c = ref 0 in
       let get = fun (n:int) :(unit -> unit) ->
         let put = fun (v:unit) :(unit) -> (assert(!c == 0 || !c == n); c := n) in put in get }`,
    'call make\nret make(get#1)\ncall get#1(1)\nret get#1(put#2)\ncall get#1(2)\nret get#1(put#3)\ncall put#2\nret put#2\ncall put#3',
  ],
  "an object's recursive method calls back while it uses the cell": [
    `import wait :(unit -> unit)
     public make (u:unit) :(int -> unit) = {
       let c = ref 0 in
       letrec go (n:int) :(unit) = if n > 0 then go(n - 1) else (assert(!c == 0); c := 1; wait(); c := 0) in go }`,
    'call make\nret make(go#1)\ncall go#1(0)\ncall wait\ncall go#1(0)',
  ],
  "an object's recursive method leaves the cell changed": [
    `public make (u:unit) :(int -> unit) = {
       let c = ref 0 in letrec go (n:int) :(unit) = if n > 0 then go(n - 1) else (assert(!c == 0); c := 1) in go }`,
    'call make\nret make(go#1)\ncall go#1(0)\nret go#1\ncall go#1(0)',
  ],
  'a handle is closed twice': [
    `int count := 0
     public open (u:unit) :(unit -> unit) = {
       let live = ref 2 in count := !count + 1;
       let close = fun (v:unit) :(unit) -> if !live then (live := !live - 1; count := !count - 1; assert(!count >= 0)) else () in
       close }`,
    'call open\nret open(close#1)\ncall close#1\nret close#1\ncall close#1',
  ],
  'one account is overdrawn, so another holds more than the total': [
    `int vault := 0
     public open (u:unit) :(int -> unit) = {
       let balance = ref 0 in
       let add = fun (m:int) :(unit) -> (balance := !balance + m; vault := !vault + m; assert(!vault >= !balance)) in add }`,
    'call open\nret open(add#1)\ncall open\nret open(add#2)\ncall add#1(-1)\nret add#1\ncall add#2(0)',
  ],
  'one object spoils a global for another': [
    `int taken := 0
     public make (u:unit) :(unit -> unit) = {
       let used = ref 0 in
       let g = fun (v:unit) :(unit) -> if !used then () else (used := 1; taken := !taken + 1; assert(!taken < 2)) in g }`,
    'call make\nret make(g#1)\ncall make\nret make(g#2)\ncall g#1\nret g#1\ncall g#2',
  ],
  'a cell that began with () is given a number': [
    `import give :((unit -> unit) -> unit)
     public f (u:unit) :(unit) = { let c = ref () in let g = fun (v:unit) :(unit) -> assert(!c) in give(g); c := 0 }`,
    'call f\ncall give(g#1)\nret give\nret f\ncall g#1',
  ],
  'a closure is kept in a reference and also disclosed': [
    `fun kept := fun (u:unit) :(unit) -> ()
     public make (u:unit) :(unit -> unit) = {
       let c = ref 0 in let g = fun (v:unit) :(unit) -> assert(!c == 0) in kept := (fun (v:unit) :(unit) -> c := 1); g }
     public poke (u:unit) :(unit) = { (!kept)() }`,
    'call make\nret make(g#1)\ncall poke\nret poke\ncall g#1',
  ],
  'a private method is disclosed through a cell': [
    `private bad (u:unit) :(unit) = { assert(0) }
     public f (box:ref (unit -> unit)) :(unit) = { box := bad }`,
    'call f\nret f\ncall bad',
  ],
  'a leaked method reference discloses its first value': [
    `private bad (u:unit) :(unit) = { assert(0) }
     fun hook := bad
     public f (u:unit) :(ref (unit -> unit)) = { hook }`,
    'call f\nret f\ncall bad',
  ],
  'a closure deep in a chain is the one that fails': [
    `fun all := fun (n:int) :(unit) -> ()
     public add (v:int) :(unit) = {
       let rest = !all in all := fun (n:int) :(unit) -> if n == 2 then assert(v != 5) else rest(n + 1) }
     public go (u:unit) :(unit) = { (!all)(0) }`,
    'call add(5)\nret add\ncall add(0)\nret add\ncall add(0)\nret add\ncall go',
  ],
  'a write is visible only during a callback of a recursive method': [
    `import wait :(unit -> unit)
     int x := 0
     private go (n:int) :(unit) = { if n > 0 then go(n - 1) else wait() }
     public f (n:int) :(unit) = { x := 1; go(n); x := 0 }
     public check (u:unit) :(unit) = { assert(!x == 0) }`,
    'call f(0)\ncall wait\ncall check',
  ],
  'a remainder has the sign of its dividend': ['public f (n:int) :(unit) = { assert(n % 2 >= 0) }', 'call f(-1)'],
  'a quotient rounds toward zero': ['public f (n:int) :(unit) = { assert(2 * (n / 2) <= n) }', 'call f(-1)'],
  'a remainder by an unknown is negative': [
    'public f (p:int * int) :(unit) = { if snd p > 0 then assert(fst p % snd p >= 0) else () }',
    'call f((-1, 2))',
  ],
  'a method that O hands back returns a value of the wrong type': [
    `public wrong (u:unit) :(unit) = { 0 }
     public f (g:unit -> unit) :(unit) = { assert(g()) }`,
    'call f(wrong)',
  ],
  'a method that O hands back gets an argument of the wrong type': [
    `public wrong (u:unit) :(unit) = { assert(u) }
     public f (g:unit -> unit) :(unit) = { g(0) }`,
    'call f(wrong)',
  ],
  'a method that O hands back gets stuck on its argument': [
    `public add (n:int) :(unit) = { n + 1; () }
     public f (g:int -> unit) :(unit) = { g() }`,
    'call f(add)',
  ],
  'a shared cell keeps a value of the wrong type while O does not move': [
    `public nothing (u:unit) :(unit) = { () }
     public f (p:ref unit * (unit -> unit)) :(unit) = { (fst p) := 0; (snd p)(); assert(!(fst p)) }`,
    'call f((cell#1, nothing))',
  ],
  'an integer reference holds something else': [
    `int x := 0
     public spoil (u:unit) :(unit) = { x := () }
     public f (u:unit) :(int) = { !x + 1 }`,
    'call spoil\nret spoil\ncall f',
  ],
};

describe('no proof when', () => {
  test.each(Object.entries(traps))('%s', (_, [library, moves]) => {
    const program = load(library);
    const trace = readTrace({ name: 'trap.trace', text: moves }, program);
    const { configuration, mismatch } = replay(initialConfiguration(program), trace, context.solver, context.checkTime);
    expect(mismatch?.diagnostic.message).toBeUndefined();
    const { kind, term } = step(configuration, unbounded);
    expect(['fails', 'stuck']).toContain(kind);
    // Spacer must derive the failure from the clauses: merely not finding a proof would show nothing.
    const system = new Slicer(encode(program, context.checkTime)).slice({ kind, term }, true);
    expect(askSpacer(context.smt, system, { work: 2_000_000, known: new Map(), guided: false })).toBe('refuted');
    expect(proverFor(program, context.checkTime).attempt({ kind, term }, context, 0).kind).toBe('open');
  });
});

// Spacer does not find these derivations, but an encoding that lets only one object past the callback proves them.
test.each([
  [
    'lend a closure over their own cell',
    `public make (u:unit) :(unit -> unit) = { let used = ref 0 in fun (v:unit) :(unit) ->
       if !used then () else (used := 1; give(fun (w:unit) :(unit) -> used := 1); done := !done + 1; assert(!done < 2)) }`,
  ],
  [
    'store two closures that read their cell in turn',
    `int made := 0 int turn := 0 fun keep := nop fun out := nop
     public leak (u:unit) :(ref (unit -> unit)) = { out }
     private nop (u:unit) :(unit) = { () }
     private wrap (x:int) :(unit -> unit) = { fun (w:unit) :(unit) -> (x; ()) }
     private spawn (n:int) :(unit) = { if n > 0 then spawn(n - 1) else if n < 0 then out := make() else () }
     public make (u:unit) :(unit -> unit) = { let me = !made in made := me + 1; let used = ref 0 in fun (v:unit) :(unit) ->
       if me == !turn && !used == 0 then (
         spawn(3);
         let f = wrap(!used) in let g = wrap(!used) in keep := (fun (w:unit) :(unit) -> (f(); g()));
         turn := !turn + 1; used := 1; wait(); (!keep)(); done := !done + 1; assert(!done < 2)) else () }`,
  ],
])('no proof when two objects each %s', (_, methods) => {
  const program = load(`import give :((unit -> unit) -> unit) import wait :(unit -> unit) int done := 0 ${methods}`);
  const [term] = assertionsOf(program);
  expect(decide(initialConfiguration(program), { k: 5, l: 4 }, [term], context).get(term).verdict).toBe('fails');
  expect(proverFor(program, context.checkTime).attempt({ kind: 'fails', term }, context, 2).kind).not.toBe('proved');
});
