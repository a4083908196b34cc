import { readFileSync } from 'node:fs';

/** The text of `test/faults/NAME.holi`. */
export function fault(name: string): string {
  return readFileSync(new URL(`../faults/${name}.holi`, import.meta.url), 'utf8');
}
