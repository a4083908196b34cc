import { withoutCopies } from '../analysis/report/copies.js';
import type { AssertionReport, Progress, Report } from '../analysis/report/report.js';
import { assertionsAt } from '../analysis/report/selection.js';
import { subjectOf } from '../analysis/report/subject.js';
import { type Diagnostic, type PlainDiagnostic, plainDiagnostic } from '../core/diagnostic.js';
import { type Program, topLevelTerms } from '../core/program.js';
import { excerpt, showPosition } from '../core/source.js';
import { isUnsupported, subterms } from '../core/term.js';
import { spellingOf } from '../front-end/spelling.js';
import { Interrupted } from '../solver/solver.js';
import type { Engine, JobOptions } from './engine.js';
import type { Jobs } from './jobs.js';

/** `check` within these bounds, or with none `prove`. */
export type AnalysisRequest = Omit<Jobs['check']['input'], 'files'> | { readonly bounds: null };

/** Always gives a report. If the engine's thread is lost, what it had decided is kept and the rest is unknown. */
export async function analyse(
  engine: Pick<Engine, 'run'>,
  program: Program,
  analysis: AnalysisRequest,
  options: JobOptions = {},
): Promise<Report> {
  const { files } = program;
  const decided = new Map<string, AssertionReport>();
  const onProgress = (progress: Progress): void => {
    if (progress.latest) decided.set(showPosition(progress.latest), progress.latest);
    options.onProgress?.(progress);
  };
  try {
    const watched = { ...options, onProgress };
    return await (analysis.bounds
      ? engine.run('check', { files, ...analysis }, watched)
      : engine.run('prove', { files }, watched));
  } catch (thrown) {
    if (thrown instanceof Interrupted) return salvage(program, analysis, decided, thrown.message);
    throw thrown;
  }
}

function salvage(
  program: Program,
  analysis: AnalysisRequest,
  decided: ReadonlyMap<string, AssertionReport>,
  reason: string,
): Report {
  const { origins } = program;
  const { bounds } = analysis;
  const wanted = assertionsAt(program, analysis.bounds ? analysis.only : undefined);
  // Only a finished search says which verdicts an unsupported construct may affect.
  const isInScope = !subterms(topLevelTerms(program.library)).some(isUnsupported);
  const assertions = withoutCopies(program, wanted).map((term): AssertionReport => {
    const position = origins.position(term);
    const known = decided.get(showPosition(position));
    if (known && (known.verdict === 'fails' || (known.verdict !== 'unknown' && isInScope))) return known;
    return {
      ...(known?.verdict === 'unknown' ? known : {}),
      ...position,
      text: excerpt(origins.span(term)),
      message: origins.of(term).message,
      verdict: 'unknown',
      reason,
    };
  });
  const verdict = assertions.some((assertion) => assertion.verdict === 'fails') ? 'fails' : 'unknown';
  const message = `The search did not finish: ${reason}.`;
  const diagnostics: PlainDiagnostic[] = [{ severity: 'warning', code: 'incomplete', line: 1, column: 1, message }];
  return {
    ...subjectOf(program.files),
    bounds,
    verdict,
    diagnostics,
    assertions,
    spelling: spellingOf(program),
  };
}

export function withWarnings(report: Report, warnings: readonly Diagnostic[]): Report {
  return { ...report, diagnostics: [...warnings.map(plainDiagnostic), ...report.diagnostics] };
}

export function errorReport(file: string, diagnostics: readonly PlainDiagnostic[]): Report {
  return { version: 1, file, bounds: null, verdict: 'error', diagnostics, assertions: [] };
}

export function shortestCounterexample(assertions: readonly AssertionReport[]): AssertionReport['counterexample'] {
  const found = assertions.flatMap(({ counterexample }) => counterexample ?? []);
  return found.sort((a, b) => a.moves.length - b.moves.length)[0];
}
