import { lengthOf } from '../../core/chain.js';
import type { Program } from '../../core/program.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Session } from '../state/session.js';
import { rootOf, type TreeNode } from '../state/tree.js';
import { type Landmark, landmarkOf, lookOutFor } from './landmark.js';
import { type Landing, land, type Route, routeTo } from './route.js';

/** One path of the old tree. `wasSetAside` if the last reload found that it did not fit. */
interface Departure {
  readonly route: Route;
  readonly end: TreeNode;
  readonly wasSetAside: boolean;
}

export interface CarriedPath {
  readonly departure: Departure;
  readonly landing: Landing;
}

export interface Replanted {
  readonly root: TreeNode;
  readonly paths: readonly CarriedPath[];
  /** The path that the user was on, how far along it they were, and the nearest to that in the new tree. */
  readonly main: CarriedPath;
  readonly position: Landmark;
  readonly shown: TreeNode;
}

/** Grows a tree for an edited program from each path of the session's. The session is left as it is. */
export async function replant(session: Session, program: Program, signal: AbortSignal): Promise<Replanted> {
  const { current, lastReload } = session;
  const root = rootOf(initialConfiguration(program));
  const position = lastReload?.positionAt(current) ?? landmarkOf(current.configuration);
  const isAtPosition = lookOutFor(position);
  let shown: TreeNode | undefined;
  const notePosition = (node: TreeNode): void => {
    if (shown || !isAtPosition(node)) return;
    // Where the code now makes its next move sooner, the user is left just before that move.
    shown = lengthOf(node.configuration.trace) > position.moves ? node.parent : node;
  };
  const departures = await departuresOf(session, signal);
  const followed = followedAmong(departures, session);
  const paths: CarriedPath[] = [];
  for (const departure of departures) {
    const onNode = departure === followed ? notePosition : undefined;
    paths.push({ departure, landing: await land(departure.route, root, session, signal, onNode) });
  }
  const main = paths.find(({ departure }) => departure === followed);
  if (!main) throw new Error('the present path is not in the tree');
  return { root, paths, main, position, shown: shown ?? main.landing.end };
}

/** The routes of the last reload, and then each path that was played since. */
async function departuresOf(session: Session, signal: AbortSignal): Promise<Departure[]> {
  const kept = session.lastReload?.worthKeeping ?? [];
  const departures = kept.map(({ route, end, misfit }) => ({ route, end, wasSetAside: misfit !== undefined }));
  const known = new Set(kept.map(({ end }) => end));
  for (const end of session.root.leaves()) {
    if (!known.has(end)) departures.push({ route: await routeTo(end, session, signal), end, wasSetAside: false });
  }
  return departures;
}

function followedAmong(departures: readonly Departure[], { current, lastReload }: Session): Departure | undefined {
  const followed = lastReload?.landingThrough(current)?.route;
  const farEnd = current.farEnd();
  return departures.find(({ route, end }) => (followed ? route === followed : end === farEnd));
}
