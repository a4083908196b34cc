import type { ContractOptions } from '../core/program.js';
import { quoted } from './output.js';

/** The flags that load the same contract again, as they would be typed in a shell. */
export function contractWords({ name, deploy, invariants, assumptions, evmVersion }: ContractOptions = {}): string[] {
  const given = {
    '--contract': name,
    '--deploy': deploy,
    '--invariant': invariants,
    '--assume': assumptions,
    '--evm-version': evmVersion,
  };
  return Object.entries(given).flatMap(([flag, values]) =>
    [values ?? []].flat().map((value) => `${flag}${value.startsWith('--') ? '=' : ' '}${quoted(value)}`),
  );
}
