import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printTable } from './measure.js';
import { judgeRecordedAssertions, type RecordedAssertions } from './recorded-assertions.js';
import { judgeRecordedCalls, type RecordedCalls } from './recorded-calls.js';

// Judges the lowering by the Solidity compiler's own tests, and lists each file or line that is not plainly right.
// Usage: npm run bench:solidity -- FOLDER [a pattern for the paths to run, such as calls/] [seconds for each check]

const [folder = '', pattern = '', seconds = '20'] = process.argv.slice(2);

function recorded<Entry>(suite: string): [path: string, Entry][] {
  const entries: Record<string, Entry> = JSON.parse(readFileSync(join(folder, `${suite}.json`), 'utf8'));
  const all = Object.entries(entries).map(([file, entry]): [string, Entry] => [`${suite}/${file}`, entry]);
  return all.filter(([path]) => new RegExp(pattern).test(path));
}

/** Prints how many there are of each kind, and gives the share of the good ones. */
function tally(title: string, results: readonly string[], kinds: readonly string[], good: readonly string[]): number {
  if (results.length === 0) return 1;
  printTable(title, [kinds, kinds.map((kind) => results.filter((result) => result === kind).length)]);
  return results.filter((result) => good.includes(result)).length / results.length;
}

function callsPass(): boolean {
  const results = recorded<RecordedCalls>('calls').map(([path, entry]) => {
    const { result, why } = judgeRecordedCalls(join(folder, path), entry);
    if (why) console.log(`${result}  ${path}: ${why}`);
    return result;
  });
  return (
    tally('Files of calls', results, ['right', 'unknown', 'wrong'], ['right']) >= 0.97 && !results.includes('wrong')
  );
}

async function assertionsPass(): Promise<boolean> {
  const results: string[] = [];
  for (const [path, entry] of recorded<RecordedAssertions>('assertions'))
    for (const { line, result, why } of await judgeRecordedAssertions(join(folder, path), entry, Number(seconds))) {
      if (why) console.log(`${result}  ${path}:${line}: ${why.trim().replaceAll(/\n\s*/g, '; ')}`);
      results.push(result);
    }
  const good = ['agrees', 'overruled', 'unbreakable'];
  return tally('Lines with assertions', results, [...good, 'unknown', 'missed'], good) >= 0.95;
}

if (folder) process.exitCode = [callsPass(), await assertionsPass()].every(Boolean) ? 0 : 1;
else {
  console.error('Give the folder that has calls.json and assertions.json: npm run bench:solidity -- FOLDER');
  process.exitCode = 2;
}
