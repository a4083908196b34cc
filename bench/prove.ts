import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from '../src/analysis/report/report.js';
import { programNames, programPath, readCells } from './holik.js';
import { measure } from './measure.js';
import { expectedVerdicts, librariesOn, type Shelf } from './proof-libraries.js';

// Times `holi prove` as a whole process, one file at a time, and checks each verdict.
// Usage: npm run bench:prove -- [the folder of HOLiK's benchmark]

interface Group {
  readonly name: string;
  readonly files: readonly string[];
  isRight(report: Report): boolean;
}

const root = fileURLToPath(new URL('..', import.meta.url));

function timed(file: string): { readonly file: string; readonly report: Report; readonly seconds: number } {
  const { reports, seconds } = measure(['prove', file]);
  return { file, report: reports[0] as Report, seconds };
}

function ownGroups(): Group[] {
  const fixed = readdirSync(join(root, 'samples')).filter((name) => name.endsWith('-fixed.holi'));
  const shelves = (Object.keys(expectedVerdicts) as Shelf[]).map((shelf) => ({
    name: `${shelf} libraries`,
    files: librariesOn(shelf),
    isRight: ({ verdict }: Report) => verdict === expectedVerdicts[shelf],
  }));
  const files = [...fixed, 'ackermann.holi', 'awkward.holi', 'mccarthy.holi'].map((name) =>
    join(root, 'samples', name),
  );
  return [{ name: 'safe samples', files, isRight: ({ verdict }) => verdict === 'proved' }, ...shelves];
}

/** Every assertion is decided, and each that is recorded as failing fails. */
function holikGroup(folder: string): Group {
  const cells = readCells(folder);
  const isRight = ({ file, assertions }: Report): boolean => {
    const failing = cells.filter(({ program }) => program === basename(file, '.holi')).flatMap(({ fails }) => fails);
    return assertions.every(
      ({ line, column, verdict }) =>
        verdict === 'fails' || (verdict === 'proved' && !failing.includes(`${line}:${column}`)),
    );
  };
  return { name: "HOLiK's benchmark", files: programNames(folder).map((name) => programPath(folder, name)), isRight };
}

const [folder] = process.argv.slice(2);
console.log('| Files | As expected | Median | Slowest |\n| --- | --- | --- | --- |');
for (const { name, files, isRight } of [...ownGroups(), ...(folder ? [holikGroup(folder)] : [])]) {
  const runs = files.map(timed).sort((a, b) => a.seconds - b.seconds);
  const wrong = runs.filter(({ report }) => !isRight(report));
  const [median, slowest] = [runs[runs.length >> 1], runs.at(-1)];
  const worst = `${slowest?.seconds.toFixed(1)} s (${basename(slowest?.file ?? '')})`;
  console.log(
    `| ${name} | ${runs.length - wrong.length} of ${runs.length} | ${median?.seconds.toFixed(1)} s | ${worst} |`,
  );
  for (const { file, report } of wrong) console.error(`Not as expected: ${file} is ${report.verdict}`);
  if (wrong.length > 0) process.exitCode = 1;
}
