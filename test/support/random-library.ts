import fc from 'fast-check';
import type { Bounds } from '../../src/core/bounds.js';
import {
  boolType,
  intType,
  type MethodType,
  methodType,
  pairType,
  refType,
  showType,
  type Type,
  unitType,
} from '../../src/core/type.js';
import { type Dice, rolled } from './random-dice.js';
import { type Features, including, type Known, type Scope, TermWriter } from './random-terms.js';

/** Each feature is on unless it is set to false. */
export interface LibraryOptions extends Partial<Features> {
  /** How many groups of methods there are. No two share any state. One unless given. */
  readonly groups?: number;
}

export const allFeatures: Features = {
  assertions: true,
  callbacks: true,
  closures: true,
  methodReferences: true,
  pairs: true,
  recursion: true,
  division: true,
  cells: true,
  everydayForms: true,
};

/**
 * The text of a well-typed library, with an assertion unless those are off. Plays grow doubly exponentially, so a few
 * are too large for the plain search at k and l of 2 or 3: run it under `contextWithin`, and skip those it gives up on.
 */
export function randomLibrary({ groups = 1, ...chosen }: LibraryOptions = {}): fc.Arbitrary<string> {
  const features = { ...allFeatures, ...chosen };
  const library = rolled(300 * groups, (dice) => {
    const written = Array.from({ length: groups }, (_, at) => new GroupWriter(dice, features, suffix(at, groups)));
    return `${written.flatMap((group) => group.write()).join('\n')}\n`;
  });
  return library.filter((text) => !features.assertions || text.includes('assert'));
}

/** k and l from 1 to 3, leaving out the pairs at which most libraries are too large for the plain search. */
export const randomBounds: fc.Arbitrary<Bounds> = fc.constantFrom(
  ...['11', '21', '12', '22', '22', '31', '13', '32', '23'].map(([k, l]) => ({ k: Number(k), l: Number(l) })),
);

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
