import type { ReactElement } from 'react';
import { placeOf } from '../../debugger/describe/explain.js';
import { type Call, callsOf } from '../../debugger/describe/stack.js';
import type { Variable } from '../../front-end/front-end.js';
import { showValue, variablesAt } from '../../front-end/show.js';
import type { Configuration } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { cached } from '../cached.js';
import { Pane } from '../components/pane.js';
import { dim, joined, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';
import { playerMark } from './phrases.js';
import { currentPlace, headOf } from './places.js';
import { methodDetails, quoted, valueDetails } from './value-details.js';

export function StackPane({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Stack" layout={layout} />;
}

/** A call, or one of its variables. */
interface StackItem {
  readonly call: Call;
  readonly isTop: boolean;
  readonly variable?: Variable;
}

/** Below this many calls, a frame's variables are left to its details. */
const mostUnfolded = 100;

/** What a call has in scope, but for units, and for its parameter and its own name, which its heading shows. */
function variablesOf({ method, site }: Call, at: Configuration): Variable[] {
  if (method?.kind === 'abstract') return [];
  const { parameter, self } = method?.lambda ?? {};
  return variablesAt(site, at).filter(
    ({ binder, value }) => binder !== parameter && binder !== self && value.kind !== 'unit',
  );
}

const itemsOf = cached((at: Configuration): StackItem[] =>
  callsOf(at).flatMap((call, index) => {
    const heading = { call, isTop: index === 0 };
    return index < mostUnfolded
      ? [heading, ...variablesOf(call, at).map((variable) => ({ ...heading, variable }))]
      : heading;
  }),
);

export function stackListing(scene: Scene): PaneListing {
  const items = itemsOf(scene.at);
  const row = (index: number): PaneRow => {
    const { call, isTop, variable } = items[index] as StackItem;
    const { site } = call;
    const place = isTop ? currentPlace(scene.at) : site && headOf(site.term, scene.session.program);
    return { ...(variable ? variableRow(variable, scene) : callRow(call, isTop, scene)), site, place };
  };
  const remarks = items.length === 0 ? [dim('No call is open.')] : [];
  return { length: items.length, row, anchor: 0, remarks };
}

function variableRow({ name, value }: Variable, scene: Scene): PaneRow {
  return {
    gutter: line('    '),
    text: line(`${name} = ${showValue(value, scene.at, scene.style)}`),
    details: () => valueDetails(name, value, scene),
  };
}

function callRow(call: Call, isTop: boolean, scene: Scene): PaneRow {
  const { player, method, argument, site, reentrant } = call;
  const { at, style } = scene;
  const value = argument && showValue(argument, at, style);
  const parameter = method?.kind === 'closure' ? method.lambda.parameter.name : undefined;
  const given = argument?.kind !== 'unit' && (parameter === undefined ? `(${value})` : `  ${parameter} = ${value}`);
  const isClients = method?.kind === 'abstract';
  const waits = isClients ? 'P waits at' : 'waits at';
  const place = site && (isClients || !isTop) ? placeOf(site.term, scene.session.program) : undefined;
  const note = (mark: string, where: string | undefined): StyledLine =>
    joined([reentrant && toned('doubt', mark), place && dim(where)], ' ');
  return {
    gutter: line(playerMark(player), ' '),
    text: method ? line(nameOf(method, at), given) : line('main'),
    notes: [note('re-entrant', `${waits} ${place}`), note('↻', `${waits} ${place}`), note('↻', place)],
    details: () => callDetails(call, scene),
  };
}

function callDetails(call: Call, scene: Scene): StyledLine[] {
  const { method, argument, site } = call;
  const variables = variablesOf(call, scene.at).flatMap(({ name, value }) =>
    valueDetails(name, value, scene).slice(0, 1),
  );
  const place = site && headOf(site.term, scene.session.program);
  return [
    ...(place ? quoted(method?.kind === 'abstract' ? 'P waits at' : 'stands at', place, place) : []),
    ...variables,
    ...(argument ? valueDetails('argument', argument, scene) : []),
    ...(method ? [[], ...methodDetails(method, scene)] : []),
  ];
}
