import { type Configuration, read } from '../../machine/configuration.js';
import { type Cell, sameValue } from '../../machine/value.js';

/** The globals that some steps have used, and those that they have written: a bit for each address. */
export interface Footprint {
  readonly uses: bigint;
  readonly writes: bigint;
}

export const noFootprint: Footprint = { uses: 0n, writes: 0n };
export const everything: Footprint = { uses: -1n, writes: -1n };

/**
 * With the step that is due. To write the integer that is there already is only to use it. An ambient read or write
 * that changes nothing, as when O forces no ether, does not even that.
 */
export function withStep(footprint: Footprint, at: Configuration): Footprint {
  const { control } = at;
  if (control.kind !== 'redex' || control.first.kind !== 'cell' || control.first.id > 0) return footprint;
  const bit = bitsOf([control.first]);
  const isRead = control.term.kind === 'unary' && control.term.operator === '!';
  const isKept = isRead || (control.second.kind === 'int' && sameValue(control.second, read(at, control.first)));
  if (isKept && 'isAmbient' in control.term && control.term.isAmbient) return footprint;
  return union([footprint, { uses: bit, writes: isKept ? 0n : bit }]);
}

export function union(footprints: readonly Footprint[]): Footprint {
  return footprints.reduce((a, b) => ({ uses: a.uses | b.uses, writes: a.writes | b.writes }), noFootprint);
}

/** Then the two take the same steps in either order, and do the same to the `state`. */
export function areApart(a: Footprint, b: Footprint, state: readonly Cell[]): boolean {
  return (((a.writes & b.uses) | (b.writes & a.uses)) & bitsOf(state)) === 0n;
}

export function writtenBy({ writes }: Footprint, cells: readonly Cell[]): Cell[] {
  return cells.filter((cell) => (writes & bitsOf([cell])) !== 0n);
}

export function bitsOf(cells: readonly Cell[]): bigint {
  return cells.reduce((bits, { address }) => bits | (1n << BigInt(address)), 0n);
}
