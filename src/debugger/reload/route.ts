import type { Model } from '../../arithmetic/model.js';
import { lengthOf } from '../../core/chain.js';
import { InputError } from '../../core/diagnostic.js';
import type { Program } from '../../core/program.js';
import type { Replayed } from '../../engine/jobs.js';
import { initialConfiguration } from '../../machine/build.js';
import type { ChosenMove, Configuration } from '../../machine/configuration.js';
import { invariantsDue } from '../../machine/invariants.js';
import { follow, type Path, pathTo } from '../../machine/path.js';
import { fresh } from '../../machine/symval.js';
import { Interrupted } from '../../solver/solver.js';
import { replayOn, traceTo } from '../actions/replaying.js';
import { graft } from '../state/graft.js';
import type { Session } from '../state/session.js';
import type { TreeNode } from '../state/tree.js';
import { type Landmark, landmarkOf, lookOutFor } from './landmark.js';

/** A path, written down so that it can be played on any version of the program. */
export interface Route {
  /** Undefined for a linked run, which has only one way to go. */
  readonly trace: string | undefined;
  /** A trace calls each symbol `x1`, so the user's labels for each of O's moves go beside it. */
  readonly labels: readonly ChosenMove['labels'][];
  /** For a linked run that ends in the check of an invariant: the path, which says which check and by which sides. */
  readonly checked?: Path;
  readonly end: Landmark;
  readonly steps: number;
  readonly fails: boolean;
}

/** What became of a route in an edited program. */
export interface Landing {
  readonly route: Route;
  /** As far as it fits. */
  readonly end: TreeNode;
  readonly model: Model | undefined;
  /** Why the rest is set aside, if it is. It goes on a sentence that begins "The path". */
  readonly misfit: string | undefined;
}

type Fit = Pick<Landing, 'model' | 'misfit'> & { readonly path: Path };

const noMoves: Path = { choices: [], refusals: [], assumptions: [], steps: 0 };

export async function routeTo(end: TreeNode, session: Session, signal: AbortSignal): Promise<Route> {
  const { configuration } = end;
  const trace = session.program.client ? undefined : await traceTo(end, session, signal);
  const fails = session.endingAt(end)?.kind === 'fails';
  const path = pathTo(configuration);
  const labels = path.choices.map((choice) => choice.labels);
  const checked = trace === undefined && path.check ? path : undefined;
  return {
    trace: trace && stoppedAt(configuration, trace),
    labels,
    checked,
    end: landmarkOf(configuration),
    steps: configuration.steps,
    fails,
  };
}

/** Replay would leave a play at an invariant that it breaks on the way, unless the trace says where it stops. */
function stoppedAt({ control, build }: Configuration, trace: string): string {
  return control.kind === 'opponent' && build.invariants.length > 0 ? `${trace}steps 0\n` : trace;
}

/** Adds as much of a route as fits to the tree of an edited program. `onNode` is told of each node on the way. */
export async function land(
  route: Route,
  root: TreeNode,
  session: Session,
  signal: AbortSignal,
  onNode?: (node: TreeNode) => void,
): Promise<Landing> {
  const { path, model, misfit } = await fit(route, root.configuration.build.program, session, signal);
  const isAtEnd = lookOutFor(route.end);
  const choices = path.choices.map((choice, at) => ({ ...choice, labels: route.labels[at] }));
  const end = await graft(root, { ...path, choices }, signal, (node) => {
    onNode?.(node);
    return isAtEnd(node);
  });
  return { route, end, model, misfit };
}

/** Edited code may need more rules to get as far, but a run that never ends must still be left. */
function withRoomToSpare(steps: number): number {
  return 2 * steps + 10_000;
}

async function fit(route: Route, program: Program, session: Session, signal: AbortSignal): Promise<Fit> {
  if (route.trace === undefined) {
    return { path: linkedPath(route, program), model: undefined, misfit: undefined };
  }
  const play = async (text: string): Promise<Fit> => {
    const replayed = await replayOn(session, program, { name: 'path', text }, signal);
    return { path: replayed.path, model: replayed.model, misfit: misfitOf(replayed) };
  };
  const text = route.trace.replace(/\nsteps \d+\n$/, `\nsteps ${withRoomToSpare(route.end.steps)}\n`);
  // A trace with no numbers lists its sides, and in edited code those may belong to other branches.
  const withoutSides = text.replace(/^sides .*\n/m, '');
  try {
    const first = await play(text);
    return first.misfit === undefined || withoutSides === text ? first : await play(withoutSides);
  } catch (thrown) {
    if (!(thrown instanceof InputError || thrown instanceof Interrupted)) throw thrown;
    return { path: noMoves, model: undefined, misfit: `cannot be replayed: ${thrown.message.replace(/\.$/, '')}.` };
  }
}

/** The one run, and then the same check after as many moves, if it is still due there. */
function linkedPath({ checked, steps, end }: Route, program: Program): Path {
  const path = { ...noMoves, steps: withRoomToSpare(steps) };
  const check = checked?.check;
  if (!check) return path;
  const start = initialConfiguration(program);
  let at = start;
  for (const { configuration } of follow(start, path)) {
    if (lengthOf(at.trace) >= end.moves) break;
    at = configuration;
  }
  if (!invariantsDue(at).includes(check.invariant)) return path;
  const refusals = checked.refusals.map((step) => step - check.step + at.steps);
  return { ...path, refusals, check: { invariant: check.invariant, value: fresh, step: at.steps } };
}

function misfitOf({ mismatch, model, doubt }: Replayed): string | undefined {
  if (!mismatch) return doubt !== undefined && !model ? `may not fit: ${doubt}.` : undefined;
  const why = mismatch.diagnostic.message.replace(/^Move \d+: /, '').replace(/^After move \d+: /, 'after it, ');
  return `stops working at move ${mismatch.move}: ${why}`;
}
