import type { Formula } from '../arithmetic/integer.js';
import { formulaKey } from '../arithmetic/integer.js';
import { holdsIn } from '../arithmetic/model.js';
import { numberOf, parseSExpressions } from './s-expression.js';
import { decideLinear, mostWork, suitsSimplex } from './simplex/decide.js';
import { canonicalNaming, declare, encodeFormula } from './smtlib.js';
import { type Answer, type Smt, type Solver, unknown, unsat } from './solver.js';

/** The values of `v0`, `v1`, …, or why there are none. */
type Z3Reply = readonly bigint[] | 'unsat' | 'unknown';

/** Z3's own measure of work for one check. Unlike a timeout it gives the same answer on every machine. */
const workPerCheck = 400_000;
/** Milliseconds, for the loops in Z3 that do not count their work. */
const patience = 4000;
/** What the simplex search does in the time of an ordinary query, and how many of those Z3 takes where that gave up. */
const workPerQuery = 3000;
const costOfHardQuery = 150;
const mostRefuted = 2000;
const mostCached = 100_000;

/** Asks Z3, and remembers each answer under the query's renamed text. */
export class Z3Solver implements Solver {
  /** Which queries go to the simplex search first although their numbers are small, so that Z3 may never be loaded. */
  prefersSimplex: (formulas: readonly Formula[]) => boolean = () => false;
  private readonly replies = new Map<string, Z3Reply>();
  /** The costly ones among those that the simplex search was tried on. Each round of a search asks them again. */
  private readonly refuted = new Map<string, Answer>();
  /** The queries that the solver did not survive, once. */
  private readonly killedOnce = new Set<string>();

  constructor(private readonly smt: Smt) {}

  check(formulas: readonly Formula[], mostCost = Number.POSITIVE_INFINITY): Answer {
    if (!this.prefersSimplex(formulas) && !suitsSimplex(formulas)) return this.checkWithZ3(formulas);
    const key = formulas.map(formulaKey).join(';');
    const known = this.refuted.get(key);
    if (known && (known.extraCost ?? 0) <= mostCost) return known;
    const meter = { work: 0, most: Math.min(mostWork, mostCost * workPerQuery) };
    const quick = decideLinear(formulas, undefined, meter);
    const spent = meter.work / workPerQuery;
    if (!quick && mostCost < spent + costOfHardQuery) return { status: 'unknown', isPutOff: true, extraCost: spent };
    const answer = { ...(quick ?? this.checkWithZ3(formulas)), extraCost: spent + (quick ? 0 : costOfHardQuery) };
    if (this.refuted.size >= mostRefuted) this.refuted.clear();
    if (answer.status === 'unsat' && answer.extraCost > 1) this.refuted.set(key, answer);
    return answer;
  }

  private checkWithZ3(formulas: readonly Formula[]): Answer {
    const { name, symbols } = canonicalNaming();
    const assertions = formulas.map((formula) => `(assert ${encodeFormula(formula, name)})`).join('');
    const reply = this.replies.get(assertions) ?? this.ask(assertions, [...symbols.values()]);
    if (reply === 'unsat') return unsat;
    if (reply === 'unknown') return unknown;
    const model = new Map([...symbols.keys()].map((symbol, at) => [symbol, reply[at] ?? 0n]));
    return formulas.every((formula) => holdsIn(model, formula)) ? { status: 'sat', model } : unknown;
  }

  private ask(assertions: string, names: readonly string[]): Z3Reply {
    const values = names.length > 0 ? `(get-value (${names.join(' ')}))` : '';
    const attempt = (check: string): Z3Reply | undefined => {
      const script = `(push)(set-option :rlimit ${workPerCheck})${declare(names)}${assertions}${check}${values}(set-option :rlimit 0)(pop)`;
      return readReply(this.smt.run(script, patience), names.length);
    };
    // The incremental core is quickest, and the tactic for non-linear arithmetic decides more.
    let reply = attempt('(check-sat)');
    if (reply === 'unknown') reply = attempt('(check-sat-using qfnia)') ?? reply;
    if (this.smt.fault !== undefined) return 'unknown';
    // One death of the solver says nothing about the query. A second does, and each costs seconds.
    if (reply === undefined && !this.killedOnce.has(assertions)) {
      this.killedOnce.add(assertions);
      return 'unknown';
    }
    if (reply === undefined) this.killedOnce.delete(assertions);
    reply ??= 'unknown';
    if (this.replies.size >= mostCached) this.replies.clear();
    this.replies.set(assertions, reply);
    return reply;
  }
}

/** Z3 skips a command that it rejects and goes on, so an answer counts only if no error comes before it. */
function readReply(text: string | undefined, count: number): Z3Reply | undefined {
  if (text === undefined) return undefined;
  const [status, pairs = []] = parseSExpressions(text);
  if (status === 'unsat') return status;
  if (status !== 'sat' || typeof pairs === 'string') return 'unknown';
  const values = pairs.flatMap((entry) => numberOf(entry[1]) ?? []);
  return values.length === count ? values : 'unknown';
}
