import {
  intType,
  isBool,
  type MethodType,
  methodType,
  refType,
  sameType,
  showType,
  type Type,
  unitType,
} from '../../src/core/type.js';
import { CollectionWriter, collectionCellsIn, collectionsIn } from './random-collections.js';
import { ControlWriter } from './random-control.js';
import type { Dice } from './random-dice.js';
import { including, type Known, ofKind, ofType, type Scope } from './random-scope.js';

export interface Features {
  readonly assertions: boolean;
  /** Imports, and methods that the client passes in. */
  readonly callbacks: boolean;
  /** `fun` terms, and methods that go out to the client. */
  readonly closures: boolean;
  readonly methodReferences: boolean;
  readonly pairs: boolean;
  readonly recursion: boolean;
  readonly division: boolean;
  readonly cells: boolean;
  /** `bool`, `assume`, `var`, tuples of names, and blocks. */
  readonly everydayForms: boolean;
  readonly maps: boolean;
  readonly lists: boolean;
  readonly loops: boolean;
  /** `throw`, `try`, and `# client-throws #`. */
  readonly exceptions: boolean;
  /** `revert` and `require`. */
  readonly reverts: boolean;
  readonly methodComparison: boolean;
  readonly invariants: boolean;
}

export function signature(parameter: string, type: MethodType): string {
  return `(${parameter}:${showType(type.parameter)}) :(${showType(type.result)})`;
}

const action = methodType(unitType, unitType);
const counter = refType(intType);

/** Writes well-typed terms. `depth` is how many more levels of blocks and calls a term may have. */
export class TermWriter {
  readonly collections: CollectionWriter;
  private readonly control: ControlWriter;
  private names = 0;

  constructor(
    private readonly dice: Dice,
    readonly features: Features,
  ) {
    this.collections = new CollectionWriter(this, dice, features.assertions);
    this.control = new ControlWriter(this, dice, features);
  }

  fresh(stem: string): string {
    return `${stem}${++this.names}`;
  }

  /** A signature, the separator and a body. */
  method(type: MethodType, scope: Scope, depth: number, separator = '->'): string {
    const name = this.fresh('p');
    if (type.parameter.kind === 'pair' && this.features.everydayForms && this.dice.percent(50)) {
      const left = { text: name, type: type.parameter.left };
      const right = { text: this.fresh('p'), type: type.parameter.right };
      const parameters = [left, right].map((each) => `${each.text}:${showType(each.type)}`).join(', ');
      const body = this.block(type.result, including(including(scope, left), right), depth);
      return `(${parameters}) :(${showType(type.result)}) ${separator} ${body}`;
    }
    const body = this.block(type.result, including(scope, { text: name, type: type.parameter }), depth);
    return `${signature(name, type)} ${separator} ${body}`;
  }

  /** A few statements and then a value, in parentheses. */
  block(type: Type, outer: Scope, depth: number, count = this.dice.between(1, Math.max(1, depth + 1))): string {
    let scope = outer;
    const lines: string[] = [];
    for (let left = count; left > 0; left--) {
      const bound = depth > 0 && this.dice.percent(25) ? this.binding(scope, depth - 1) : undefined;
      lines.push(bound ? bound.text : `${this.statement(scope, depth)};`);
      if (bound) scope = including(scope, bound.known);
    }
    const last = type.kind === 'unit' ? this.statement(scope, depth - 1) : this.value(type, scope, depth - 1);
    return `(${[...lines, last].join(depth > 1 ? '\n  ' : ' ')})`;
  }

  /** A method that counts down from its argument, so that it ends. */
  countdown(name: string, scope: Scope): string {
    const step = this.dice.percent(50) ? `${this.statement(scope, 0)}; ` : '';
    const again = `${name}(n - ${this.dice.between(1, 2)}) + ${this.dice.below(3)}`;
    return `${name} (n:int) :(int) = (if n <= 0 then ${this.integer(scope, 0)} else (${step}${again}))`;
  }

  value(type: Type, scope: Scope, depth: number): string {
    if (type.kind === 'unit') return '()';
    if (isBool(type)) return `(${this.integer(scope, depth)} > 0)`;
    if (type.kind === 'int') return this.integer(scope, depth);
    if (type.kind === 'list') return this.collections.list(type, scope, depth);
    if (type.kind === 'map') return this.collections.map(type, scope, depth);
    const ready = scope.filter((known) => !known.isGlobal && sameType(known.type, type));
    const mustReuse = type.kind === 'method' && (!this.features.closures || depth < 0);
    if (ready.length > 0 && (mustReuse || this.dice.percent(55))) return this.dice.pick(ready).text;
    if (type.kind === 'method') return `(fun ${this.method(type, scope, Math.min(depth, 0))})`;
    if (type.kind === 'ref') return `(ref (${this.content(type.content, scope, depth - 1)}))`;
    if (type.kind !== 'pair') throw new Error(`no value of type ${showType(type)}`);
    return `(${this.value(type.left, scope, depth)}, ${this.value(type.right, scope, depth)})`;
  }

