import { type CheckExtras, check } from '../analysis/check.js';
import type { Outlook } from '../analysis/outlook.js';
import { checkPlainly } from '../analysis/plain-search.js';
import { prove } from '../analysis/prove.js';
import type { ReachRequest } from '../analysis/reach/destination.js';
import type { ReachAnswer } from '../analysis/reach/reach.js';
import { reach } from '../analysis/reach/reach.js';
import { withReentrancy } from '../analysis/reentrancy/check.js';
import { outlookWithReentrancy } from '../analysis/reentrancy/outlook.js';
import { reentryAfter } from '../analysis/reentrancy/replayed.js';
import { checksReentrancy } from '../analysis/reentrancy/rules.js';
import { witnessFor } from '../analysis/report/counterexample.js';
import type { Progress, Report } from '../analysis/report/report.js';
import type { AnalysisServices } from '../analysis/services.js';
import type { Formula } from '../arithmetic/integer.js';
import type { Model } from '../arithmetic/model.js';
import type { Bounds } from '../core/bounds.js';
import { unbounded } from '../core/bounds.js';
import type { Diagnostic } from '../core/diagnostic.js';
import type { Program, ProgramFiles, TextFile } from '../core/program.js';
import { initialConfiguration } from '../machine/build.js';
import { endOf, formulasOf, type Path, pathTo } from '../machine/path.js';
import { step } from '../machine/step.js';
import { realise, unrealised } from '../solver/realise.js';
import { conflict, satisfy } from '../solver/satisfy.js';
import { smallModel } from '../solver/small-model.js';
import type { Answer } from '../solver/solver.js';
import { readTrace } from '../trace/format/read.js';
import { replay } from '../trace/replay/replay.js';
import { withSolverTrouble } from './solver-trouble.js';

// All the work that may need the solver. Each job takes and gives plain data, because it runs in the engine's thread.

export interface Replayed {
  /** As far as the trace could be played. */
  readonly path: Path;
  readonly model: Model | undefined;
  /** The trace's own `bounds` line. */
  readonly bounds: Bounds | undefined;
  readonly mismatch?: { readonly move: number; readonly diagnostic: Diagnostic };
  readonly doubt?: string;
  /** Whether re-entrancy counts as a failure, as the trace or the program may say. */
  readonly reentrancy?: boolean;
  /** An invariant that the play breaks, where the trace itself says to stop somewhere else. */
  readonly broken?: { readonly path: Path; readonly model: Model };
}

export interface Jobs {
  /** With `small`, the model has the values that a person would pick. */
  satisfy: { input: { formulas: readonly Formula[]; hint?: Model; small?: boolean }; output: Answer };
  /** The positions of a few of these unsatisfiable formulas that conflict. */
  conflict: { input: { formulas: readonly Formula[] }; output: number[] };
  /** `plain` walks every play, and `all-traces` lists the failing ones too. Stopped early, it still gives a report. */
  check: {
    input: { files: ProgramFiles; bounds: Bounds; search?: 'plain' | 'all-traces' } & CheckExtras;
    output: Report;
  };
  /** Stopped early, it still gives a report. */
  prove: { input: { files: ProgramFiles }; output: Report };
  /** The nearest failure after a path. Stopped early, it still gives an answer. */
  outlook: { input: { files: ProgramFiles; path: Path; bounds: Bounds }; output: Outlook };
  /** A play from the end of a path to a line. Throws an `InputError` for a condition that has no meaning there. */
  reach: { input: { files: ProgramFiles; path: Path; bounds: Bounds; request: ReachRequest }; output: ReachAnswer };
  /** Why the failure at the end of a path does not count, as when the real machine plays it otherwise. */
  disagreement: { input: { files: ProgramFiles; path: Path; model: Model }; output: string | undefined };
  /** Throws an `InputError` for a trace that cannot be read. */
  replay: { input: { files: ProgramFiles; trace: TextFile }; output: Replayed };
}

export type JobName = keyof Jobs;

export type JobRequest = {
  readonly name: JobName;
  readonly input: unknown;
  readonly seconds: number;
  readonly stop: Int32Array;
};

