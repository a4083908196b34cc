import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { judgeRecordedAssertions, type RecordedAssertions } from '../../bench/recorded-assertions.js';
import { judgeRecordedCalls, type RecordedCalls } from '../../bench/recorded-calls.js';

// The compiler's tests are other people's work, so they are read where they lie. `npm run bench:solidity` runs them all.
const folder = process.env.SOLIDITY_DIR ?? '';

/** Every so many of a suite's files. */
function sample<Entry>(suite: string, stride: number): [string, Entry][] {
  const entries: Record<string, Entry> = JSON.parse(readFileSync(join(folder, `${suite}.json`), 'utf8'));
  return Object.entries(entries).flatMap(([file, entry], at) =>
    at % stride ? [] : [[join(folder, suite, file), entry]],
  );
}

describe.skipIf(!existsSync(join(folder, 'calls.json')))("the compiler's own tests", () => {
  test('calls give the recorded results', () => {
    const files = sample<RecordedCalls>('calls', 20);
    expect(files.length).toBeGreaterThan(5);
    for (const [path, entry] of files) expect(judgeRecordedCalls(path, entry), path).toEqual({ result: 'right' });
  });

  test('a result that differs from the record is wrong', () => {
    const [[path, entry]] = sample<RecordedCalls>('calls', 1000);
    const calls = entry.calls.map((call) => ({ ...call, returns: call.returns ? null : [] }));
    expect(judgeRecordedCalls(path, { ...entry, calls }).result).toBe('wrong');
  });

  test('assertions get the recorded verdicts', async () => {
    const files = sample<RecordedAssertions>('assertions', 20).slice(1);
    expect(files.length).toBeGreaterThan(2);
    for (const [path, entry] of files)
      expect(await judgeRecordedAssertions(path, entry, 0), path).toEqual(
        Object.keys(entry.lines).map((line) => ({ line: Number(line), result: 'agrees' })),
      );
  });
});
