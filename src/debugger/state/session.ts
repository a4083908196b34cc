import type { Outlook } from '../../analysis/outlook.js';
import type { Reentry } from '../../analysis/reentrancy/finding.js';
import type { AssertionReport, Progress, Report } from '../../analysis/report/report.js';
import type { Model } from '../../arithmetic/model.js';
import type { Bounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import { type Diagnostic, InputError } from '../../core/diagnostic.js';
import type { Program } from '../../core/program.js';
import { FileError } from '../../files/file-error.js';
import { initialConfiguration } from '../../machine/build.js';
import { checkIn } from '../../machine/invariants.js';
import { IllegalMove } from '../../machine/symval.js';
import { Interrupted } from '../../solver/solver.js';
import type { LastReload } from '../reload/last-reload.js';
import { Breakpoints } from './breakpoints.js';
import { Checks } from './checks.js';
import { type Choice, choicesAt } from './choices.js';
import { endingAt, type PathEnding } from './ending.js';
import { type Engines, unlessStopped } from './engines.js';
import { Hints } from './hints.js';
import { RealRuns } from './real-runs.js';
import { reentryAt } from './reentry.js';
import { SatCache } from './sat-cache.js';
import type { StepContext } from './stepping.js';
import { rootOf, type TreeNode } from './tree.js';

/** Why a command cannot act. The message is for the user. */
export class Refusal extends Error {}

/** One thing that the user asks for. It may wait for the solver, and gives up when the signal says so. */
export type Action = (session: Session, signal: AbortSignal) => void | Promise<void>;

/** Waits for an engine's work, and gives up with a `Refusal` as soon as the action is stopped. */
export async function finished<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  const result = await unlessStopped(work, signal, undefined);
  if (result === undefined) throw new Refusal('The search was stopped.');
  return result;
}

export interface Message {
  readonly kind: 'info' | 'refusal';
  readonly text: string;
}

/** The state of one game in the debugger. A view subscribes to it, reads it, and hands it actions. */
export class Session {
  root: TreeNode;
  current: TreeNode;
  /** Where the last action started, to highlight what it changed. */
  previous: TreeNode | undefined;
  choices: readonly Choice[] = [];
  /** The choice that the user has moved to, or made here before. */
  picked: number | undefined;
  message: Message | undefined;
  /** Names the long action that is under way. Any new action stops it. */
  activity: 'searching' | 'playing' | undefined;
  /** While it is searching: for what, and how many moves ahead it has found nothing. */
  search: { readonly goal: string; readonly moves: number } | undefined;
  /** The result of `check` at the present bounds, and the counterexample that was last shown. */
  checked: { readonly report: Report; index: number | undefined } | undefined;
  /** What `prove` has found, by position, and the proof that is under way. */
  readonly verdicts = new Map<string, AssertionReport>();
  proving: AbortController | undefined;
  warnings: readonly Diagnostic[] = [];
  /** What the last action needs to be told before it goes on. */
  question: { readonly text: string; readonly yes: Action } | undefined;
  satCache: SatCache;
  checks: Checks;
  readonly realRuns: RealRuns;
  lastReload: LastReload | undefined;
  /** How many times the game has jumped to a play that was found or loaded. */
  playsShown = 0;
  readonly breakpoints = new Breakpoints();
  /** Grows at each change, for `useSyncExternalStore`. */
  version = 0;
  /** Told of a bug of ours, whether in an action or in the background. */
  onCrash: (thrown: unknown) => void = (thrown) => {
    throw thrown;
  };

  /** Where the action that is under way started. */
  private origin: TreeNode | undefined;
  private hints: Hints;
  private queue: Promise<void> = Promise.resolve();
  private running = new AbortController();
  private readonly listeners = new Set<() => void>();

  constructor(
    public program: Program,
    public bounds: Bounds,
    readonly engines: Engines,
    public showsHints = true,
  ) {
    this.root = rootOf(initialConfiguration(program));
    this.current = this.root;
    this.satCache = this.makeSatCache();
    this.checks = this.makeChecks();
    this.realRuns = new RealRuns(engines.search, this.changed, (thrown) => this.onCrash(thrown));
    this.hints = new Hints(engines.search, bounds, this.changed);
    this.choices = choicesAt(this.root, bounds);
  }

