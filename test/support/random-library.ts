import fc from 'fast-check';
import type { Bounds } from '../../src/core/bounds.js';
import {
  boolType,
  intType,
  listType,
  type MethodType,
  mapType,
  mentions,
  methodType,
  pairType,
  refType,
  showType,
  type Type,
  unitType,
} from '../../src/core/type.js';
import { type Dice, rolled } from './random-dice.js';
import { including, type Known, type Scope } from './random-scope.js';
import { type Features, TermWriter } from './random-terms.js';

/** What is not set is as in `usualFeatures`. */
export interface LibraryOptions extends Partial<Features> {
  /** How many groups of methods there are. No two share any state. One unless given. */
  readonly groups?: number;
}

export const usualFeatures: Features = {
  assertions: true,
  callbacks: true,
  closures: true,
  methodReferences: true,
  pairs: true,
  recursion: true,
  division: true,
  cells: true,
  everydayForms: true,
  maps: false,
  lists: false,
  loops: false,
  exceptions: false,
  reverts: false,
  methodComparison: false,
  invariants: false,
};

/** Switches on all that `usualFeatures` leaves off. */
export const extensions = {
  maps: true,
  lists: true,
  loops: true,
  exceptions: true,
  reverts: true,
  methodComparison: true,
  invariants: true,
} as const;

/** A library that has a few of the extensions, so that each often appears without the others. */
export function randomExtendedLibrary(options: LibraryOptions = {}): fc.Arbitrary<string> {
  const switches = rolled(7, (dice) => Object.keys(extensions).map((name) => [name, dice.percent(50)] as const));
  return switches.chain((some) => randomLibrary({ ...Object.fromEntries(some), ...options }));
}

/**
 * The text of a well-typed library, with an assertion unless those are off. Plays grow doubly exponentially, so a few
 * are too large for the plain search at k and l of 2 or 3: run it under `contextWithin`, and skip those it gives up on.
 */
export function randomLibrary({ groups = 1, ...chosen }: LibraryOptions = {}): fc.Arbitrary<string> {
  const features = { ...usualFeatures, ...chosen };
  const isExtended = Object.keys(extensions).some((name) => features[name as keyof Features]);
  const library = rolled((isExtended ? 500 : 300) * groups, (dice) => {
    const header = features.exceptions && dice.percent(35) ? '# client-throws #\n' : '';
    const written = Array.from({ length: groups }, (_, at) => new GroupWriter(dice, features, suffix(at, groups)));
    return `${header}${written.flatMap((group) => group.write()).join('\n')}\n`;
  });
  return library.filter((text) => !features.assertions || text.includes('assert'));
}

/** k and l from 1 to 3, leaving out the pairs at which most libraries are too large for the plain search. */
export const randomBounds: fc.Arbitrary<Bounds> = fc.constantFrom(
  ...['11', '21', '12', '22', '22', '31', '13', '32', '23'].map(([k, l]) => ({ k: Number(k), l: Number(l) })),
);

/** The same, with a bound on the rounds of loops and the lengths of O's lists. */
export const randomLoopBounds: fc.Arbitrary<Bounds> = fc
  .tuple(randomBounds, fc.constantFrom(1, 2, 2))
  .map(([bounds, loops]) => ({ ...bounds, loops }));

const action = methodType(unitType, unitType);
const nothing = '(fun (u:unit) :(unit) -> ())';
const table = mapType(intType, intType);

/** Types of globals, each with a first value. */
const maps: readonly (readonly [Type, string])[] = [
  [table, 'map(0)'],
  [table, 'map(0)'],
  [table, 'map(0)'],
  [mapType(intType, boolType), 'map(true)'],
  [mapType(pairType(intType, intType), intType), 'map(0)'],
  [mapType(intType, table), 'map(map(0))'],
  [mapType(intType, pairType(intType, intType)), 'map((0, 1))'],
  [mapType(intType, action), `map(${nothing})`],
];

const lists: readonly (readonly [Type, string])[] = [
  [listType(intType), '[]'],
  [listType(intType), '[0, 1]'],
  [listType(action), '[]'],
  [listType(action), `[${nothing}]`],
  [listType(refType(intType)), '[]'],
  [mapType(intType, listType(intType)), 'map([])'],
];

function suffix(group: number, groups: number): string {
  return groups === 1 ? '' : `_${group + 1}`;
}

class GroupWriter {
  private readonly terms: TermWriter;
  private readonly lines: string[] = [];
  private scope: Scope = [];

  constructor(
    private readonly dice: Dice,
    private readonly features: Features,
    private readonly suffix: string,
  ) {
    this.terms = new TermWriter(dice, features);
  }

  write(): string[] {
    const { dice, features } = this;
    dice.some(1, 2, (at) => this.counter(`${'ab'[at]}${this.suffix}`));
    if (features.everydayForms && features.pairs && dice.percent(15)) this.variable(`state${this.suffix}`);
    if (features.maps && dice.percent(85)) this.collection(`table${this.suffix}`, maps);
    if (features.lists && dice.percent(70)) this.collection(`items${this.suffix}`, lists);
    if (features.invariants) dice.some(1, 2, () => this.invariant());
    if (features.callbacks && dice.percent(65)) this.import(`ask${this.suffix}`);
    if (features.methodReferences && dice.percent(35)) this.methodReference(`hook${this.suffix}`);
    if (features.recursion && dice.percent(20)) this.recursive(`count${this.suffix}`);
    if (dice.percent(20)) this.method('private', `help${this.suffix}`, 1);
    dice.some(1, dice.percent(25) ? 3 : 2, (at) => this.method('public', `${'fgh'[at]}${this.suffix}`, 2));
    return this.lines;
  }

