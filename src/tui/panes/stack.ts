import { placeOf } from '../../debugger/describe/explain.js';
import { type Call, callsOf } from '../../debugger/describe/stack.js';
import type { Variable } from '../../front-end/front-end.js';
import { showValue, variablesAt } from '../../front-end/show.js';
import type { Configuration } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { dim, joined, type Line, line, toned } from '../drawing/text.js';
import { cached, type Entries, type Entry, type Scene } from '../scene.js';
import { playerMark } from './phrases.js';
import { currentPlace, headOf } from './places.js';
import { methodDetails, quoted, valueDetails } from './value-details.js';

/** A call, or one of its variables. */
interface Slot {
  readonly call: Call;
  readonly isTop: boolean;
  readonly binding?: Variable;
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

const slotsOf = cached((at: Configuration): Slot[] =>
  callsOf(at).flatMap((call, index) => {
    const heading = { call, isTop: index === 0 };
    return index < mostUnfolded
      ? [heading, ...variablesOf(call, at).map((binding) => ({ ...heading, binding }))]
      : heading;
  }),
);

export function stackPane(scene: Scene): Entries {
  const slots = slotsOf(scene.at);
  const row = (index: number): Entry => {
    const { call, isTop, binding } = slots[index] as Slot;
    const { site } = call;
    const place = isTop ? currentPlace(scene.at) : site && headOf(site.term, scene.session.program);
    return { ...(binding ? variableRow(binding, scene) : callRow(call, isTop, scene)), site, place };
  };
  const remarks = slots.length === 0 ? [dim('No call is open.')] : [];
  return { title: 'Stack', length: slots.length, row, anchor: 0, remarks };
}

function variableRow({ name, value }: Variable, scene: Scene): Entry {
  return {
    gutter: line('    '),
    text: line(`${name} = ${showValue(value, scene.at, scene.style)}`),
    details: () => valueDetails(name, value, scene),
  };
}

function callRow(call: Call, isTop: boolean, scene: Scene): Entry {
  const { player, method, argument, site, reentrant } = call;
  const { at, style } = scene;
  const value = argument && showValue(argument, at, style);
  const parameter = method?.kind === 'closure' ? method.lambda.parameter.name : undefined;
  const given = argument?.kind !== 'unit' && (parameter === undefined ? `(${value})` : `  ${parameter} = ${value}`);
  const waits = method?.kind === 'abstract' ? 'P waits at' : isTop ? undefined : 'waits at';
  const place = site && waits && placeOf(site.term, scene.session.program);
  const note = (mark: string, where: string | undefined): Line =>
    joined([reentrant && toned('doubt', mark), place && dim(where)], ' ');
  return {
    gutter: line(playerMark(player), ' '),
    text: method ? line(nameOf(method, at), given) : line('main'),
    notes: [note('re-entrant', `${waits} ${place}`), note('↻', `${waits} ${place}`), note('↻', place)],
    details: () => callDetails(call, scene),
  };
}

function callDetails(call: Call, scene: Scene): Line[] {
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
