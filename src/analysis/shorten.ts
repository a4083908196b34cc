import { lengthOf } from '../core/chain.js';
import { Interrupted } from '../solver/solver.js';
import { AttackEditor, type PlayedAttack } from './guided/attack-editor.js';
import type { Witness } from './report/counterexample.js';
import type { AnalysisServices } from './services.js';

// A search that climbs toward a failure takes many needless turns on the way. This leaves out O's moves, a run at a
// time, for as long as the same assertion still fails.

/** Work is counted in steps of the machine, not timed, so that the result is the same on every machine. */
const mostSteps = 300_000;
/** Up to this length, a run is tried at every place, and a longer one at every half of its length. */
const longestSliding = 4;
/** Up to this many moves of O's, any two are tried together, such as a call and the return that belongs to it. */
const mostForPairs = 24;

/** A witness of the same failure with no more moves, confirmed by a concrete run. It need not be the shortest. */
export function shorten(witness: Witness, services: AnalysisServices): Witness {
  if (witness.run.outcome.kind !== 'fails' || lengthOf(witness.configuration.trace) < 3) return witness;
  // To take the attack apart already costs all its steps.
  if (witness.configuration.steps > mostSteps / 4) return witness;
  const editor = new AttackEditor(witness, witness.run.outcome.term, services, mostSteps);
  let best: PlayedAttack | undefined;
  try {
    best = editor.original();
    for (let shorter = best; shorter; shorter = firstShorter(shorter, editor)) best = shorter;
  } catch (thrown) {
    // A long attack is still an attack.
    if (!(thrown instanceof Interrupted)) throw thrown;
  }
  return best?.witness ?? witness;
}

function firstShorter(attack: PlayedAttack, editor: AttackEditor): PlayedAttack | undefined {
  for (const omitted of omissions(attack.turns.length)) {
    if (editor.isSpent) return undefined;
    const shorter = editor.without(attack, omitted);
    if (shorter) return shorter;
  }
  return undefined;
}

/** The positions to leave out, in order, among so many moves. Long runs come first, since they save the most. */
function* omissions(count: number): Generator<number[]> {
  for (
    let length = count >> 1;
    length >= 1;
    length = length > longestSliding ? Math.max(longestSliding, length >> 1) : length - 1
  ) {
    const stride = length > longestSliding ? length >> 1 : 1;
    for (let from = count - length; from >= 0; from -= stride) yield Array.from({ length }, (_, at) => from + at);
  }
  if (count > mostForPairs) return;
  for (let first = 0; first < count; first++)
    for (let second = first + 2; second < count; second++) yield [first, second];
}
