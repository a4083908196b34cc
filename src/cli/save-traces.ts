import { basename, join } from 'node:path';
import { type Report, verdictsIn } from '../analysis/report/report.js';
import type { PlainDiagnostic } from '../core/diagnostic.js';
import type { Position } from '../core/source.js';
import { printable } from '../core/text.js';
import { FileError } from '../files/file-error.js';
import { saveBeside } from '../files/save.js';
import { explain, warn } from './output.js';

/** What `--save` did for the assertion at this place: the path that it wrote, or why it could not. */
interface SaveAttempt {
  readonly position: Position;
  readonly outcome: string | FileError;
}

export function saveCounterexamples(report: Report, folder: string): SaveAttempt[] {
  const name = report.contract ?? (report.file === '-' ? 'input' : basename(report.file, '.holi'));
  return verdictsIn(report).flatMap(({ file, line, column, counterexample }) => {
    const imported = file === undefined ? [] : [basename(file, '.sol').replace(/^-+/, '')];
    const stem = join(folder, [name, ...imported, line, column].join('-'));
    return counterexample ? [{ position: { file, line, column }, outcome: trySaving(stem, counterexample.trace) }] : [];
  });
}

function trySaving(stem: string, trace: string): SaveAttempt['outcome'] {
  try {
    return saveBeside(stem, '.trace', trace);
  } catch (thrown) {
    if (thrown instanceof FileError) return thrown;
    throw thrown;
  }
}

/** The saves that failed, for the JSON. */
export function unsaved(saves: readonly SaveAttempt[]): PlainDiagnostic[] {
  return saves.flatMap(({ position, outcome }): PlainDiagnostic[] => {
    if (typeof outcome === 'string') return [];
    return [{ severity: 'error', code: outcome.code, ...position, message: `${outcome.path}: ${outcome.message}` }];
  });
}

export function announce(saves: readonly SaveAttempt[]): void {
  for (const { outcome } of saves) {
    if (typeof outcome === 'string') warn(printable(`Saved ${outcome}`));
    else explain(outcome);
  }
}