  /** Until one is picked, the first choice that is not known to be impossible. */
  get selected(): number {
    const isPossible = ({ node }: Choice): boolean => this.satCache.peek(node.configuration)?.status !== 'unsat';
    return this.picked ?? Math.max(0, this.choices.findIndex(isPossible));
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  readonly changed = (): void => {
    this.version++;
    for (const listener of this.listeners) listener();
  };

  /** Runs an action after those before it, so that keys typed ahead of the solver keep their order and meaning. */
  do(action: Action): Promise<void> {
    if (this.activity !== undefined) this.stop();
    this.queue = this.queue.then(() => this.perform(action)).catch((thrown: unknown) => this.onCrash(thrown));
    return this.queue;
  }

  /** Stops the action that is under way. */
  stop(): void {
    this.running.abort();
  }

  stopProving(): void {
    this.proving?.abort();
    this.proving = undefined;
  }

  close(): void {
    this.showsHints = false;
    this.stop();
    this.stopProving();
    this.hints.stop();
    for (const engine of Object.values(this.engines)) engine.close();
  }

  /** Starts the background searches for the choices on offer. Call it once the first frame is drawn. */
  refreshHints(): void {
    const wanted = this.showsHints && !this.program.client ? this.choices : [];
    const playable = wanted.filter((choice) =>
      choice.kind === 'move' ? !choice.past : !checkIn(choice.node.configuration),
    );
    this.hints.label(playable.map(({ node }) => node)).catch((thrown: unknown) => this.onCrash(thrown));
  }

  hintFor({ node }: Choice): Outlook | undefined {
    if (node.startsCheck) return this.checks.peek(node);
    if (!this.showsHints) return undefined;
    return checkIn(node.configuration) ? this.checks.peek(node) : this.hints.of(node);
  }

  /** The first of the checks on offer that is known to be able to fail. */
  get brokenCheck(): Choice | undefined {
    return this.choices.find((choice) => choice.kind === 'check' && this.hintFor(choice)?.kind === 'fails');
  }

  endingAt(node: TreeNode): PathEnding | undefined {
    const ending = endingAt(node, this.bounds, this.satCache.peek(node.configuration));
    const isDisputed = ending?.kind === 'fails' && this.realRuns.known(node)?.disagreement !== undefined;
    return isDisputed ? { kind: 'unconfirmed', term: ending.term } : ending;
  }

  /** The transaction that ends at a node, if no order explains it with the numbers on show. */
  reentryAt(node: TreeNode): Reentry | undefined {
    return reentryAt(node, this.modelAt(node));
  }

  /** The far end's model if it has one, so that the numbers stay the same all along a path. Never waits. */
  modelAt(node: TreeNode): Model | undefined {
    const answers = [node.farEnd(), node].map(({ configuration }) => this.satCache.peek(configuration));
    return answers.find((answer) => answer?.status === 'sat')?.model;
  }

  // The rest is for actions.

  stepContext(signal: AbortSignal): StepContext {
    const waitsAt = (node: TreeNode): void => {
      if (node !== this.current) this.moveTo(node);
      this.changed();
    };
    const { bounds, satCache, checks, breakpoints } = this;
    return { bounds, satCache, checks, breakpoints, signal, waitsAt };
  }

  say(text: string | undefined): void {
    this.message = text === undefined ? undefined : { kind: 'info', text };
  }

  /** Marks the action as a long one, and frees the search's thread for it. */
  begin(activity: Session['activity']): void {
    this.activity = activity;
    this.hints.stop();
    this.changed();
  }

  /** Begins a search from `start`, and gives the function that hears of its progress. */
  beginSearch(goal: string, start: TreeNode): (progress: Progress) => void {
    const { signal } = this.running;
    const played = lengthOf(start.configuration.trace);
    this.search = { goal, moves: 0 };
    this.begin('searching');
    return ({ depth }) => {
      // A search that was stopped may take a while to notice.
      if (signal.aborted || !this.search || depth - played <= this.search.moves) return;
      this.search = { goal, moves: depth - played };
      this.changed();
    };
  }

  /** The selection starts on the choice that was made here before, so that going forward replays it. */
  moveTo(place: TreeNode): void {
    const node = place.keep();
    if (node !== this.current) this.previous = this.origin;
    this.current = node;
    this.choices = choicesAt(node, this.bounds);
    const played = this.choices.findIndex((choice) => choice.node === node.latest && !this.hasPassed(choice));
    this.picked = played < 0 ? undefined : played;
  }

  setBounds(bounds: Bounds): void {
    this.bounds = bounds;
    this.checked = undefined;
    this.hints.stop();
    this.checks = this.makeChecks();
    this.hints = new Hints(this.engines.search, bounds, this.changed);
    this.moveTo(this.current);
  }

  /** Takes up the tree of an edited program. */
  restart(root: TreeNode, bounds: Bounds): void {
    this.program = root.configuration.build.program;
    this.stopProving();
    this.verdicts.clear();
    this.root = root;
    this.current = root;
    this.previous = undefined;
    this.origin = undefined;
    this.satCache = this.makeSatCache();
    this.setBounds(bounds);
  }

  /** A check that has passed leads nowhere, so it is not the choice to make again. */
  private hasPassed({ kind, node }: Choice): boolean {
    return kind === 'check' && this.endingAt(node.farEnd())?.kind === 'passed';
  }

  private makeSatCache(): SatCache {
    return new SatCache(this.engines.solver, this.changed, (thrown) => this.onCrash(thrown));
  }

  private makeChecks(): Checks {
    return new Checks(this.satCache, this.bounds, this.changed, (thrown) => this.onCrash(thrown));
  }

  private async perform(action: Action): Promise<void> {
    const { choices, showsHints: showedHints } = this;
    this.origin = this.current;
    this.running = new AbortController();
    this.message = undefined;
    this.question = undefined;
    try {
      await action(this, this.running.signal);
    } catch (thrown) {
      this.message = { kind: 'refusal', text: reasonOf(thrown) };
    }
    if (choices !== this.choices || showedHints !== this.showsHints || this.activity !== undefined) this.refreshHints();
    this.activity = undefined;
    this.search = undefined;
    this.changed();
  }
}

/** What to tell the user. A bug of ours is thrown on. */
export function reasonOf(thrown: unknown): string {
  if (thrown instanceof FileError) return `${thrown.path}: ${thrown.message}`;
  if (thrown instanceof Interrupted) return `There is no answer: ${thrown.message}.`;
  if (thrown instanceof IllegalMove) return `O cannot play that: ${thrown.message}.`;
  if (thrown instanceof Refusal || thrown instanceof InputError) return thrown.message;
  throw thrown;
}
