import type { Model } from '../arithmetic/model.js';
import type { Bounds } from '../core/bounds.js';
import { lengthOf, toArray } from '../core/chain.js';
import { warning } from '../core/diagnostic.js';
import { limits, showCount } from '../core/limits.js';
import type { Program } from '../core/program.js';
import { assertionsOf } from '../core/program.js';
import { isAssertion, isUnsupported, type Term } from '../core/term.js';
import { initialConfiguration } from '../machine/build.js';
import type { Configuration } from '../machine/configuration.js';
import { boundAgainst } from '../machine/game.js';
import { checksAt } from '../machine/invariants.js';
import { kindOf, openings, suppliesList, symbolicMoves } from '../machine/opponent.js';
import type { Stop } from '../machine/outcome.js';
import { formulasOf } from '../machine/path.js';
import { step } from '../machine/step.js';
import { IllegalMove } from '../machine/symval.js';
import { emptyModel, satisfy } from '../solver/satisfy.js';
import { Interrupted } from '../solver/solver.js';
import { plainMoves } from '../trace/format/plain-move.js';
import { lookBeyond } from './beyond.js';
import { type Witness, withSmallValues, witnessFor } from './report/counterexample.js';
import { Cuts, placeOfCut, placeOfStop, skipsLengths } from './report/cuts.js';
import { assertionReport, type Finding, reportOf } from './report/findings.js';
import type { FailingPath, Report } from './report/report.js';
import type { AnalysisServices } from './services.js';

// The paper's game as it stands: every play within the bounds, one after another. It lists all failing paths, and is
// the oracle that the reduced search is tested against.

/** A configuration with values that satisfy its path condition, as far as the solver could tell. */
export interface Explored {
  readonly configuration: Configuration;
  readonly model: Model;
}

export interface Visitor {
  /** Called at the end of each path. `opponent` means that O has no move left. */
  end(leaf: Explored, stop: Stop | { readonly kind: 'opponent' }): void;
  reach?(assertion: Term): void;
  /** Called where l forbids a call of O's. The paper's game counts that as no path. */
  refuse?(at: Configuration): void;
}

const workBetweenLooks = 2048;

export function explore(start: Configuration, bounds: Bounds, services: AnalysisServices, visitor: Visitor): void {
  const waiting: Explored[] = [{ configuration: start, model: emptyModel }];
  const enter = (configuration: Configuration, from: Explored): void => {
    const added = toArray(configuration.pc, lengthOf(from.configuration.pc)).map(({ formula }) => formula);
    const answer = satisfy(services.solver, formulasOf(configuration), from.model, added);
    if (answer.status !== 'unsat')
      waiting.push({ configuration, model: answer.status === 'sat' ? answer.model : from.model });
  };
  for (let from = waiting.pop(), work = 0; from; from = waiting.pop()) {
    for (let at = from.configuration; ; ) {
      for (work++; work >= workBetweenLooks; work -= workBetweenLooks) services.checkTime();
      if (at.control.kind === 'redex' && isAssertion(at.control.term)) visitor.reach?.(at.control.term);
      const outcome = step(at, bounds);
      if (
        outcome.kind === 'next' &&
        outcome.configuration.pc?.last.origin.kind === 'given' &&
        outcome.configuration.pc !== at.pc
      ) {
        enter(outcome.configuration, from);
        break;
      }
      if (outcome.kind === 'next') {
        at = outcome.configuration;
        continue;
      }
      const here = { configuration: at, model: from.model };
      if (outcome.kind === 'branch') for (const side of [outcome.no, outcome.yes]) enter(side.configuration, from);
      else if (outcome.kind === 'opponent') work += offerMoves(here, bounds, waiting, visitor);
      else visitor.end(here, outcome);
      break;
    }
  }
}

/** Gives the number of moves that it tried. With cells to choose there can be thousands. */
function offerMoves(from: Explored, bounds: Bounds, waiting: Explored[], visitor: Visitor): number {
  const { configuration, model } = from;
  const before = waiting.length;
  let dropped = 0;
  for (const opening of openings(configuration).toReversed()) {
    const bound = boundAgainst(kindOf(opening), configuration, bounds);
    if (bound === 'k' || bound === 'moves') visitor.end(from, { kind: 'cut', bound });
    if (bound === 'l') visitor.refuse?.(configuration);
    if (bound) continue;
    if (suppliesList(configuration, opening)) visitor.end(from, { kind: 'cut', bound: 'loops' });
    try {
      for (const move of symbolicMoves(configuration, opening, bounds).reverse())
        waiting.push({ configuration: move.configuration, model });
    } catch (thrown) {
      if (!(thrown instanceof IllegalMove)) throw thrown;
      dropped += limits.aliasings;
      visitor.end(from, { kind: 'limit', term: undefined, message: thrown.message });
    }
  }
  if (waiting.length === before) visitor.end(from, { kind: 'opponent' });
  for (const check of checksAt(configuration).reverse()) waiting.push({ configuration: check.configuration, model });
  return waiting.length - before + dropped;
}

/** `--all-traces` stops after listing this many moves, which keeps it under half a gigabyte. */
const mostListedMoves = 2_000_000;

