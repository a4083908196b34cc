import type { Report } from '../analysis/report/report.js';
import { spanAt } from '../core/source.js';
import { printable } from '../core/text.js';
import { errorReport, withWarnings } from '../engine/analyse.js';
import { Interrupted } from '../solver/solver.js';
import { ExitCode, exitFor, worstExit } from './exit.js';
import { complain } from './faults.js';
import type { Flags } from './flags.js';
import type { OpenedProgram } from './load.js';
import { print, printDiagnostics, printJson, warn } from './output.js';
import { announce, saveCounterexamples, unsaved } from './save-traces.js';
import { showReport, showTotals } from './show-report.js';

interface Result {
  /** Which of the file's programs it is about, from 0, if there are several. */
  readonly among?: number;
}

export interface UnanalysedFile extends Result {
  readonly file: string;
  readonly contract?: string;
  readonly thrown: unknown;
}

interface AnalysedFile extends OpenedProgram, Result {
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
  /** With `--sarif`: what has been reported, as the JSON has it. */
  readonly reports: Report[] = [];
  private readonly unprinted = new Map<number, FileResult[]>();
  private readonly finished = new Set<number>();
  /** How many files have been printed in full. */
  private printed = 0;
  private readonly verdicts: Report['verdict'][] = [];
  private worst: ExitCode = ExitCode.ok;

  constructor(
    private readonly total: number,
    private readonly flags: Flags,
  ) {}

  /** A file that has not been reported counts as undecided. */
  get exit(): ExitCode {
    return worstExit([this.worst, this.printed < this.total ? ExitCode.undecided : ExitCode.ok]);
  }

  /** A file has a result for each of its contracts. */
  add(index: number, result: FileResult): void {
    this.unprinted.set(index, [...(this.unprinted.get(index) ?? []), result]);
    this.flush();
  }

  finish(index: number): void {
    this.finished.add(index);
    this.flush();
    if (this.verdicts.length > 1 && this.printed === this.total && !this.flags.json)
      print(['', showTotals(this.verdicts, this.total)]);
  }

  private flush(): void {
    for (; ; this.printed++) {
      for (const next of this.unprinted.get(this.printed)?.splice(0) ?? []) {
        const exit = 'thrown' in next ? this.refuse(next) : this.present(next);
        this.worst = worstExit([this.worst, exit]);
        this.verdicts.push('thrown' in next ? verdictOf(next) : next.report.verdict);
      }
      if (!this.finished.has(this.printed)) break;
    }
    // In case the output is closed before the end.
    process.exitCode = this.exit;
  }

  private record(report: Report): void {
    if (this.flags.sarif !== undefined) this.reports.push(report);
    if (this.flags.json) printJson(report);
  }

  private refuse(failed: UnanalysedFile): ExitCode {
    if (failed.among !== undefined)
      warn(`holi: The contract ${failed.contract} of ${printable(failed.file)} is not checked.`);
    const { exit, diagnostics } = complain(failed.thrown);
    this.record({ ...errorReport(failed.file, diagnostics), contract: failed.contract, verdict: verdictOf(failed) });
    return exit;
  }

  private present({ program, warnings, report, seconds, among }: AnalysedFile): ExitCode {
    // The commands that the report offers must name the contract.
    const flags = among === undefined ? this.flags : { ...this.flags, contract: program.files.contract };
    const found = report.diagnostics.map((plain) => {
      const imported = plain.file === undefined ? undefined : program.origins.imported(plain.file);
      return { ...plain, span: spanAt(imported ?? program.library.source, plain) };
    });
    // Apart, so that a great many warnings about types never hide the one that explains the verdict.
    if (!among) printDiagnostics(warnings);
    printDiagnostics(found);
    const saves = flags.save === undefined ? [] : saveCounterexamples(report, flags.save);
    const faults = unsaved(saves);
    this.record(withWarnings({ ...report, diagnostics: [...report.diagnostics, ...faults] }, warnings));
    if (!flags.json) print([...(this.verdicts.length > 0 ? [''] : []), ...showReport(report, flags, seconds)]);
    announce(saves);
    return faults.length > 0 ? ExitCode.badInput : exitFor(report.verdict);
  }
}
