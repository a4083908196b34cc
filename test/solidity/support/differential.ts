import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import type { Program } from '../../../src/core/program.js';
import { requireProgram } from '../../../src/front-ends.js';
import { modelOfProgram } from '../../../src/solidity/models.js';
import { folderWith } from '../../cli/holi.js';
import { Dice } from '../../support/random-dice.js';
import { seeded } from '../../support/seeded.js';
import { Findings, playAtRandom } from './random-play.js';

/** The contract `Main` of a file in test/solidity/contracts, or of this text. */
export function mainOf(file: string, text?: string): Program {
  const name = `test/solidity/contracts/${file}`;
  return requireProgram({ library: { name, text: text ?? readFileSync(name, 'utf8') }, contract: { name: 'Main' } });
}

/** The same in a project that sets `via_ir`. */
export function mainViaIr(text: string): Program {
  const folder = folderWith({ 'foundry.toml': '[profile.default]\nvia_ir = true', 'Main.sol': text });
  cpSync('test/solidity/contracts', folder, { recursive: true });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  return requireProgram({ library: { name: join(folder, 'Main.sol'), text }, contract: { name: 'Main' } });
}

/** Dice that never run out. A difference names the call that shows it, so nothing needs shrinking. */
class EndlessDice extends Dice {
  private readonly numbers: Iterator<number>;

  constructor(seed: number) {
    super([]);
    this.numbers = (function* () {
      for (let round = 0; ; round++)
        yield* fc.sample(fc.noBias(fc.nat(65_535)), { seed: seed + 7919 * round, numRuns: 2000 });
    })();
  }

  override below(count: number): number {
    return this.numbers.next().value % count;
  }
}

export function diceFor(seed: number): Dice {
  return new EndlessDice(seeded(seed, 1).seed);
}

/** Each play calls every function about twice. */
export function playsOf(program: Program, plays: number, dice = diceFor(14)): Findings {
  const findings = new Findings();
  const calls = 2 * modelOfProgram(program).entries.size + 4;
  for (let made = 0; made < plays; made++) playAtRandom(program, dice, calls, findings);
  return findings;
}

/** The functions that no play saw return, but for those that say by their names that they do not. */
export function neverReturned(program: Program, { returned }: Findings): string[] {
  return [...modelOfProgram(program).entries.keys()].filter(
    (name) => !returned.has(name) && !/fails|refused/.test(name),
  );
}