/** Checks a library by the plain game. With `listPaths`, the report has every failing path. */
export function checkPlainly(
  program: Program,
  bounds: Bounds,
  services: AnalysisServices,
  listPaths: boolean,
  beyond = false,
): Report {
  const tally = new PlainFindings(program, bounds, services, listPaths);
  const cutShort = interruptionOf(() => explore(initialConfiguration(program), bounds, services, tally));
  if (beyond && cutShort === undefined) interruptionOf(() => tally.lookBeyond());
  return tally.report(cutShort);
}

/** Runs `work`, and gives the reason if it is cut short. */
function interruptionOf(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    return thrown.message;
  }
}

class PlainFindings implements Visitor {
  private readonly shortest = new Map<Term, Witness>();
  private readonly stuck = new Map<Term, Witness>();
  private readonly reached = new Set<Term>();
  private readonly doubts = new Map<Term | undefined, string>();
  private readonly paths: FailingPath[] = [];
  private readonly assertions: readonly Term[];
  private readonly cutAt = new Cuts();
  private readonly beyond = new Map<Term, Witness>();
  private listedMoves = 0;
  private cuts = 0;

  constructor(
    private readonly program: Program,
    private readonly bounds: Bounds,
    private readonly services: AnalysisServices,
    private readonly listPaths: boolean,
  ) {
    this.assertions = assertionsOf(program);
  }

  reach(assertion: Term): void {
    this.reached.add(assertion);
  }

  refuse(at: Configuration): void {
    this.cutAt.add('l', placeOfCut(at));
  }

  lookBeyond(): void {
    const holding = this.assertions.filter((term) => !this.shortest.has(term) && this.findingOn(term, undefined).cutAt);
    const start = initialConfiguration(this.program);
    lookBeyond(start, this.bounds, holding, this.services, (term, witness) => this.beyond.set(term, witness));
  }

  end({ configuration, model }: Explored, stop: Stop | { kind: 'opponent' }): void {
    if (stop.kind === 'cut') {
      this.cuts++;
      this.cutAt.add(stop.bound, placeOfStop(stop.bound, configuration));
    }
    if (stop.kind === 'limit') this.doubts.set(undefined, `a limit was met: ${stop.message}`);
    if (stop.kind !== 'fails' && stop.kind !== 'stuck') return;
    const best = stop.kind === 'fails' ? this.shortest : this.stuck;
    const earlier = best.get(stop.term);
    const isShorter = !earlier || lengthOf(configuration.trace) < lengthOf(earlier.configuration.trace);
    if (!isShorter && !(this.listPaths && stop.kind === 'fails')) return;
    const witness = witnessFor(this.services.solver, configuration, stop.term, model);
    if (typeof witness !== 'object') {
      if (witness && (stop.kind === 'fails' || isUnsupported(stop.term)))
        this.doubts.set(stop.kind === 'fails' ? stop.term : undefined, witness);
      return;
    }
    if (isShorter) best.set(stop.term, witness);
    if (stop.kind === 'fails') this.recordFailure(stop.term, witness, !earlier);
  }

  private recordFailure(term: Term, witness: Witness, isFirst: boolean): void {
    const depth = 0;
    const total = this.assertions.length;
    if (isFirst) {
      const latest = assertionReport(this.program, term, () => ({ verdict: 'fails', witness }), this.bounds);
      this.services.progress({ depth, decided: this.shortest.size, total, latest });
    }
    if (!this.listPaths) return;
    const moves = plainMoves(witness.configuration, witness.model);
    this.paths.push({ ...this.program.origins.position(term), moves });
    this.listedMoves += moves.length;
    if (this.listedMoves > mostListedMoves)
      throw new Interrupted(`the list passed its limit of ${showCount(mostListedMoves)} moves`);
  }

  report(cutShort: string | undefined): Report {
    const { source } = this.program.library;
    const incomplete = warning(
      'incomplete',
      { source, start: 0, end: 0 },
      `The list of failing paths is not complete: ${cutShort}.`,
    );
    const findings = {
      assertions: new Map(this.assertions.map((term) => [term, this.findingOn(term, cutShort)])),
      stuck: [...this.stuck.values()],
      notes: cutShort !== undefined && this.listPaths ? [incomplete] : [],
      cuts: this.cuts,
    };
    const report = reportOf(this.program, findings, this.bounds, 'holds');
    return this.listPaths ? { ...report, traces: this.paths } : report;
  }

  private findingOn(term: Term, cutShort: string | undefined): Finding {
    const reason = cutShort ?? this.doubts.get(undefined) ?? this.doubts.get(term);
    const found = this.shortest.get(term);
    if (!found) return reason === undefined ? this.holding(term) : { verdict: 'unknown', reason };
    const witness = withSmallValues(this.services.solver, found);
    return { verdict: 'fails', witness, shortest: reason === undefined && !skipsLengths(Cuts.list([this.cutAt])) };
  }

  private holding(term: Term): Finding {
    const cutAt = Cuts.list([this.cutAt]);
    return {
      verdict: 'holds',
      reached: this.reached.has(term),
      cutAt: cutAt.length > 0 ? cutAt : undefined,
      beyond: this.beyond.get(term),
    };
  }
}
