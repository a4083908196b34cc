import { resolve } from 'node:path';
import type { Report } from '../analysis/report/report.js';
import { packageVersion } from '../files/package.js';
import { realPath } from '../files/project.js';
import { saveFile, wouldReplace } from '../files/save.js';
import { languageOf } from '../languages.js';
import { sarifLog } from '../sarif/log.js';
import { UsageError } from './exit.js';

/** Refuses before the search what could not be saved after it, and a slip that would destroy a source. */
export function requireSarifPath(path: string, inputs: readonly string[]): void {
  const real = realPath(resolve(path));
  if (path === '-' || languageOf(real) || inputs.some((input) => realPath(resolve(input)) === real))
    throw new UsageError(
      `--sarif needs a file of its own to write, as in \`--sarif holi.sarif\`, and not \`${path}\`.`,
    );
  wouldReplace(path);
}

/** Throws a `FileError`. */
export function saveSarif(path: string, reports: readonly Report[]): void {
  saveFile(path, `${JSON.stringify(sarifLog(reports, packageVersion()), null, 2)}\n`);
}
