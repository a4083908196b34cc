import { holdsIn } from '../src/arithmetic/model.js';
import { unbounded } from '../src/core/bounds.js';
import type { Configuration } from '../src/machine/configuration.js';
import { type Opening, pendingQuestion, playWith } from '../src/machine/opponent.js';
import { step } from '../src/machine/step.js';
import { fresh } from '../src/machine/symval.js';
import { writeTrace } from '../src/trace/format/write.js';

/** A search that starts inside this method has 2^200 paths to walk, so it is still running whenever it is timed. */
export const endless = `public endless (n:int) :(unit) = {
  assert(n * n != 2);
  if n % 2 == 0 then endless(n / 2) else endless(3 * n + 1) };
`;

const zeros = new Map<string, bigint>();

function playFresh(from: Configuration, opening: Opening): Configuration {
  return playWith(from, opening, fresh, () => fresh).configuration;
}

/** Runs a call to its end, with every symbol at 0 and O answering at once. Undefined if it fails or goes on too long. */
function complete(from: Configuration, method: Opening): Configuration | undefined {
  for (let at = playFresh(from, method); at.steps < from.steps + 1000; ) {
    const outcome = step(at, unbounded);
    const question = pendingQuestion(at);
    if (outcome.kind === 'next') at = outcome.configuration;
    else if (outcome.kind === 'branch') {
      const { pc } = outcome.yes.configuration;
      at = (pc && holdsIn(zeros, pc.last.formula) ? outcome.yes : outcome.no).configuration;
    } else if (outcome.kind !== 'opponent') return undefined;
    else if (question) at = playFresh(at, question);
    else return at;
  }
  return undefined;
}

/** A trace that calls the library's methods in turn for at least so many steps, and then `endless`, its last method. */
export function longPlay(start: Configuration, steps: number): string {
  const methods = start.build.publics.slice(0, -1);
  let at = start;
  while (at.steps < steps) {
    const next = methods.reduce((from, method) => complete(from, method) ?? from, at);
    if (next === at) throw new Error('No method of this library can be called again and again.');
    at = next;
  }
  return writeTrace(playFresh(at, start.build.publics.at(-1) as Opening), zeros, { k: 200, l: steps });
}
