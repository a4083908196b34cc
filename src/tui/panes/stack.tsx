import type { ReactElement } from 'react';
import type { Binder } from '../../core/term.js';
import { plural } from '../../core/text.js';
import { placeOf } from '../../debugger/describe/explain.js';
import { type Call, callsOf, titleOf } from '../../debugger/describe/stack.js';
import type { Variable } from '../../front-end/front-end.js';
import { showValue, variablesAt } from '../../front-end/show.js';
import type { SourceView } from '../../front-end/source-view.js';
import type { Configuration } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { cached } from '../cached.js';
import { Pane } from '../components/pane.js';
import { countHidden } from '../drawing/listing.js';
import { dim, joined, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';
import { canUnfold, type Foldable, foldableRow, type Item, itemRow, itemsUnder } from './item-rows.js';
import { playerMark } from './phrases.js';
import { currentPlace, headOf } from './places.js';
import { methodDetails, quoted, valueDetails } from './value-details.js';

export function StackPane({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Stack" layout={layout} />;
}

/** A call, one of its variables, or an item of one. */
interface StackItem {
  readonly call: Call;
  /** How many calls are open inside this one. */
  readonly depth: number;
  readonly variable: Variable | undefined;
  readonly part?: Item;
  /** Its place among all the items. */
  readonly index: number;
}

/** Below this many calls, a frame's variables are left to its details. */
const mostUnfolded = 100;

/** What a call has in scope, but for units, and for its own name and its parameters, which its heading shows unless they unfold. */
function variablesOf({ method, site }: Call, scene: Scene): Variable[] {
  if (method?.kind === 'abstract') return [];
  const { parameter, self } = method?.lambda ?? {};
  return variablesAt(site, scene.at).filter(
    ({ binder, value, role }) =>
      ((binder !== parameter && role !== 'parameter') || canUnfold(value, scene)) &&
      binder !== self &&
      value.kind !== 'unit',
  );
}

function foldedItemsOf(scene: Scene): StackItem[] {
  const { at, sourceView } = scene;
  const items: StackItem[] = [];
  for (const [depth, call] of callsOf(at).entries()) {
    if (sourceView && call.method && !sourceView.routine(call.method)) continue;
    const variables = depth < mostUnfolded ? variablesOf(call, scene) : [];
    for (const variable of [undefined, ...variables]) items.push({ call, depth, variable, index: items.length });
  }
  return items;
}

/** A deep stack takes a while to list, and most keys leave it as it is. */
const listed = cached((_at: Configuration) => new Map<SourceView | undefined, StackItem[]>());

const itemsOf = cached((scene: Scene): StackItem[] => {
  const folded = listed(scene.at).get(scene.sourceView) ?? foldedItemsOf(scene);
  listed(scene.at).set(scene.sourceView, folded);
  if (scene.view.opened.size === 0) return folded;
  const partsOf = ({ variable }: StackItem): Item[] => (variable ? itemsUnder(foldableOf(variable), scene) : []);
  return folded
    .flatMap((item) => [item, ...partsOf(item).map((part) => ({ ...item, part }))])
    .map((item, index) => ({ ...item, index }));
});

function foldableOf({ binder, name, value }: Variable): Foldable {
  return { id: `variable ${binder.id} ${name}`, value };
}

export function stackListing(scene: Scene): PaneListing {
  const items = itemsOf(scene);
  const abridged = (height: number): PaneListing => listingOfItems(framesFirst(items, height), scene);
  return { ...listingOfItems(items, scene), abridged };
}

/** Every call, and the innermost variables in the lines that the calls leave. */
function framesFirst(items: readonly StackItem[], height: number): StackItem[] {
  const variables = items.filter(({ variable }) => variable);
  const spare = Math.max(0, height - (items.length - variables.length));
  const kept = new Set(variables.slice(0, spare));
  return items.filter((item) => !item.variable || kept.has(item));
}

function listingOfItems(items: readonly StackItem[], scene: Scene): PaneListing {
  const row = (position: number): PaneRow => {
    const { call, depth, variable, part, index } = items[position] as StackItem;
    const { site } = call;
    const isTop = depth === itemsOf(scene)[0]?.depth;
    const place = isTop ? currentPlace(scene.at) : site && headOf(site.term, scene.session.program);
    const binder = variable?.binder ?? firstParameterOf(call, scene);
    const subject = binder && ({ kind: 'variable', binder, depth } as const);
    return {
      ...(variable ? variableRow(variable, part, scene) : callRow(call, isTop, scene)),
      site,
      place,
      call,
      index,
      subject,
    };
  };
  return {
    length: items.length,
    row,
    anchor: 0,
    remarks: items.length === 0 ? [dim('No call is open.')] : [],
    describeHidden: (first, last) => describeHidden(items[first], items[last], last - first + 1, itemsOf(scene)),
  };
}

function parametersOf({ site }: Call, { at }: Scene): Variable[] {
  return variablesAt(site, at).filter(({ role }) => role === 'parameter');
}

function firstParameterOf(call: Call, scene: Scene): Binder | undefined {
  if (call.method?.kind !== 'closure') return undefined;
  return scene.sourceView ? parametersOf(call, scene)[0]?.binder : call.method.lambda.parameter;
}

/** Counts the frames whose headings are out of sight, or if there are none, the variables. */
function describeHidden(
  first: StackItem | undefined,
  last: StackItem | undefined,
  inSight: number,
  all: readonly StackItem[],
): string {
  if (!first || !last) return '';
  const above = first.variable ? first.depth + 1 : first.depth;
  const below = (all.at(-1)?.depth ?? 0) - last.depth;
  if (above + below > 0) return `${countHidden(above, below)} more ${above + below === 1 ? 'frame' : 'frames'}`;
  return all.length > inSight ? plural(all.length - inSight, 'more variable') : '';
}

function variableRow(variable: Variable, part: Item | undefined, scene: Scene): PaneRow {
  const { name, value } = variable;
  return {
    gutter: line('    '),
    ...(part ? itemRow(part, scene) : foldableRow(name, foldableOf(variable), false, scene)),
    details: () => valueDetails(part?.label ?? name, part?.value ?? value, scene),
  };
}

function headingOf(call: Call, scene: Scene): StyledLine {
  const { method, argument, site } = call;
  const { at, style, sourceView } = scene;
  if (!method) return line(call.isCheck ? 'invariant' : 'main');
  if (sourceView && method.kind === 'abstract' && site) return line(sourceView.callee(site.term));
  if (sourceView) {
    const given = parametersOf(call, scene).map(
      ({ name, value }) => `${name}: ${canUnfold(value, scene) ? '…' : showValue(value, at, style)}`,
    );
    return line(`${titleOf(method, at)}(${given.join(', ')})`);
  }
  const value = argument && showValue(argument, at, style);
  const parameter = method.kind === 'closure' ? method.lambda.parameter : undefined;
  // The names in a tuple have rows of their own.
  const isShown =
    argument?.kind !== 'unit' && !parameter?.parts && !(parameter && argument && canUnfold(argument, scene));
  const given = isShown && (parameter ? `  ${parameter.name} = ${value}` : `(${value})`);
  return line(nameOf(method, at), given);
}

function callRow(call: Call, isTop: boolean, scene: Scene): PaneRow {
  const { player, method, site, reentrant } = call;
  const isClients = method?.kind === 'abstract';
  const waits = isClients ? 'P waits at' : 'waits at';
  const place =
    site && (isClients || !isTop) ? placeOf(site.term, scene.session.program).replace(/.*\//, '') : undefined;
  const note = (mark: string, where: string | undefined): StyledLine =>
    joined([reentrant && toned('doubt', mark), place && dim(where)], ' ');
  return {
    gutter: line(playerMark(player), ' '),
    text: headingOf(call, scene),
    notes: [note('re-entrant', `${waits} ${place}`), note('↻', `${waits} ${place}`), note('↻', place)],
    details: () => callDetails(call, scene),
  };
}

function callDetails(call: Call, scene: Scene): StyledLine[] {
  const { method, argument, site } = call;
  const variables = [
    ...(method?.kind === 'closure' ? parametersOf(call, scene).filter(({ value }) => !canUnfold(value, scene)) : []),
    ...variablesOf(call, scene),
  ].flatMap(({ name, value }) => valueDetails(name, value, scene).slice(0, 1));
  const place = site && headOf(site.term, scene.session.program);
  return [
    ...(place ? quoted(method?.kind === 'abstract' ? 'P waits at' : 'stands at', place, place) : []),
    ...variables,
    ...(argument && !scene.sourceView ? valueDetails('argument', argument, scene) : []),
    ...(method ? [[], ...methodDetails(method, scene)] : []),
  ];
}
