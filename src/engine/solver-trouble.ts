import { type AssertionReport, type Report, verdictsIn } from '../analysis/report/report.js';
import type { PlainDiagnostic } from '../core/diagnostic.js';
import type { Smt } from '../solver/solver.js';

const aboutTheFile = { severity: 'warning', line: 1, column: 1 } as const;

/** An analysis sees only that a question got no answer. This says so where the cause was the machine, and not the question. */
export function withSolverTrouble(report: Report, { fault, wasImpatient }: Smt): Report {
  const warned = (warning: PlainDiagnostic): Report => ({ ...report, diagnostics: [...report.diagnostics, warning] });
  if (fault !== undefined) {
    const message = `${fault}, so only what needs no solver was decided.`;
    const blamed = (assertion: AssertionReport): AssertionReport =>
      assertion.verdict === 'unknown' ? { ...assertion, reason: fault } : assertion;
    const verdicts = { assertions: report.assertions.map(blamed), reentrancy: report.reentrancy?.map(blamed) };
    return { ...warned({ ...aboutTheFile, code: 'no-solver', message }), ...verdicts };
  }
  if (!wasImpatient || !verdictsIn(report).some(({ verdict }) => verdict === 'unknown')) return report;
  const message = 'Z3 was stopped by the clock on a question. A faster or less busy machine may decide more.';
  return warned({ ...aboutTheFile, code: 'slow-solver', message });
}
