import { type Formula, negate } from '../../arithmetic/integer.js';
import { holdsIn, type Model } from '../../arithmetic/model.js';
import { toArray } from '../../core/chain.js';
import type { Aside } from '../../front-end/reentrancy-rules.js';
import type { Configuration } from '../../machine/configuration.js';
import { all, sameState } from './likeness.js';
import type { Rules } from './rules.js';
import { type Progress, SerialRunner, type Step, Undecidable } from './serial-run.js';
import { type Call, firstTurn, type Transaction, type Turn } from './transaction.js';
import { twinMethods } from './twins.js';

// The definition. A transaction is explained if some order of its calls, each run whole, leaves what it left. The calls
// that a revert undid are left out. A nested call is idle if none of its turns changed anything, as when a guard makes it
// return at once, and an order may leave that out too. A transaction whose nested calls are all idle was not re-entered.

export interface Order {
  readonly steps: readonly Step[];
  readonly end: Configuration;
}

export type Verdict =
  /** It is explained for all values that satisfy `condition`, as the model's do. */
  | { readonly kind: 'explained'; readonly condition: Formula }
  /** `orders` are those that ran to their end, and `entries` the nested calls that were not idle. */
  | { readonly kind: 'unexplained'; readonly orders: readonly Order[]; readonly entries: readonly Call[] };

interface Item {
  readonly step: Step;
  /** If it may be left out: the condition for that. */
  readonly idle: Formula | undefined;
}

/** There are 13,700 ways to begin an order of seven calls. */
const mostRuns = 20_000;

export class Orders {
  readonly runner: SerialRunner;
  private runs = 0;
  private tried: Order[] = [];

  constructor(
    private readonly transaction: Transaction,
    private readonly rules: Rules,
    private readonly checkTime: () => void,
  ) {
    this.runner = new SerialRunner(transaction, rules);
  }

  /** Throws `Undecidable`. */
  judge(model: Model): Verdict {
    const { calls, undone } = this.transaction;
    const [outermost, ...nested] = calls as [Call, ...Call[]];
    if (outermost.reverts) return { kind: 'explained', condition: all([]) };
    this.runner.follow(model);
    this.runs = 0;
    this.tried = [];
    const idle = new Map(nested.filter(({ reverts }) => !reverts).map((call) => [call, this.idleness(call)]));
    const entries = [...idle.keys()].filter((call) => !idle.get(call));
    if (entries.length === 0) return { kind: 'explained', condition: all([...idle.values()] as Formula[]) };
    const kept = [...idle.keys(), outermost].filter((call) => !undone.has(firstTurn(call)));
    const items = kept.map((call) => ({ step: stepOf(call), idle: idle.get(call) }));
    const opening = firstTurn(outermost);
    const turns = calls.flatMap((call) => call.turns).filter((turn) => turn !== opening && !undone.has(turn));
    const begun = this.afterAsides(this.runner.start(), opening.asides);
    const condition = begun && this.search(begun, [], [...turns.flatMap((turn) => this.asideItems(turn)), ...items]);
    if (
      !condition &&
      this.tried.length === 0 &&
      this.transaction.end.known.names.size > this.transaction.start.known.names.size
    )
      throw new Undecidable(
        'the calls of a play cannot be made in any order without the methods or cells that it lent',
      );
    return condition ? { kind: 'explained', condition } : { kind: 'unexplained', orders: this.tried, entries };
  }

  private search(from: Progress, steps: readonly Step[], rest: readonly Item[]): Formula | undefined {
    for (const item of rest) {
      if (++this.runs > mostRuns) throw new Undecidable('a play has too many orders of its calls to try');
      this.checkTime();
      const next = this.runner.run(from, item.step);
      // To leave it out does as well.
      if (next && isIdleAside(item) && this.ifTrue(sameState(from.at, next.at, this.rules.state))) continue;
      const others = rest.filter((other) => other !== item);
      const found = next && this.search(next, isIdleAside(item) ? steps : [...steps, item.step], others);
      if (found) return found;
    }
    const idle = rest.flatMap((item) => item.idle ?? []);
    if (idle.length < rest.length) return undefined;
    const { start, end } = this.transaction;
    const isSame = sameState(end, from.at, this.rules.outcome, start, twinMethods(from.twins, start));
    if (holdsIn(this.runner.model, isSame)) return all([...toArray(from.conditions), ...idle, isSame]);
    this.tried.push({ steps, end: from.at });
    return undefined;
  }

  private idleness({ turns }: Call): Formula | undefined {
    const conditions = turns.flatMap(({ asides, start, end }) => {
      const from = this.afterAsides({ at: start, conditions: undefined }, asides);
      return from ? [...toArray(from.conditions), sameState(from.at, end, this.rules.state)] : [negate(all([]))];
    });
    return this.ifTrue(all(conditions));
  }

  private asideItems({ asides, before }: Turn): Item[] {
    return asides.map((aside) => {
      const after = this.afterAsides({ at: before, conditions: undefined }, [aside]);
      const idle = after && all([...toArray(after.conditions), sameState(before, after.at, this.rules.state)]);
      return { step: this.asideStep(aside), idle: idle && this.ifTrue(idle) };
    });
  }

  private ifTrue(formula: Formula): Formula | undefined {
    return holdsIn(this.runner.model, formula) ? formula : undefined;
  }

  private afterAsides(from: Progress, asides: readonly Aside[]): Progress | undefined {
    return asides.reduce<Progress | undefined>(
      (now, aside) => now && this.runner.run(now, this.asideStep(aside)),
      from,
    );
  }

  private asideStep({ method, argument }: Aside): Step {
    return { move: { kind: 'call', method, value: argument, store: [] }, turns: [] };
  }
}

function isIdleAside({ step, idle }: Item): boolean {
  return step.turns.length === 0 && idle !== undefined;
}

function stepOf(call: Call): Step {
  return { move: firstTurn(call).move, turns: call.turns };
}
