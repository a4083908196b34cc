import type { Bounds } from '../../core/bounds.js';
import type { Configuration } from '../../machine/configuration.js';
import type { SliceGame } from '../bounded/breadth-first.js';
import type { Flow } from '../flow/flow.js';
import { closureOf, type FlowNode } from '../flow/graph.js';
import { type Observation, Slice } from '../flow/slice.js';
import { FlowSummary } from '../flow/summary.js';
import type { Destination } from './destination.js';

// `check` leaves out the methods and merges the positions that make no difference to an assertion. A condition on a
// line may look at what no assertion does, such as a counter that is only written, or a variable that is not used
// again. So what it reads is added to the slice, as if the line asserted something of it.

export interface ReachGame {
  readonly game: SliceGame;
  /** Whether each real play has one in this game, so that what is not found in it is not there. */
  readonly isComplete: boolean;
}

/** The games in which to look for the destination, the smallest first. */
export function gamesFor(destination: Destination, start: Configuration, bounds: Bounds): ReachGame[] {
  const summary = FlowSummary.of(start);
  const { flow } = summary;
  const observation = observationOf(destination, flow, start);
  const gameOn = (slice: Slice, ignoresL: boolean, isComplete: boolean): ReachGame => {
    const mergesNothing = destination.usesHistory;
    return {
      game: { slice, publics: summary.publicsOf(slice), bounds, ignoresL, phantoms: [], mergesNothing },
      isComplete,
    };
  };
  const whole = new Slice(flow, flow.entries, false, observation);
  // To leave out calls would renumber the symbols that the condition names.
  if (observation.seesAll) return [gameOn(whole, false, true)];
  const owners = flow.allCodes.filter(({ lambda }) => destination.lambdas.has(lambda));
  const entries = [...closureOf(owners, ({ callers }) => callers)].filter(({ isEntry }) => isEntry);
  const part = new Slice(flow, [...entries, ...summary.pendingAt(start)], false, observation);
  // The calls that a slice leaves out may give O more turns under l, so only the game that ignores l has every play.
  const relaxed = gameOn(part, true, true);
  if (part.entries.size === whole.entries.size) return [relaxed, gameOn(part, false, true)];
  return [relaxed, gameOn(part, false, false), gameOn(whole, false, true)];
}

function observationOf(
  { variables, globals, usesHistory, condition }: Destination,
  flow: Flow,
  { build }: Configuration,
): Observation {
  const contents = [...flow.addresses].filter(([, address]) =>
    globals.includes(build.references[address]?.label ?? ''),
  );
  const binders = new Set([...variables.values()].flat());
  const places = [
    ...contents.map(([place]) => place),
    ...[...binders].flatMap((binder) => flow.places.get(binder) ?? []),
  ];
  const namesMethod = contents.length < globals.length;
  const seesAll =
    usesHistory ||
    condition?.typing !== undefined ||
    namesMethod ||
    !places.every((place) => isPlainInteger(place, flow));
  return {
    places: seesAll ? [...flow.addresses.keys(), ...[...flow.places.values()].flat()] : places,
    variables,
    seesAll,
  };
}

/** Through a method or a cell the condition could reach any value, and a reference that O knows can change at any move. */
function isPlainInteger(place: FlowNode, { exits }: Flow): boolean {
  const isDisclosed = [...exits.keys()].some((shape) => shape.kind === 'cell' && shape.content === place);
  return !isDisclosed && [...place.shapes].every(({ kind }) => kind === 'int' || kind === 'unit');
}