  private declare(line: string, known?: Known): void {
    this.lines.push(line);
    if (known) this.scope = including(this.scope, known);
  }

  private counter(name: string): void {
    const known = { text: name, type: refType(intType), isGlobal: true };
    this.declare(`int ${name} := ${this.dice.pick([0, 0, 1])};`, known);
  }

  private variable(name: string): void {
    const hasCell = this.features.cells && this.dice.percent(50);
    const type = pairType(intType, hasCell ? refType(intType) : boolType);
    const first = `(${this.dice.below(3)}, ${hasCell ? 'ref 1' : 'true'})`;
    this.declare(`var ${name} : ${showType(type)} := ${first};`, { text: name, type: refType(type), isGlobal: true });
  }

  private collection(name: string, kinds: typeof maps): void {
    const { closures, cells, pairs, maps: hasMaps } = this.features;
    const lacking = [!closures && 'method', !cells && 'ref', !pairs && 'pair', !hasMaps && 'map'] as const;
    const possible = kinds.filter(([type]) => !lacking.some((kind) => kind && mentions(type, kind)));
    const [type, first] = this.dice.pick(possible);
    this.declare(`var ${name} : ${showType(type)} := ${first};`, { text: name, type: refType(type), isGlobal: true });
  }

  private invariant(): void {
    const { dice, terms } = this;
    const names = dice.percent(45) ? dice.some(1, 2, () => terms.fresh('k')) : [];
    const scope = names.map((text) => ({ text, type: intType })).reduce(including, this.scope);
    const always = dice.percent(35) ? 'always ' : '';
    const forall = names.length > 0 ? `forall ${names.join(', ')} -> ` : '';
    const excuse = dice.percent(30) ? `${terms.condition(scope, 0)} || ` : '';
    this.declare(`invariant ${always}${forall}${excuse}${terms.nearStart(scope)};`);
  }

  private import(name: string): void {
    const type = methodType(this.carried('P', 1), this.dice.percent(50) ? this.carried('O', 1) : unitType);
    this.declare(`import ${name} :(${showType(type)})`, { text: name, type });
  }

  private methodReference(name: string): void {
    const type = this.dice.pick([methodType(unitType, unitType), methodType(intType, intType)]);
    const idle = `idle${this.suffix}`;
    this.declare(`private ${idle} ${this.terms.method(type, this.scope, 0, '=')};`, { text: idle, type });
    this.declare(`fun ${name} := ${idle};`, { text: name, type: refType(type), isGlobal: true });
  }

  private recursive(name: string): void {
    const known = { text: name, type: methodType(intType, intType) };
    this.declare(`private ${this.terms.countdown(name, this.scope)};`, known);
  }

  private method(visibility: 'public' | 'private', name: string, depth: number): void {
    const type = methodType(this.carried('O', 2), this.dice.percent(55) ? this.carried('P', 2) : unitType);
    const line = `${visibility} ${name} ${this.terms.method(type, this.scope, depth, '=')};`;
    // To call a method that takes a method, the library may have to make one.
    const isCallable = this.features.closures || !showType(type.parameter).includes('->');
    const isCalled = isCallable && (visibility === 'private' || this.dice.percent(20));
    this.declare(line, isCalled ? { text: name, type } : undefined);
  }

  /** The type of a value that `sender` puts in a move. */
  private carried(sender: 'O' | 'P', depth: number): Type {
    const { dice, features } = this;
    const hasMethods = depth >= 0 && (sender === 'O' ? features.callbacks : features.closures);
    const part = (): Type => this.carried(sender, depth - 1);
    // Both players write to a shared cell, so a method in one goes both ways.
    const holdsAnything = depth > 0 && features.callbacks && features.closures;
    const content = (): Type => (holdsAnything && dice.percent(30) ? part() : intType);
    return dice.weighted<Type>([
      [4, () => unitType],
      [5, () => intType],
      [features.everydayForms && 1, () => boolType],
      [hasMethods && 5, () => this.carriedMethod(sender, depth)],
      [features.pairs && depth > 0 && 2, () => pairType(part(), part())],
      [features.cells && depth >= 0 && 2, () => refType(content())],
      [features.cells && features.pairs && depth > 1 && 1, () => pairType(refType(intType), refType(intType))],
      [features.lists && depth > 0 && 3, () => listType(hasMethods && dice.percent(35) ? action : intType)],
    ]);
  }

  private carriedMethod(sender: 'O' | 'P', depth: number): MethodType {
    const { dice } = this;
    if (depth > 0 && dice.percent(25))
      return methodType(this.carried(sender === 'O' ? 'P' : 'O', 0), this.carried(sender, 0));
    if (this.features.everydayForms && dice.percent(10)) return methodType(boolType, boolType);
    return dice.pick([methodType(unitType, unitType), methodType(intType, intType), methodType(unitType, unitType)]);
  }
}
