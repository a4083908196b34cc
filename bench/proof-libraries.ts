import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The libraries of test/proof/libraries. Those in `beyond` are safe, but out of the prover's reach. */
export const expectedVerdicts = { safe: 'proved', failing: 'fails', beyond: 'unknown' } as const;

export type Shelf = keyof typeof expectedVerdicts;

export function librariesOn(shelf: Shelf): string[] {
  const folder = fileURLToPath(new URL(`../test/proof/libraries/${shelf}`, import.meta.url));
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
}
