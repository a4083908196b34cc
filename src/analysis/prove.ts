import type { Program } from '../language/program.js';
import { check } from './check.js';
import type { Context } from './context.js';
import type { Report } from './report.js';

/** So far only refutes: what holds within the file's bounds stays unknown. */
export function prove(program: Program, context: Context): Report {
  const report = check(program, program.bounds, context);
  const assertions = report.assertions.map((found) =>
    found.verdict === 'holds'
      ? { ...found, verdict: 'unknown' as const, reason: 'no proof was tried', holdsWithin: program.bounds }
      : found,
  );
  return { ...report, bounds: null, assertions, verdict: report.verdict === 'fails' ? 'fails' : 'unknown' };
}