  /** What a new cell holds decides its type, so here a `bool` and an `int` cannot stand for each other. */
  private content(type: Type, scope: Scope, depth: number): string {
    if (isBool(type)) return 'true';
    if (type.kind === 'int') return `${this.integer(scope, depth)} + 0`;
    if (type.kind === 'list') return `[${this.content(type.item, scope, depth)}]`;
    if (type.kind !== 'pair') return this.value(type, scope, depth);
    return `(${this.content(type.left, scope, depth)}, ${this.content(type.right, scope, depth)})`;
  }

  statement(scope: Scope, depth: number): string {
    const { dice, features } = this;
    const [counters, cells, methods] = [ofType(scope, counter), ofKind(scope, 'ref'), ofKind(scope, 'method')];
    const canCall = methods.length > 0 && depth >= 0;
    const canCount = counters.length > 0;
    const mayAlias = counters.filter(({ isGlobal }) => !isGlobal);
    return dice.weighted([
      [1, () => '()'],
      [canCount && 6, () => this.bump(dice.pick(counters).text)],
      [cells.length > 0 && 4, () => this.write(dice.pick(cells), scope, depth)],
      [canCall && 6, () => `(${this.call(dice.pick(methods), scope, depth)}; ())`],
      [features.assertions && canCount && 4, () => `assert(${this.invariant(counters)})`],
      [features.assertions && 1, () => `assert(${this.condition(scope, 1)})`],
      [canCall && canCount && depth > 0 && 3, () => this.aroundCall(dice.pick(counters).text, methods, scope)],
      [features.assertions && mayAlias.length > 1 && 6, () => this.unlessAliased(mayAlias)],
      [features.everydayForms && 1, () => `assume(${this.condition(scope, 0)})`],
      [depth > 0 && 4, () => this.conditional(scope, depth - 1)],
      [collectionCellsIn(scope).length > 0 && 9, () => this.collections.write(scope, depth)],
      [collectionsIn(scope).length > 0 && depth > 0 && 4, () => this.collections.use(scope, depth - 1)],
      [features.assertions && collectionsIn(scope).length > 0 && 4, () => `assert(${this.nearStart(scope)})`],
      [features.loops && depth > 0 && 5, () => this.control.loop(scope, depth - 1)],
      [(features.reverts || features.exceptions) && 4, () => this.control.exit(scope, depth)],
      [features.exceptions && depth > 0 && 4, () => this.control.attempt(scope, depth - 1)],
      [features.methodComparison && depth >= 0 && comparable(scope).length > 0 && 5, () => this.ifSame(scope)],
    ]);
  }

  call({ text, type }: Known, scope: Scope, depth: number): string {
    const argument = this.value((type as MethodType).parameter, scope, depth - 1);
    return argument === '()' ? `${text}()` : `${text}(${argument})`;
  }

  private binding(scope: Scope, depth: number): { text: string; known: Known } {
    const { dice, features } = this;
    const name = this.fresh('v');
    const bind = (type: Type, term: string) => ({ text: `let ${name} = ${term} in`, known: { text: name, type } });
    const methods = ofKind(scope, 'method').filter(({ type }) => (type as MethodType).result.kind !== 'unit');
    const result = (method: Known) => bind((method.type as MethodType).result, this.call(method, scope, depth));
    const letrec = () => ({
      text: `letrec ${this.countdown(name, scope)} in`,
      known: { text: name, type: methodType(intType, intType) },
    });
    return dice.weighted([
      [3, () => bind(intType, this.integer(scope, 1))],
      [methods.length > 0 && 5, () => result(dice.pick(methods))],
      [features.closures && 1, () => bind(action, `(fun ${this.method(action, scope, depth)})`)],
      [features.cells && 2, () => bind(counter, `ref (${this.content(intType, scope, 0)})`)],
      [features.recursion && 1, letrec],
    ]);
  }

  private bump(cell: string): string {
    return `${cell} := !${cell} ${this.dice.pick(['+ 1', '+ 1', '+ 2', '- 1'])}`;
  }

  private write({ text, type }: Known, scope: Scope, depth: number): string {
    const content = (type as Extract<Type, { kind: 'ref' }>).content;
    const canMake = depth >= 0 || content.kind === 'int';
    return canMake ? `${text} := ${this.value(content, scope, Math.min(depth, 1))}` : '()';
  }

  /** The shapes that re-entrancy breaks: a value kept across a call, a lock held over one, a count restored after. */
  private aroundCall(cell: string, methods: Scope, scope: Scope): string {
    const { dice } = this;
    const call = this.call(dice.pick(methods), scope, 0);
    const old = this.fresh('old');
    const check = (condition: string): string => (this.features.assertions ? `assert(${condition})` : '()');
    return dice.pick([
      `(let ${old} = !${cell} in ${call}; ${check(`!${cell} ${dice.pick(['==', '>=', '<='])} ${old}`)})`,
      `(if !${cell} == 0 then ${cell} := 1; ${call}; ${check(`!${cell} == 1`)}; ${cell} := 0 else ())`,
      `(${cell} := !${cell} + 1; ${call}; ${check(`!${cell} <= 2`)}; ${cell} := !${cell} - 1)`,
    ]);
  }

