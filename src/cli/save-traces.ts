import { basename, join } from 'node:path';
import type { Report } from '../analysis/report/report.js';
import type { PlainDiagnostic } from '../core/diagnostic.js';
import { printable } from '../core/text.js';
import { FileError } from '../files/file-error.js';
import { saveBeside } from '../files/save.js';
import { explain, warn } from './output.js';

/** What `--save` did for the assertion at this place: the path that it wrote, or why it could not. */
interface SaveAttempt {
  readonly line: number;
  readonly column: number;
  readonly outcome: string | FileError;
}

export function saveCounterexamples({ file, assertions }: Report, folder: string): SaveAttempt[] {
  const name = file === '-' ? 'input' : basename(file, '.holi');
  return assertions.flatMap(({ line, column, counterexample }) => {
    const stem = join(folder, `${name}-${line}-${column}`);
    return counterexample ? [{ line, column, outcome: trySaving(stem, counterexample.trace) }] : [];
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
  return saves.flatMap(({ line, column, outcome }): PlainDiagnostic[] => {
    if (typeof outcome === 'string') return [];
    return [{ severity: 'error', code: outcome.code, line, column, message: `${outcome.path}: ${outcome.message}` }];
  });
}

export function announce(saves: readonly SaveAttempt[]): void {
  for (const { outcome } of saves) {
    if (typeof outcome === 'string') warn(printable(`Saved ${outcome}`));
    else explain(outcome);
  }
}
