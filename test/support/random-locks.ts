import type fc from 'fast-check';
import { type Dice, rolled } from './random-dice.js';

/**
 * Libraries in the shape of a guarded contract: five or six methods that take one lock, and a few that do not. Most
 * keep to the discipline and some break it. They share numbers and maps, and with `reverts` they refuse by reverting.
 */
export function randomLocked({ reverts = false } = {}): fc.Arbitrary<string> {
  return rolled(260, (dice) => new LockWriter(dice, reverts).library());
}

const numbers = ['a', 'a', 'b', 'c'];
const maps = ['m', 'm', 'n'];

class LockWriter {
  constructor(
    private readonly dice: Dice,
    private readonly reverts: boolean,
  ) {}

  library(): string {
    const { dice } = this;
    const invariants = [
      'sum(!m) == !a',
      'sum(!m) >= 0',
      'always !a <= !b + 1',
      '!lock == 0',
      'forall x -> !m[x] >= 0',
      'always !lock < 2',
    ];
    return `${this.reverts && dice.percent(10) ? '# client-throws #' : ''}
import cb :(unit -> unit) import give :((unit -> unit) -> unit)
int lock := 0; int a := ${dice.pick([0, 1])}; int b := 1; int c := 0;
var m : map int int := map(0); var n : map int int := map(0); var deep : map int (map int int) := map(map(0));
private take () = { lock := 1 }; private release () = { lock := 0 };
${dice.percent(35) ? `invariant ${dice.pick(invariants)};` : ''}
${dice.some(1, 2, (at) => `public f${at} (x:int) = { ${this.guarded(this.checking())} };`).join('\n')}
${dice.some(4, 4, (at) => `public g${at} (x:int) = { ${this.guarded(this.bystander())} };`).join('\n')}
${dice.some(0, 2, (at) => `public h${at} (x:int) = { ${this.unguarded()} };`).join('\n')}
`;
  }

  private guarded(body: string): string {
    const { dice } = this;
    const [take, release] = dice.percent(20) ? ['take()', 'release()'] : ['lock := 1', 'lock := 0'];
    const section = dice.weighted([
      [16, () => `${take}; ${body}; ${release}`],
      [1, () => `${take}; ${release}; ${body}`],
      [1, () => `${take}; ${body}`],
      [1, () => `lock := !lock + 1; ${body}; lock := !lock - 1`],
    ]);
    return this.only(dice.percent(6) ? '!lock < 2' : '!lock == 0', section);
  }

  private only(condition: string, body: string): string {
    return this.reverts ? `require(${condition}); ${body}` : `(if ${condition} then { ${body} })`;
  }

  /** Something is read before a callback, and relied on after it. */
  private checking(): string {
    const { dice } = this;
    const [number, map] = [dice.pick(numbers), dice.pick(maps)];
    const across = (before: string, after: string) => () => `(${before} ${this.callback()}; ${after})`;
    return dice.weighted([
      [3, across(`let old = !${number} in`, `assert(!${number} == old); ${this.write()}`)],
      [2, across(`let old = !${map}[x] in`, `assert(!${map}[x] == old); ${this.write()}`)],
      [1, across(`let old = !${map} in`, `assert(!${map}[x] == old[x])`)],
      [1, across('let old = !deep[x][1] in', 'assert(!deep[x][1] == old)')],
      [1, () => `assert(!${map}[x] == !${map}[0] || ${this.claim()})`],
      [2, () => this.only(`!${number} >= 1`, `cb(); ${number} := !${number} - 1; assert(!${number} >= 0)`)],
      [2, () => `${this.write()}; assert(${this.claim()})`],
      [1, () => `${this.callback()}; assert(!lock == 1)`],
    ]);
  }

  private bystander(): string {
    return this.dice.weighted([
      [4, () => '()'],
      [3, () => this.callback()],
      [2, () => this.write()],
      [2, () => `${this.write()}; ${this.callback()}`],
      [1, () => 'lock := 0; cb(); lock := 1'],
    ]);
  }

  private unguarded(): string {
    const { dice } = this;
    return dice.weighted([
      [5, () => this.write()],
      [2, () => 'lock := 0'],
      [2, () => this.only(this.claim(), `lock := ${dice.pick(['0', '0', '2', 'x'])}`)],
      [2, () => this.only(this.claim(), this.write())],
      [1, () => `${this.write()}; assert(${this.claim()})`],
      [1, () => 'cb(); cb()'],
      [1, () => `${this.callback()}; lock := 0`],
      [1, () => '(let own = ref 1 in give(fun () -> own := 0); lock := !own * !lock)'],
      [this.reverts && 1, () => '(try { cb(); require(!lock == 0) } catch { lock := 0 })'],
    ]);
  }

  private callback(): string {
    const undoing = [
      '(try { cb() } catch { () })',
      `cb(); require(${this.claim()})`,
      '(try { cb(); revert } catch { () })',
    ];
    return this.dice.pick(['cb()', 'cb()', 'cb()', 'cb()', ...(this.reverts ? undoing : [])]);
  }

  private write(): string {
    const { dice } = this;
    const [number, map] = [dice.pick(numbers), dice.pick(maps)];
    return dice.pick([
      `${number} := !${number} + 1`,
      `${number} := !${number} - 1`,
      `${number} := ${dice.pick(['x', '0', `!${dice.pick(numbers)}`, `!${map}[x]`])}`,
      `${map}[x] := !${map}[x] + 1`,
      `${map}[x] := !${map}[x] + 1; a := !a + 1`,
      `${map}[x] := !${map}[x] - 1; ${map}[0] := !${map}[0] + 1`,
      dice.pick([`${map}[x] := 0`, 'n := !m', 'deep[x][1] := 1', 'deep[0] := !m']),
    ]);
  }

  private claim(): string {
    const { dice } = this;
    const [number, map] = [dice.pick(numbers), dice.pick(maps)];
    return dice.pick([
      `!${number} >= 0`,
      `!${number} < 2`,
      `!${number} != !${dice.pick(numbers)}`,
      `!${map}[x] < 2`,
      `!${map}[x] >= 0`,
      `sum(!${map}) <= !a`,
    ]);
  }
}
