import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';

/** A file that the picker offers. */
export interface OfferedFile {
  readonly name: string;
  readonly path: string;
  readonly isSample: boolean;
}

/** The paper's examples come first, in its order. */
const fromThePaper = ['dao', 'file-lock', 'double-free', 'flat-combiner'];

function librariesIn(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    const names = entries.filter((entry) => entry.isFile() || entry.isSymbolicLink()).map(({ name }) => name);
    // Without the ending, `dao` sorts before `dao-fixed`.
    return names
      .filter((name) => name.endsWith('.holi'))
      .sort((a, b) => a.slice(0, -5).localeCompare(b.slice(0, -5), 'en'));
  } catch {
    return [];
  }
}

/** The files of `folder`, and then the bundled samples. */
export function offersIn(folder: string, samplesFolder: string): OfferedFile[] {
  const rank = (name: string): number => {
    const index = fromThePaper.findIndex((stem) => name.startsWith(stem));
    return index < 0 ? fromThePaper.length : index;
  };
  const samples = librariesIn(samplesFolder).sort((a, b) => rank(a) - rank(b));
  const own = librariesIn(folder);
  const isSame = own.length > 0 && samples.length > 0 && realpathSync(folder) === realpathSync(samplesFolder);
  return [
    ...(isSame ? [] : own).map((name) => ({ name, path: join(folder, name), isSample: false })),
    ...samples.map((name) => ({ name, path: join(samplesFolder, name), isSample: true })),
  ];
}
