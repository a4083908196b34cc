import type fc from 'fast-check';
import { type Dice, rolled } from './random-dice.js';

/**
 * Small libraries in which a revert has much to undo, and O something to keep: a closure, a cell, or what it wrote.
 * One or two methods share state. The others touch none of it, and only call back, revert or hold a `try` open.
 */
export const randomUndoing: fc.Arbitrary<string> = rolled(120, (dice) => {
  const header = dice.percent(15) ? '# client-throws #\n' : '';
  const hasTry = dice.percent(50);
  const writer = new UndoingWriter(dice, hasTry);
  return `${header}import cb :(unit -> unit) import give :((unit -> unit) -> unit) import lend :(ref int -> unit)
int n := 0; var pot : ref int := ref 0;
${dice.percent(30) ? `invariant ${dice.pick(['', 'always '])}${writer.claim(['n', '(!pot)'])};` : ''}
${dice.some(1, 2, (at) => writer.method(`f${at}`)).join('\n')}
${dice.some(0, 2, (at) => `public other${at} () = { ${writer.bystander()} };`).join('\n')}
`;
});

class UndoingWriter {
  constructor(
    private readonly dice: Dice,
    private readonly hasTry: boolean,
  ) {}

  method(name: string): string {
    const { dice } = this;
    const takesCell = dice.percent(20);
    const cells = ['n', 'n', 'own', ...(dice.percent(35) ? ['(!pot)'] : []), ...(takesCell ? ['c'] : [])];
    const head = `public ${name} (${takesCell ? 'c:ref int' : 'x:int'})`;
    const start = takesCell
      ? dice.pick(['pot := c', '()'])
      : dice.pick(['()', `(if x then ${this.write(cells)} else ())`]);
    const body = `let own = ref 0 in ${start}; ${this.steps(cells, 2)}`;
    if (dice.percent(35)) return `${head} :(unit -> unit) = { ${body}; ${this.closure(cells)} };`;
    return `${head} = { ${body}; assert(${this.claim(cells)}) };`;
  }

  bystander(): string {
    const guarded = ['try { cb() } catch { () }', 'try { cb(); revert } catch { cb() }', 'try { cb() } finally { () }'];
    return this.dice.pick(['cb(); revert', 'cb(); revert', 'cb(); cb()', '()', ...(this.hasTry ? guarded : [])]);
  }

  claim(cells: readonly string[]): string {
    const [first, second] = [this.dice.pick(cells), this.dice.pick(cells)];
    return this.dice.pick([`!${first} >= 0`, `!${first} < 2`, `!${first} <= !${second}`, `!${first} == !${second}`]);
  }

  private write(cells: readonly string[]): string {
    const cell = this.dice.pick(cells);
    return `${cell} := ${this.dice.pick([`!${cell} + 1`, `!${cell} + 1`, `!${cell} - 1`, '0', '1'])}`;
  }

  private closure(cells: readonly string[]): string {
    const check = `assert(${this.claim(cells)})`;
    const once = `if !own < 5 then { own := 5; ${this.write(cells)}; assert(!n >= 0) }`;
    return `(fun () -> ${this.dice.pick([check, check, `(${this.write(cells)}; ${check})`, once])})`;
  }

  private steps(cells: readonly string[], depth: number): string {
    return this.dice.some(1, depth + 1, () => this.step(cells, depth)).join('; ');
  }

  private step(cells: readonly string[], depth: number): string {
    const { dice } = this;
    const handler = (): string => `${dice.pick(['catch', 'catch', 'finally'])} { assert(${this.claim(cells)}) }`;
    const both = (): string => `n := !n + 1; ${dice.pick(cells.slice(2))} := !n`;
    return dice.weighted([
      [5, () => this.write(cells)],
      [3, both],
      [2, () => 'cb()'],
      [2, () => `give(${this.closure(cells)})`],
      [1, () => `lend(${dice.pick(cells.slice(2))})`],
      [1, () => 'pot := own'],
      [3, () => `require(${this.claim(cells)})`],
      [
        this.hasTry && depth > 1 && 3,
        () => `(try { ${this.steps(cells, 1)}; ${dice.pick(['cb()', 'revert'])} } ${handler()})`,
      ],
    ]);
  }
}
