import type { Report } from '../analysis/report/report.js';
import { spanAt } from '../core/source.js';
import { errorReport, withWarnings } from '../engine/analyse.js';
import { Interrupted } from '../solver/solver.js';
import { ExitCode, exitFor, worstExit } from './exit.js';
import { complain } from './faults.js';
import type { Flags } from './flags.js';
import type { OpenedProgram } from './load.js';
import { print, printDiagnostics, printJson } from './output.js';
import { announce, saveCounterexamples, unsaved } from './save-traces.js';
import { showReport, showTotals } from './show-report.js';

export interface UnanalysedFile {
  readonly file: string;
  readonly thrown: unknown;
}

interface AnalysedFile extends OpenedProgram {
  readonly report: Report;
  readonly seconds: number;
}

export type FileResult = AnalysedFile | UnanalysedFile;

/** A file whose loading was stopped may have nothing wrong with it. */
function verdictOf({ thrown }: UnanalysedFile): Report['verdict'] {
  return thrown instanceof Interrupted ? 'unknown' : 'error';
}

/** Prints what `check` and `prove` find in the order of the files, whichever is finished first. */
export class ResultPrinter {
  private readonly unprinted = new Map<number, FileResult>();
  private readonly verdicts: Report['verdict'][] = [];
  private worst: ExitCode = ExitCode.ok;

  constructor(
    private readonly total: number,
    private readonly flags: Flags,
  ) {}

  /** A file that has not been reported counts as undecided. */
  get exit(): ExitCode {
    return worstExit([this.worst, this.verdicts.length < this.total ? ExitCode.undecided : ExitCode.ok]);
  }

  add(index: number, result: FileResult): void {
    this.unprinted.set(index, result);
    for (let next = this.take(); next; next = this.take()) {
      const exit = 'thrown' in next ? this.refuse(next) : this.present(next);
      this.worst = worstExit([this.worst, exit]);
      this.verdicts.push('thrown' in next ? verdictOf(next) : next.report.verdict);
    }
    if (this.total > 1 && this.verdicts.length === this.total && !this.flags.json)
      print(['', showTotals(this.verdicts)]);
    // In case the output is closed before the end.
    process.exitCode = this.exit;
  }

  private take(): FileResult | undefined {
    const next = this.unprinted.get(this.verdicts.length);
    this.unprinted.delete(this.verdicts.length);
    return next;
  }

  private refuse(failed: UnanalysedFile): ExitCode {
    const { exit, diagnostics } = complain(failed.thrown);
    if (this.flags.json) printJson({ ...errorReport(failed.file, diagnostics), verdict: verdictOf(failed) });
    return exit;
  }

  private present({ program, warnings, report, seconds }: AnalysedFile): ExitCode {
    const { flags } = this;
    const found = report.diagnostics.map((plain) => ({ ...plain, span: spanAt(program.library.source, plain) }));
    // Apart, so that a great many warnings about types never hide the one that explains the verdict.
    printDiagnostics(warnings);
    printDiagnostics(found);
    const saves = flags.save === undefined ? [] : saveCounterexamples(report, flags.save);
    const faults = unsaved(saves);
    if (flags.json) printJson(withWarnings({ ...report, diagnostics: [...report.diagnostics, ...faults] }, warnings));
    else print([...(this.verdicts.length > 0 ? [''] : []), ...showReport(report, flags, seconds)]);
    announce(saves);
    return faults.length > 0 ? ExitCode.badInput : exitFor(report.verdict);
  }
}