  /** A write to one cell should leave another as it was. */
  private unlessAliased(cells: Scope): string {
    const first = this.dice.pick(cells);
    const [second, old] = [this.dice.pick(cells.filter((cell) => cell !== first)), this.fresh('old')];
    return `(let ${old} = !${first.text} in ${this.bump(second.text)}; assert(!${first.text} == ${old}))`;
  }

  private conditional(scope: Scope, depth: number): string {
    const [condition, yes] = [this.condition(scope, 1), this.block(unitType, scope, depth)];
    if (this.features.everydayForms && this.dice.percent(20)) return `if ${condition} then { ${yes} }`;
    return `(if ${condition} then ${yes} else ${this.statement(scope, depth)})`;
  }

  private ifSame(scope: Scope): string {
    const [left, right] = this.dice.pick(comparable(scope));
    return `(if ${left.text} ${this.dice.pick(['==', '==', '!='])} ${right.text} then ${this.statement(scope, 0)} else ())`;
  }

  /** A condition that it takes some play to break, on the counters or on the collections. */
  nearStart(scope: Scope): string {
    const { dice } = this;
    if (collectionsIn(scope).length === 0 || dice.percent(15)) return this.invariant(ofType(scope, counter));
    const part = (): string => this.collections.integer(scope);
    return dice.weighted([
      [3, () => `${part()} <= ${dice.between(1, 3)}`],
      [2, () => `${part()} >= ${-dice.below(2)}`],
      [1, () => `${part()} != ${dice.between(2, 3)}`],
      [2, () => `${part()} <= ${part()} + ${dice.below(2)}`],
    ]);
  }

  /** True while every counter is near where it starts, so that it takes some play to break. */
  private invariant(counters: Scope): string {
    const { dice } = this;
    const [first, second] = [dice.pick(counters).text, dice.pick(counters).text];
    return dice.pick([
      `!${first} >= ${-dice.below(3)}`,
      `!${first} <= ${dice.between(2, 5)}`,
      `!${first} != ${dice.between(3, 5)}`,
      `!${first} + !${second} < ${dice.between(4, 7)}`,
    ]);
  }

  condition(scope: Scope, depth: number): string {
    const { dice } = this;
    const cells = ofType(scope, counter).filter(({ isGlobal }) => !isGlobal);
    const integers = ofKind(scope, 'int');
    const sign = dice.pick(['<', '==', '<=', '>', '!=', '>=']);
    const inner = (): string => this.condition(scope, depth - 1);
    return dice.weighted([
      [1, () => `${this.integer(scope, depth)} ${sign} ${this.integer(scope, 0)}`],
      [integers.length > 0 && 7, () => `${dice.pick(integers).text} ${sign} ${this.integer(scope, depth)}`],
      [depth > 0 && 1, () => `(${inner()} ${dice.pick(['&&', '||'])} ${inner()})`],
      [depth > 0 && 1, () => `not (${inner()})`],
      [
        collectionsIn(scope).length > 0 && 4,
        () => `${this.collections.integer(scope)} ${sign} ${this.integer(scope, 0)}`,
      ],
      [cells.length > 1 && 3, () => `${dice.pick(cells).text} ${dice.pick(['==', '!='])} ${dice.pick(cells).text}`],
    ]);
  }

  integer(scope: Scope, depth: number): string {
    const { dice, features } = this;
    const integers = ofKind(scope, 'int');
    const part = (): string => this.integer(scope, depth - 1);
    // A divisor that is not a literal is an assertion.
    const divisor = (): string => (features.assertions && dice.percent(40) ? part() : dice.pick(['2', '3', '(-2)']));
    return dice.weighted([
      [5, () => String(dice.below(4))],
      [integers.length > 0 && 8, () => dice.pick(integers).text],
      [depth > 0 && 4, () => `(${part()} ${dice.pick(['+', '-'])} ${part()})`],
      [depth > 0 && 1, () => `(${dice.pick(['2', '-1'])} * ${part()})`],
      [depth > 0 && features.division && 2, () => `(${part()} ${dice.pick(['/', '%'])} ${divisor()})`],
      [depth > 0 && collectionsIn(scope).length > 0 && 5, () => this.collections.integer(scope)],
    ]);
  }
}

/** The pairs of methods of one type. */
function comparable(scope: Scope): (readonly [Known, Known])[] {
  const methods = ofKind(scope, 'method');
  return methods.flatMap((left, at) => ofType(methods.slice(at + 1), left.type).map((right) => [left, right] as const));
}
