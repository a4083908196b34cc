// Holds `check` against what the SMTChecker's own tests say of each line.

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { check, parse } from '../src/index.js';
import { unbreakable } from './unbreakable-assertions.js';

/** An entry of assertions.json. */
export interface RecordedAssertions {
  readonly contract: string;
  readonly lines: Readonly<Record<string, 'holds' | 'fails'>>;
}

export interface LineJudgement {
  readonly line: number;
  /**
   * `overruled` is a recorded `holds` that the EVM breaks. A recorded `fails` that holds for us is `unbreakable` if a
   * reason is listed for that, and otherwise `missed`.
   */
  readonly result: 'agrees' | 'overruled' | 'unbreakable' | 'missed' | 'unknown';
  readonly why?: string;
}

export async function judgeRecordedAssertions(
  path: string,
  { contract, lines }: RecordedAssertions,
  timeout: number,
): Promise<LineJudgement[]> {
  const library = parse(readFileSync(path, 'utf8'), { name: basename(path), contract });
  const { assertions } = await check(library, { timeout });
  return Object.entries(lines).map(([written, recorded]) => {
    const line = Number(written);
    const here = assertions.filter((assertion) => assertion.line === line);
    const failure = here.map(({ counterexample, beyond }) => counterexample ?? beyond).find((play) => play?.confirmed);
    if (failure)
      return recorded === 'fails' ? { line, result: 'agrees' } : { line, result: 'overruled', why: failure.trace };
    const open = here.find(({ verdict }) => verdict !== 'holds');
    if (open || here.length === 0)
      return { line, result: 'unknown', why: open?.reason ?? 'no assertion is listed there' };
    if (recorded === 'holds') return { line, result: 'agrees' };
    const reason = Object.keys(unbreakable).find((each) => unbreakable[each]?.includes(`${basename(path)}:${line}`));
    if (reason) return { line, result: 'unbreakable', why: reason };
    return {
      line,
      result: 'missed',
      why: here.every(({ atAllBounds }) => atAllBounds) ? 'proved' : 'holds within the bounds',
    };
  });
}
