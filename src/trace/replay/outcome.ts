import type { Model } from '../../arithmetic/model.js';
import type { Spelling } from '../../arithmetic/symbols.js';
import { unbounded } from '../../core/bounds.js';
import { showPlace } from '../../core/diagnostic.js';
import type { Program } from '../../core/program.js';
import type { Position } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { frontEndOf } from '../../front-end/load.js';
import { spellingOf } from '../../front-end/spelling.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Stop } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { explainFailure } from '../../why/explanation.js';
import { type PlainMove, plainMoves } from '../format/plain-move.js';
import { realDisagreement, runConcretely } from './concrete.js';

interface FilePlace extends Position {
  readonly file: string;
}

/** What `replay --json` and `run --json` print. */
export interface PlayReport {
  readonly version: 1;
  readonly file: string;
  readonly outcome: 'fails' | 'finished' | 'unknown';
  readonly failure: FilePlace | null;
  /** With `finished`: the `assume` that ended the play, if one did. */
  readonly excludedAt?: FilePlace;
  readonly moves: readonly PlainMove[];
  /** With `fails`: why, as in a counterexample. */
  readonly why?: readonly string[];
  /** With `fails`: the language's own machine, if it has one, on which the play has failed too. */
  readonly confirmed?: string;
  /** Why the outcome is unknown. */
  readonly reason?: string;
  readonly spelling?: Spelling;
}

/** Reports a play that ends at `end`. A symbolic one is said to fail only if its concrete run does. */
export function reportPlay(end: Configuration, model: Model | undefined, doubt?: string): PlayReport {
  const { program } = end.build;
  const file = program.library.source.name;
  const report = {
    version: 1,
    file,
    outcome: 'finished',
    failure: null,
    moves: plainMoves(end, model ?? new Map()),
    spelling: spellingOf(program),
  } as const;
  const placeOf = (term: Term): FilePlace => ({
    file: program.origins.site(term).source.name,
    ...program.origins.position(term),
  });
  const unknown = (reason: string): PlayReport => ({ ...report, outcome: 'unknown', reason });
  if (!model) return unknown(doubt ?? 'the solver could not decide the path condition');
  const concrete = end.symbols === 0 ? end : runConcretely(end, model)?.configuration;
  if (!concrete) return unknown('a concrete run with these values does not play the same moves');
  const outcome = step(concrete, unbounded);
  if (outcome.kind === 'stuck' || outcome.kind === 'limit') return unknown(`the run ${describeStop(outcome, program)}`);
  if (outcome.kind === 'excluded') return { ...report, excludedAt: placeOf(outcome.term) };
  if (outcome.kind !== 'fails') return doubt === undefined ? report : unknown(doubt);
  const disagreement = realDisagreement({ configuration: concrete, outcome });
  if (disagreement !== undefined) return unknown(disagreement);
  const confirmed = frontEndOf(program).realMachine?.name;
  const failure = placeOf(outcome.term);
  return { ...report, outcome: 'fails', failure, why: explainFailure(concrete), ...(confirmed && { confirmed }) };
}

export function describeStop(stop: Stop, { origins }: Program): string {
  switch (stop.kind) {
    case 'fails':
      return `fails at ${showPlace(origins.site(stop.term))}`;
    case 'stuck':
      return `gets stuck at ${showPlace(origins.site(stop.term))}: ${stop.message}`;
    case 'excluded':
      return `ends at the \`assume\` at ${showPlace(origins.site(stop.term))}`;
    case 'limit':
      return `meets a limit: ${stop.message}`;
    case 'cut':
    case 'finished':
      return 'stops';
    default:
      return unreachable(stop);
  }
}
