import type { Lambda, Term, Unary } from '../../core/term.js';
import type { Heading } from '../encode/clause.js';
import type { Alternative, Inventory, ObjectKind, Procedure, ProcedureCode } from '../encode/inventory.js';
import type { Shape } from '../encode/shape.js';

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

function titleOf(inventory: Inventory, shape: Shape): string {
  const lambda = lambdaOf(shape);
  if (lambda) return inventory.titles.of(lambda);
  if (shape.kind === 'declared') return shape.value.label;
  if (shape.kind === 'abstract') return clientsMethod;
  if (shape.kind === 'collection') return `a ${shape.type.kind}`;
  const others: Partial<Record<Shape['kind'], string>> = { int: 'an integer', unit: '()', pair: 'a pair' };
  return others[shape.kind] ?? 'a cell';
}

/** Whether the client can come to know this method, and so hand it back as if it were its own. */
function mayComeBack(inventory: Inventory, shape: Shape): boolean {
  if (shape.kind === 'declared' && inventory.build.interface.get(shape.value.label) === shape.value) return true;
  const lambda = lambdaOf(shape);
  return lambda !== undefined && [...inventory.kinds.values()].some((kind) => lambdasOf(kind).includes(lambda));
}

function haveAlikeTitles(inventory: Inventory, a: Shape, b: Shape): boolean {
  if (a.kind === 'abstract' && b.kind !== 'abstract') return mayComeBack(inventory, b);
  if (b.kind === 'abstract' && a.kind !== 'abstract') return mayComeBack(inventory, a);
  return titleOf(inventory, a) === titleOf(inventory, b);
}

// Global references

/** What it means for a global reference to hold a value of this shape. */
export function describeContents(inventory: Inventory, holder: string, shape: Shape, all: readonly Shape[]): string {
  const isFirst = shape.kind === 'declared' && shape.value.kind === 'closure' && shape.value.label === holder;
  const form = formOf(shape, all, (other) => haveAlikeTitles(inventory, shape, other));
  return `${holder} holds ${isFirst ? 'its first method' : titleOf(inventory, shape)}${form}`;
}

// Objects

function lambdasOf({ layout }: ObjectKind): Lambda[] {
  return layout.shapes.flatMap((shape) => lambdaOf(shape) ?? []);
}

export function describeObject(inventory: Inventory, kind: ObjectKind): string {
  const lambdas = lambdasOf(kind);
  const titles = lambdas.map((lambda) => inventory.titles.of(lambda));
  const words = titles.length > 1 ? `${titles.join(' and ')} (given out together)` : titles.join('');
  const alike = [...inventory.kinds.values()].filter((other) =>
    lambdas.every((each) => lambdasOf(other).includes(each)),
  );
  return words + formOf(kind, alike, () => true);
}

// Pools

/** `words` name all that is in the pool. */
export function poolHeading(alternative: Alternative, pool: readonly Alternative[], words: string): Heading {
  return { words: words + formOf(alternative, pool, () => true), whole: { words, parts: pool.length } };
}

/** A cell that is disclosed while it is exact goes to an object and not to the region, even if its `ref` is the same. */
export function describeRegion(inventory: Inventory, site: Unary): string {
  const place = inventory.titles.placeOf(site);
  const owners = [...inventory.kinds.values()].filter(({ cells }) => cells.some((cell) => cell.site === site));
  if (owners.length === 0) return `in every stored or disclosed cell of ${place}`;
  const where = owners.some(({ isPutInCell }) => isPutInCell) ? ', and not in a cell that may be shared' : '';
  return `in every cell of ${place} that was stored while still private${where}`;
}

export function describeFolded(inventory: Inventory, lambda: Lambda): string {
  return `in every earlier link of a stored or disclosed chain of closures of ${inventory.titles.placeOf(lambda)}`;
}

// Procedures

/** The methods that a procedure is given, directly or through what its own closure captured. */
function methodsGiven({ code, layout: { shapes } }: Procedure): Shape[] {
  if (code.kind === 'loop') return shapes.flatMap(methodsIn);
  const [own, ...others] = shapes;
  return [...(own?.kind === 'closure' ? own.captured : []), ...others].flatMap(methodsIn);
}

function capturedMethods(shape: Shape): Shape[] {
  return shape.kind === 'closure' ? shape.captured.flatMap(methodsIn) : [];
}

function describeMethod(inventory: Inventory, shape: Shape): string {
  const captured = capturedMethods(shape).map((inner) => describeMethod(inventory, inner));
  return titleOf(inventory, shape) + (captured.length > 0 ? ` (${captured.join(', ')})` : '');
}

/** Lists of different lengths are alike, since a reader cannot tell that the shorter one is complete. */
function areAlike(inventory: Inventory, these: readonly Shape[], those: readonly Shape[]): boolean {
  const isAlike = (a: Shape, b: Shape | undefined): boolean =>
    b !== undefined && haveAlikeTitles(inventory, a, b) && areAlike(inventory, capturedMethods(a), capturedMethods(b));
  return these.length !== those.length || these.every((shape, at) => isAlike(shape, those[at]));
}

function describeEvent(
  inventory: Inventory,
  code: ProcedureCode,
  given: readonly Shape[],
  exit: Alternative | undefined,
): string {
  const methods =
    given.length > 0 ? `, with ${given.map((shape) => describeMethod(inventory, shape)).join(', ')},` : '';
  const verb = (start: string, end: string): string => (exit?.how ? `${exit.how}s` : exit ? end : start);
  if (code.kind === 'fun') return `whenever ${inventory.titles.of(code)}${methods} ${verb('is called', 'returns')}`;
  const place = inventory.titles.placeOf(code);
  if (code.kind === 'if') return `whenever the \`if\` on ${place}${methods} ${verb('starts', 'ends')}`;
  return `whenever the loop on ${place}${methods} ${exit ? `${verb('', 'ends')}, from any of its rounds` : 'starts a round'}`;
}

/** One predicate of some code, or with no procedure the runs of that code that have no predicate. */
interface PredicatePart {
  readonly procedure?: Procedure;
  readonly exit?: Alternative;
}

function partsOf(inventory: Inventory, code: ProcedureCode, like: Alternative | undefined): PredicatePart[] {
  const isCopy = (other: Term): boolean => inventory.titles.areCopies(code, other);
  const procedures = [...inventory.procedures.values()].filter((procedure) => isCopy(procedure.code));
  const parts = procedures.flatMap((procedure): PredicatePart[] =>
    like
      ? [...procedure.exits.values()].filter(({ how }) => how === like.how).map((exit) => ({ procedure, exit }))
      : [{ procedure }],
  );
  const hasOtherRuns = [...inventory.followed].some(isCopy);
  return hasOtherRuns ? [...parts, {}] : parts;
}

/** For a procedure's entry, or for one of its exits. */
export function procedureHeading(inventory: Inventory, procedure: Procedure, exit?: Alternative): Heading {
  const { code } = procedure;
  const parts = partsOf(inventory, code, exit);
  const whole = { words: describeEvent(inventory, code, [], exit), parts: parts.length };
  const own = parts.find((part) => part.procedure === procedure && part.exit === exit);
  if (!own || parts.length === 1) return { words: whole.words };
  const given = methodsGiven(procedure);
  const form = formOf(own, parts, (other) =>
    other.procedure ? areAlike(inventory, given, methodsGiven(other.procedure)) : true,
  );
  return { words: describeEvent(inventory, code, given, exit) + form, whole };
}
