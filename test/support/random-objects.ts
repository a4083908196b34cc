import type fc from 'fast-check';
import { type Dice, rolled } from './random-dice.js';

// Libraries that hand out objects: closures with private cells, of which a client can keep several alive. They lend
// those cells to recursive calls, keep closures in cells that the client shares, and have enough branches that the
// encoder must merge paths. Each library uses only a few kinds of statement, so that those few often meet.

interface Scope {
  readonly cells: readonly string[];
  readonly methods: readonly string[];
  readonly boxes: readonly string[];
}

const helpers = `import give :((unit -> unit) -> unit)
import ask :(unit -> int)
import lend :(unit -> ref int)
int a := 0;
int b := 0;
int made := 0;
fun keep := nop;
fun out := nop;
private nop (u:unit) :(unit) = { () };
private bit (x:int) :(int) = { if x then 1 else 0 };
private wrap (x:int) :(unit -> unit) = { fun (w:unit) :(unit) -> b := x };
private box (g:unit -> unit) :(ref (unit -> unit)) = { ref g };
private spawn (i:int) :(unit) = { if i > 0 then spawn(i - 1) else if i < 0 then out := make() else () };
private times (p:int * (unit -> unit)) :(unit) = { if fst p > 0 then ((snd p)(); times(fst p - 1, snd p)) else () };`;

const leaksReference = 'public leak (u:unit) :(ref (unit -> unit)) = { out };';
const leaksBox = `public leak_box (u:unit) :(ref (unit -> unit)) = {
  let c = box(nop) in keep := (fun (w:unit) :(unit) -> (!c)()); c };`;

const manyBranches =
  '(if !b > 50 then (bit(!a); bit(!a - 1); bit(!a - 2); bit(!a - 3); bit(!a - 4); bit(!a - 5); ()) else ());';

/** A body is a few pairs of statements: one that changes what is known of a cell, and one that puts it in a value. */
const changes = ['set', 'spawn', 'spawn', 'reset', 'reset', 'ask', 'times'] as const;
const uses = ['give', 'choose', 'wrap', 'lend', 'keep', 'call'] as const;
/** Apart from the others, which would otherwise meet too seldom. */
const nestedUses = ['child', 'share'] as const;
type Kind = (typeof changes)[number] | (typeof uses)[number] | (typeof nestedUses)[number];

export const randomObjects: fc.Arbitrary<string> = rolled(200, (dice) => new ObjectWriter(dice, uses).library());

/** Objects that make objects, and that borrow the client's cells. */
export const randomNestedObjects: fc.Arbitrary<string> = rolled(200, (dice) =>
  new ObjectWriter(dice, nestedUses).library(),
);

class ObjectWriter {
  private readonly changes: Kind[];
  private readonly uses: Kind[];
  private names = 0;
  private scope: Scope = { cells: [], methods: [], boxes: [] };

  constructor(
    private readonly dice: Dice,
    allowed: readonly Kind[],
  ) {
    this.changes = dice.some(1, 2, () => dice.pick(changes));
    this.uses = dice.some(1, 2, () => dice.pick(allowed));
  }

  library(): string {
    const { dice } = this;
    const leaks = [dice.percent(85) && leaksReference, this.uses.includes('lend') && leaksBox];
    this.scope = { cells: ['a'], methods: ['nop'], boxes: [] };
    const other = dice.percent(20) && `public poke (u:unit) :(unit) = { ${this.body(1)} };`;
    return `${[helpers, ...leaks, other, this.factory()].filter(Boolean).join('\n')}\n`;
  }

  private factory(): string {
    const { dice } = this;
    this.scope = { cells: dice.percent(15) ? ['n', 'm'] : ['n'], methods: ['self'], boxes: [] };
    const cells = this.scope.cells.map((name) => `let ${name} = ref !made in`).join(' ');
    const opening = `${dice.percent(this.uses.includes('choose') ? 70 : 10) ? manyBranches : ''} a := !n;`;
    // Each object starts at a number of its own. Otherwise a derivation could take one for its twin, and hide a gap.
    return `public make (u:unit) :(unit -> unit) = { made := !made + 10; ${cells}
  letrec self (v:unit) :(unit) = ${opening}
  ${this.body(3)}
  in self };`;
  }

