import type { Conditional, Lambda, Unary } from '../../core/term.js';
import type { Heading } from '../encode/clause.js';
import type { Layout, Shape } from '../encode/shape.js';
import type { Alternative, ObjectKind, Procedure, Survey } from '../encode/survey.js';

// Words for what each predicate covers. They can be asked for only once the encoding is complete.
//
// A fact is known only of what its predicate covers, so its words must name no more than that. If `loop` is called
// both with `one` and with a method of the client's, it has two predicates, and "whenever loop returns" is true of
// neither. Where words cannot tell two predicates apart, each is marked as one form of several.

const clientsMethod = 'a method that the client gave';

/** The mark of one of several things, if its words could also be taken for another of them. */
function formOf<Item>(item: Item, all: readonly Item[], isAlike: (other: Item) => boolean): string {
  const isAmbiguous = all.some((other) => other !== item && isAlike(other));
  return isAmbiguous ? ` (form ${all.indexOf(item) + 1} of ${all.length})` : '';
}

/** The methods in a value, looking inside pairs and exact cells. */
function methodsIn(shape: Shape): Shape[] {
  if (shape.kind === 'pair') return [...methodsIn(shape.left), ...methodsIn(shape.right)];
  if (shape.kind === 'cell') return methodsIn(shape.content);
  if (shape.kind === 'declared') return shape.value.kind === 'cell' ? [] : [shape];
  return shape.kind === 'closure' || shape.kind === 'folded' || shape.kind === 'abstract' ? [shape] : [];
}

function lambdaOf(shape: Shape): Lambda | undefined {
  if (shape.kind === 'declared') return shape.value.kind === 'closure' ? shape.value.lambda : undefined;
  return shape.kind === 'closure' || shape.kind === 'folded' ? shape.lambda : undefined;
}

function titleOf(survey: Survey, shape: Shape): string {
  const lambda = lambdaOf(shape);
  if (lambda) return survey.titles.of(lambda);
  if (shape.kind === 'declared') return shape.value.label;
  if (shape.kind === 'abstract') return clientsMethod;
  const others: Partial<Record<Shape['kind'], string>> = { int: 'an integer', unit: '()', pair: 'a pair' };
  return others[shape.kind] ?? 'a cell';
}

/** Whether the client can come to know this method, and so hand it back as if it were its own. */
function mayComeBack(survey: Survey, shape: Shape): boolean {
  if (shape.kind === 'declared' && survey.build.interface.get(shape.value.label) === shape.value) return true;
  const lambda = lambdaOf(shape);
  return lambda !== undefined && [...survey.kinds.values()].some((kind) => lambdasOf(kind).includes(lambda));
}

function haveAlikeTitles(survey: Survey, a: Shape, b: Shape): boolean {
  if (a.kind === 'abstract' && b.kind !== 'abstract') return mayComeBack(survey, b);
  if (b.kind === 'abstract' && a.kind !== 'abstract') return mayComeBack(survey, a);
  return titleOf(survey, a) === titleOf(survey, b);
}

// Global references

/** What it means for a global reference to hold a value of this shape. */
export function describeContents(survey: Survey, holder: string, shape: Shape, all: readonly Shape[]): string {
  const isFirst = shape.kind === 'declared' && shape.value.kind === 'closure' && shape.value.label === holder;
  const form = formOf(shape, all, (other) => haveAlikeTitles(survey, shape, other));
  return `${holder} holds ${isFirst ? 'its first method' : titleOf(survey, shape)}${form}`;
}

// Objects

function lambdasOf({ layout }: ObjectKind): Lambda[] {
  return layout.shapes.flatMap((shape) => lambdaOf(shape) ?? []);
}

export function describeObject(survey: Survey, kind: ObjectKind): string {
  const lambdas = lambdasOf(kind);
  const titles = lambdas.map((lambda) => survey.titles.of(lambda));
  const words = titles.length > 1 ? `${titles.join(' and ')} (given out together)` : titles.join('');
  const alike = [...survey.kinds.values()].filter((other) => lambdas.every((each) => lambdasOf(other).includes(each)));
  return words + formOf(kind, alike, () => true);
}

