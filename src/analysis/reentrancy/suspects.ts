import type { Bounds } from '../../core/bounds.js';
import { remembered } from '../../core/table.js';
import type { Term } from '../../core/term.js';
import { mentions } from '../../core/type.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Configuration } from '../../machine/configuration.js';
import { IllegalMove } from '../../machine/symval.js';
import { type Cell, type Closure, typeOfMethod } from '../../machine/value.js';
import type { SolverServices } from '../../solver/services.js';
import { closureOf } from '../flow/graph.js';
import { storesCells } from '../flow/stored-cells.js';
import { FlowSummary, hasHandedBack } from '../flow/summary.js';
import { anyStateSolver } from './any-solver.js';
import { anyStart } from './any-start.js';
import { entangled } from './apart.js';
import { hasEffectsFirst } from './effects-first.js';
import { bitsOf, everything, type Footprint, union } from './footprint.js';
import { immovables } from './movers.js';
import { Pieces, Unprovable } from './pieces.js';
import { effectsOf } from './relevance.js';
import { rulesOf } from './rules.js';
import { isAllowed, siteAt, sitesOf } from './sites.js';
import { type Strand, strandAt } from './strand.js';
import { type Access, type RoughCallbacks, Survey } from './survey.js';
import { assuming, lastingTotals, type Total } from './totals.js';

// Which methods are clean whatever came before, so that no play that ends with a call of theirs need be tried.
//
// A method is *whole* if its nested calls can be moved out (movers.ts), and all that can enter it are whole. Then any call
// of it, with all that is nested in it, does what some order of those calls does. That is by induction on the depth:
// first put an order in the place of each nested call, and then move those out. A method is also clean, as an outermost
// call, if nothing can enter it.
//
// All this takes the globals to be the whole state, and the public methods to be all that O can call. So a library
// that shares or stores a cell, gives out a method or compares methods gets no such help.

/** The turns of P's that one method's survey, or its movers, may take. */
const mostTurns = 100_000;

/** Each part is left out where it could not be worked out. */
interface Study {
  readonly survey?: Survey;
  /** The methods that could not be moved out. */
  readonly stuck?: ReadonlySet<Closure>;
}

const cleared: Study = { stuck: new Set() };

export class Suspects {
  /** P's calls to O that have no comment to allow re-entrancy, in the order of the source. */
  readonly sites: readonly Term[];
  private readonly closed = new Set<Term>();
  private readonly callers: ReadonlySet<Closure['lambda']>;
  private readonly studies = new Map<Closure, Study>();
  private readonly roughStudies = new Map<Closure, Study>();
  private readonly rough: RoughCallbacks = new Map();
  private readonly effects = new Map<Closure, Footprint>();
  private readonly access: Access;
  private readonly usesProofs: boolean;
  private anyStart: Strand | undefined;
  private totals: readonly Total[] = [];
  private hasSoughtTotals = false;
  private readonly hasEffectsFirst = remembered(({ lambda }: Closure): boolean => {
    const { build } = this.start;
    return this.usesProofs && hasEffectsFirst(lambda, build, rulesOf(build.program));
  });