export type JobReply =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'done'; readonly output: unknown }
  | { readonly kind: 'refused'; readonly diagnostics: readonly Diagnostic[] }
  | { readonly kind: 'interrupted' | 'crashed'; readonly message: string };

/** What a job needs from the thread that runs it. */
export interface JobServices extends AnalysisServices {
  /** Throws an `InputError`. */
  load(files: ProgramFiles): Program;
}

export const jobs: {
  [Name in JobName]: (input: Jobs[Name]['input'], services: JobServices) => Jobs[Name]['output'];
} = {
  satisfy({ formulas, hint, small }, { solver, smt }) {
    const answer = satisfy(solver, formulas, hint);
    if (answer.status === 'unknown' && smt.fault !== undefined) return { ...answer, fault: smt.fault };
    return small && answer.status === 'sat'
      ? { status: 'sat', model: smallModel(solver, formulas, answer.model) }
      : answer;
  },
  conflict: ({ formulas }, { solver }) => conflict(solver, formulas),
  check({ files, bounds, search, ...options }, services) {
    const program = services.load(files);
    const checkAssertions = (failsAnyway: boolean): Report =>
      search
        ? checkPlainly(program, bounds, services, search === 'all-traces', options.beyond)
        : check(program, bounds, services, { ...options, failsAnyway });
    const isPlain = search === 'plain';
    const report = withReentrancy(program, bounds, services, { only: options.only, isPlain }, checkAssertions);
    return withSolverTrouble(report, services.smt);
  },
  prove: ({ files }, services) => withSolverTrouble(prove(services.load(files), services), services.smt),
  outlook({ files, path, bounds }, services) {
    const outlook = outlookWithReentrancy(endOf(initialConfiguration(services.load(files)), path), bounds, services);
    return outlook.kind === 'unknown' ? { ...outlook, reason: services.smt.fault ?? outlook.reason } : outlook;
  },
  reach({ files, path, bounds, request }, services) {
    const answer = reach(endOf(initialConfiguration(services.load(files)), path), request, bounds, services);
    return answer.kind === 'unknown' ? { ...answer, reason: services.smt.fault ?? answer.reason } : answer;
  },
  disagreement({ files, path, model }, { solver, load }) {
    const end = endOf(initialConfiguration(load(files)), path);
    const outcome = step(end, unbounded);
    const witness = outcome.kind === 'fails' ? witnessFor(solver, end, outcome.term, model) : undefined;
    return typeof witness === 'object' ? undefined : (witness ?? 'no values lead to it');
  },
  replay({ files, trace }, { solver, smt, checkTime, load }) {
    const program = load(files);
    const written = readTrace(trace, program);
    const played = replay(initialConfiguration(program), written, solver, checkTime);
    const { configuration, model, broken, pins = [], ...rest } = played;
    // Values that the trace gives are kept. Those that it leaves open are made small.
    const isGiven = written.where.size > 0;
    const small = model && !isGiven ? smallModel(solver, [...formulasOf(configuration), ...pins], model) : model;
    const tidy = small && realise(solver, configuration, small, pins);
    const given = isGiven || pins.length > 0 ? tidy : undefined;
    const reentrancy = written.reentrancy || checksReentrancy(program);
    const mayReenter = reentrancy && tidy && !rest.mismatch && written.entries.at(-1)?.kind !== 'steps';
    const reentry = mayReenter ? reentryAfter(configuration, given, { solver, smt, checkTime }) : undefined;
    const found = typeof reentry === 'object' ? reentry.witness : { configuration, model: tidy };
    const isCertain = tidy !== undefined && rest.doubt === undefined;
    const doubt = isCertain ? undefined : (smt.fault ?? rest.doubt ?? (model && unrealised));
    return {
      path: pathTo(found.configuration),
      model: found.model,
      reentrancy,
      bounds: written.bounds,
      ...rest,
      doubt: typeof reentry === 'string' ? reentry : doubt,
      broken: broken && {
        path: pathTo(broken.configuration),
        model: realise(solver, broken.configuration, broken.model, pins) ?? broken.model,
      },
    };
  },
};