// Pools

/** `words` name all that is in the pool. */
export function poolHeading(alternative: Alternative, pool: readonly Alternative[], words: string): Heading {
  return { words: words + formOf(alternative, pool, () => true), whole: { words, parts: pool.length } };
}

/** A cell that is disclosed while it is exact goes to an object and not to the region, even if its `ref` is the same. */
export function describeRegion(survey: Survey, site: Unary): string {
  const place = survey.titles.placeOf(site);
  const owners = [...survey.kinds.values()].filter(({ cells }) => cells.some((cell) => cell.site === site));
  if (owners.length === 0) return `in every stored or disclosed cell of ${place}`;
  const where = owners.some(({ isPutInCell }) => isPutInCell) ? ', and not in a cell that may be shared' : '';
  return `in every cell of ${place} that was stored while still private${where}`;
}

export function describeFolded(survey: Survey, lambda: Lambda): string {
  return `in every earlier link of a stored or disclosed chain of closures of ${survey.titles.placeOf(lambda)}`;
}

// Procedures

/** The methods that a procedure is given, directly or through what its own closure captured. */
function methodsGiven({ shapes: [own, ...others] }: Layout): Shape[] {
  return [...(own?.kind === 'closure' ? own.captured : []), ...others].flatMap(methodsIn);
}

function capturedMethods(shape: Shape): Shape[] {
  return shape.kind === 'closure' ? shape.captured.flatMap(methodsIn) : [];
}

function describeMethod(survey: Survey, shape: Shape): string {
  const captured = capturedMethods(shape).map((inner) => describeMethod(survey, inner));
  return titleOf(survey, shape) + (captured.length > 0 ? ` (${captured.join(', ')})` : '');
}

/** Lists of different lengths are alike, since a reader cannot tell that the shorter one is complete. */
function areAlike(survey: Survey, these: readonly Shape[], those: readonly Shape[]): boolean {
  const isAlike = (a: Shape, b: Shape | undefined): boolean =>
    b !== undefined && haveAlikeTitles(survey, a, b) && areAlike(survey, capturedMethods(a), capturedMethods(b));
  return these.length !== those.length || these.every((shape, at) => isAlike(shape, those[at]));
}

function describeEvent(survey: Survey, code: Lambda | Conditional, given: readonly Shape[], isExit: boolean): string {
  const methods = given.length > 0 ? `, with ${given.map((shape) => describeMethod(survey, shape)).join(', ')},` : '';
  if (code.kind === 'fun') return `whenever ${survey.titles.of(code)}${methods} ${isExit ? 'returns' : 'is called'}`;
  return `whenever the \`if\` on ${survey.titles.placeOf(code)}${methods} ${isExit ? 'ends' : 'starts'}`;
}

/** One predicate of some code, or with no procedure the runs of that code that were followed and have no predicate. */
interface Part {
  readonly procedure?: Procedure;
  readonly exit?: Alternative;
}

function partsOf(survey: Survey, code: Lambda | Conditional, isExit: boolean): Part[] {
  const procedures = [...survey.procedures.values()].filter((procedure) => procedure.code === code);
  const parts = procedures.flatMap((procedure): Part[] =>
    isExit ? [...procedure.exits.values()].map((exit) => ({ procedure, exit })) : [{ procedure }],
  );
  return survey.followed.has(code) ? [...parts, {}] : parts;
}

/** For a procedure's entry, or for one of its exits. */
export function procedureHeading(survey: Survey, procedure: Procedure, exit?: Alternative): Heading {
  const { code, layout } = procedure;
  const isExit = exit !== undefined;
  const parts = partsOf(survey, code, isExit);
  const whole = { words: describeEvent(survey, code, [], isExit), parts: parts.length };
  const own = parts.find((part) => part.procedure === procedure && part.exit === exit);
  if (!own || parts.length === 1) return { words: whole.words };
  const given = methodsGiven(layout);
  const form = formOf(own, parts, (other) =>
    other.procedure ? areAlike(survey, given, methodsGiven(other.procedure.layout)) : true,
  );
  return { words: describeEvent(survey, code, given, isExit) + form, whole };
}