  /** Without `usesProofs`, every method that may call O is a suspect. */
  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    private readonly services: SolverServices,
    usesProofs = true,
  ) {
    const { program, publics } = start.build;
    const { flow } = FlowSummary.of(start);
    const { views, asides, firstMove } = rulesOf(program);
    const callers = closureOf(
      flow.callsOut.map(({ code }) => code),
      (code) => code.callers,
    );
    this.callers = new Set([...callers].map(({ lambda }) => lambda));
    this.sites = sitesOf(flow, program);
    this.access = {
      publics: publics.filter((method) => !views.has(method) && method !== firstMove),
      asides,
      isClosed: (at) => this.isClosed(at),
    };
    const sharesCells = [...start.build.interface.values()].some((method) => mentions(typeOfMethod(method), 'ref'));
    const isFirstOrder =
      flow.exits.size === 0 && !sharesCells && !flow.features.comparesMethods && !hasHandedBack(start);
    this.usesProofs = usesProofs && isFirstOrder && !storesCells(flow);
  }

  /** Whether the transaction that is judged may not be re-entered at the callback in which O has control. */
  isClosed(at: Configuration): boolean {
    return this.closed.has(siteAt(at)) || isAllowed(at);
  }

  /** Once a call of P's is known to fail, the others are judged without it. */
  close(site: Term): void {
    this.closed.add(site);
    this.forget(({ survey }) => survey?.isDoor(site) ?? true);
  }

  private forget(isOutdated: (study: Study) => boolean): void {
    for (const studies of [this.studies, this.roughStudies])
      for (const [method, study] of studies) if (isOutdated(study)) studies.delete(method);
  }

  /** Looks for totals that may clear some suspects, once. True if it has found any. */
  lookHarder(): boolean {
    if (this.hasSoughtTotals) return false;
    const { publics, asides } = this.access;
    const guesses = this.guessTotals();
    const seek = (pieces: Pieces, start: Strand): Total[] =>
      lastingTotals(pieces, start, [...publics, ...asides], guesses);
    this.totals = (guesses.length > 0 && this.attempt(publics[0] as Closure, seek)) || [];
    this.hasSoughtTotals = true;
    if (this.totals.length === 0) return false;
    this.forget(({ stuck }) => stuck?.size !== 0);
    return true;
  }

  /** A map that both a method and one that is stuck in it change, and a global that changes only along with it. */
  private guessTotals(): Total[] {
    const { outcome } = rulesOf(this.start.build.program);
    const changes = (method: Closure, cell: Cell): boolean => (this.effectsOf(method).writes & bitsOf([cell])) !== 0n;
    const pairs = [...this.studies].flatMap(([method, { stuck = [] }]) => [...stuck].map((nested) => [method, nested]));
    const maps = outcome.filter(
      (cell) => cell.content.kind === 'map' && pairs.some((pair) => pair.every((method) => changes(method, cell))),
    );
    return maps.flatMap((map) =>
      outcome.flatMap((total) => {
        const writers =
          total.content.kind === 'int' ? this.access.publics.filter((method) => changes(method, total)) : [];
        return writers.length > 0 && writers.every((method) => changes(method, map)) ? [{ map, total }] : [];
      }),
    );
  }

  /** The methods that have callbacks, and that a rough study can be made of. */
  callersOut(): Closure[] {
    return this.usesProofs ? this.access.publics.filter((method) => this.mayCallOut(method)) : [];
  }

  /** The methods that can enter one of those, unless a rough study clears it. */
  roughEntrants(method: Closure): readonly Closure[] {
    const { survey, stuck } = this.roughStudyOf(method);
    if (stuck?.size === 0) return [];
    return survey ? [...survey.entrants] : this.access.publics;
  }

  /** As an outermost call. */
  isSuspect(method: Closure): boolean {
    if (!this.mayCallOut(method) || this.closed.size === this.sites.length) return false;
    if (this.surveyOf(method)?.entrants.size === 0) return false;
    return [...this.beneath(method)].some((each) => this.stuckIn(each)?.size !== 0);
  }

  /** Whether a call of `nested` is the likeliest to show something, in a callback of `method`. */
  isLikely(method: Closure, nested: Closure): boolean {
    const stuck = this.stuckIn(method);
    if (stuck?.has(nested)) return true;
    const isOfNoHelp = !stuck || this.access.asides.some((each) => stuck.has(each));
    return isOfNoHelp && (this.surveyOf(method)?.entrants.has(nested) ?? true);
  }

  /** Whether a suspect is so for its own callbacks, and not only for those of a call that may be nested in it. */
  isPrime(method: Closure): boolean {
    return this.isSuspect(method) && this.stuckIn(method)?.size !== 0;
  }

  /** With `withLikely`, those of its likely nested calls too. Where they cannot be listed, they are taken to be all. */
  effectsOf(method: Closure, withLikely = false): Footprint {
    const own =
      this.effects.get(method) ??
      this.attempt(method, (pieces, start) => effectsOf(pieces, start, method)) ??
      everything;
    this.effects.set(method, own);
    const likely = withLikely ? this.access.publics.filter((nested) => this.isLikely(method, nested)) : [];
    return union([own, ...likely.map((nested) => this.effectsOf(nested))]);
  }

  /** The calls of P's at which a transaction of a suspect's may be re-entered. */
  openSites(): Term[] {
    const open = this.sites.filter((site) => !this.closed.has(site));
    if (!this.usesProofs) return open;
    const suspects = this.start.build.publics.filter((method) => this.isSuspect(method));
    const surveys = suspects.flatMap((method) => [...this.beneath(method)]).map((method) => this.surveyOf(method));
    return open.filter((site) => surveys.some((survey) => survey?.isDoor(site) ?? true));
  }

  private mayCallOut(method: Closure): boolean {
    return this.callers.has(method.lambda) && !rulesOf(this.start.build.program).views.has(method);
  }

  /** A method, and those that may be nested in it at any depth and have callbacks. */
  private beneath(method: Closure): Set<Closure> {
    return closureOf([method], (each) =>
      [...(this.surveyOf(each)?.entrants ?? this.access.publics)].filter((one) => this.mayCallOut(one)),
    );
  }

  private surveyOf(method: Closure): Survey | undefined {
    return this.studyOf(method).survey;
  }

  private stuckIn(method: Closure): ReadonlySet<Closure> | undefined {
    return this.studyOf(method).stuck;
  }

  /** A rough survey clears most methods. */
  private studyOf(method: Closure): Study {
    const known = this.studies.get(method);
    if (known) return known;
    const rough = method === rulesOf(this.start.build.program).firstMove ? undefined : this.roughStudyOf(method);
    const exact = rough?.stuck?.size === 0 ? undefined : this.study(method);
    const study = (exact?.survey ? exact : rough) ?? {};
    this.studies.set(method, study);
    return study;
  }

  private roughStudyOf(method: Closure): Study {
    const known = this.roughStudies.get(method);
    if (known) return known;
    const study = this.roughStudy(method);
    this.roughStudies.set(method, study);
    return study;
  }

  /** A survey also tells which calls of P's are safe, so the code alone decides only where it clears all, or must. */
  private roughStudy(method: Closure): Study {
    if ([method, ...this.callersOut()].every(this.hasEffectsFirst)) return cleared;
    const study = this.study(method, this.rough);
    if (study.stuck) return study;
    return this.hasEffectsFirst(method) ? cleared : (this.studyByFootprints(method) ?? study);
  }

  private studyByFootprints(method: Closure): Study | undefined {
    return this.attempt(method, (pieces, start) => {
      const survey = new Survey(pieces, this.access, start, method, { rough: this.rough, passesLoops: true });
      return { survey, stuck: entangled(survey, pieces.rules.state) };
    });
  }

  private study(method: Closure, rough?: RoughCallbacks): Study {
    const survey = this.attempt(method, (pieces, start) => new Survey(pieces, this.access, start, method, { rough }));
    if (!survey || survey.undoesCallbacks) return { survey };
    return {
      survey,
      stuck: this.attempt(method, (pieces, start) =>
        immovables(pieces, survey, start, method, { totals: this.totals, stopsAtFirst: Boolean(rough) }),
      ),
    };
  }

  private attempt<Result>(method: Closure, work: (pieces: Pieces, start: Strand) => Result): Result | undefined {
    if (!this.usesProofs) return undefined;
    const { program } = this.start.build;
    let left = mostTurns;
    const checkTime = (): void => {
      this.services.checkTime();
      if (left-- === 0) throw new Unprovable();
    };
    const services = { ...this.services, checkTime, solver: anyStateSolver(this.services.solver) };
    try {
      const pieces = new Pieces(this.bounds, rulesOf(program), services);
      if (method === pieces.rules.firstMove) return work(pieces, strandAt(initialConfiguration(program)));
      this.anyStart ??= anyStart(program, pieces);
      return work(pieces, assuming(this.totals, this.anyStart));
    } catch (thrown) {
      if (thrown instanceof Unprovable || thrown instanceof IllegalMove) return undefined;
      throw thrown;
    }
  }
}