  private body(most: number): string {
    const { dice } = this;
    const pair = (): string => `${this.statement(dice.pick(this.changes))} ${this.statement(dice.pick(this.uses))}`;
    const statements = dice.some(1, most, pair);
    const cell = this.cell();
    return [...statements, `${cell} := !${cell} + 1;`, `assert(!${cell} + !a >= ${dice.below(2)})`].join('\n  ');
  }

  private statement(kind: Kind): string {
    const { dice } = this;
    const writers: Record<Kind, () => string> = {
      set: () => `${this.cell()} := ${dice.pick(['0', '2', '!b'])};`,
      spawn: () => `spawn(${dice.pick(['3', '4', '0', '-1'])});`,
      reset: () => `${this.cell()} := 1; ${writers.spawn()}`,
      ask: () => dice.pick(['ask();', `${this.cell()} := ask();`]),
      times: () => `times(${dice.pick(['1', '4'])}, ${this.closure()});`,
      give: () => `give(${this.method()});`,
      choose: () => `give(if !${this.cell()} then ${this.known()} else ${this.method()});`,
      wrap: () => this.wrapped(),
      lend: () => `${dice.some(0, 3, () => this.boxed()).join(' ')} ${this.loop()}`,
      child: () => this.child(),
      share: () => this.shared(),
      keep: () => `${dice.pick(['keep', 'out'])} := ${this.method()};`,
      call: () => `(if !b < 3 then (b := !b + 1; (!${dice.pick(['keep', 'out', ...this.scope.boxes])})()) else ());`,
    };
    return writers[kind]();
  }

  /** An object that has a cell of its own, and uses its maker's too. */
  private child(): string {
    const own = this.fresh('k');
    const cell = this.cell();
    const callback = (): string => this.dice.pick(['', 'ask();']);
    const body = `${own} := !${own} + 1; ${callback()} ${cell} := !${cell} + !${own}; b := !${own}`;
    const after = this.dice.pick(['', `${own} := !${own} + 2; ask(); b := !${own};`]);
    return `made := !made + 10; let ${own} = ref !made in give(fun (w:unit) :(unit) -> ${body}); ${after}`;
  }

  /** A cell of the client's, used on both sides of a recursive call that may write to it. */
  private shared(): string {
    const name = this.fresh('s');
    const write = `(fun (w:unit) :(unit) -> ${this.dice.pick([name, 'b', 'lend()'])} := 7)`;
    return `let ${name} = lend() in ${name} := 1; times(${this.dice.pick(['1', '4'])}, ${write}); b := !${name};`;
  }

  /** Two closures of one lambda, kept together. */
  private wrapped(): string {
    const [first, second] = [this.fresh('g'), this.fresh('g')];
    const cell = this.cell();
    const both = `(fun (w:unit) :(unit) -> (${first}(); ${second}()))`;
    return `let ${first} = wrap(!${cell}) in let ${second} = wrap(!${cell}) in keep := ${both}; ${cell} := !${cell} + 1; ask();`;
  }

  private boxed(): string {
    const name = this.fresh('c');
    const last = this.scope.boxes.at(-1);
    const content = last && this.dice.percent(85) ? `(fun (w:unit) :(unit) -> (!${last})())` : this.closure();
    this.scope = { ...this.scope, boxes: [...this.scope.boxes, name] };
    return `let ${name} = box${content} in`;
  }

  private loop(): string {
    const name = this.fresh('loop');
    const used = [this.cell(), ...this.scope.boxes.slice(-1)].map((cell) => `!${cell}; `).join('');
    return `letrec ${name} (i:int) :(unit) = if i > 0 then ${name}(i - 1) else (${used}()) in ${name}(4);`;
  }

  private closure(): string {
    const cell = this.cell();
    return `(fun (w:unit) :(unit) -> ${this.dice.pick([`${cell} := 1`, `b := !${cell}`, `${cell} := !${cell} + 1`])})`;
  }

  private method(): string {
    return this.dice.percent(60) ? this.closure() : this.known();
  }

  private known(): string {
    return this.dice.pick(this.scope.methods);
  }

  private cell(): string {
    return this.dice.pick(this.scope.cells);
  }

  private fresh(stem: string): string {
    return `${stem}${++this.names}`;
  }
}
