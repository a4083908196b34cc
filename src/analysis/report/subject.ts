import type { ProgramFiles } from '../../core/program.js';
import type { Report } from './report.js';

/** What a report is about. */
export function subjectOf({
  library,
  contract,
}: ProgramFiles): Pick<Report, 'version' | 'file' | 'contract' | 'assumptions'> {
  const named = contract?.name === undefined ? {} : { contract: contract.name };
  const assumed = contract?.assumptions?.length ? { assumptions: contract.assumptions } : {};
  return { version: 1, file: library.name, ...named, ...assumed };
}
