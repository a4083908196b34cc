import { lengthOf, toArray } from '../../src/core/chain.js';
import { addTo } from '../../src/core/table.js';
import { read } from '../../src/machine/configuration.js';
import { isMethod } from '../../src/machine/value.js';
import { across, idle, noCalls, settled } from '../../src/proof/encode/clause.js';
import { valuesOf } from '../../src/proof/horn/assemble.js';
import { Bindings } from './bindings.js';

// Reads a concrete run as a sentence, with the Horn clauses as its grammar, in the manner of Earley's parser.
//
// Time counts the rules of the run, but for OQ and PA. A fact has numbers for its arguments, and the stretch of time
// that it speaks of. A clause applies only where its constraints hold, its premises are facts that have been derived,
// and its steps are the run's own rules with the run's own operands.
//
// Where the library calls a method of its own that came through the client, the clauses have a callback in which O
// makes that call. The callback then takes no time of its own, so the run is still read rule for rule.
//
// The check of an invariant is read as one more call of O's. A collection's items are whole tables here: see table.ts.

/** Thrown when a run has too many derivations to list. */
export class TooManyDerivations extends Error {}

const mostWork = 150_000;

/** What the run has and the clauses do not derive, in words. Undefined if the run is a derivation. */
export function underived(encoding, run) {
  const chart = new Chart(encoding, run);
  const gap = chart.turns.find((time) => !chart.followsNoObjectAt(time));
  if (gap !== undefined) return `the store when O has control after ${gap} rules`;
  const unsettled = encoding.clauses.some(({ head }) => head.predicate === settled)
    ? chart.rests.find((time) => !chart.followsNoObjectAt(time, settled))
    : undefined;
  if (unsettled !== undefined) return `the store between calls after ${unsettled} rules`;
  const { stop } = run;
  const isGoal = stop?.kind === 'fails' || stop?.kind === 'stuck';
  return isGoal && !chart.meets(stop) ? `that the run ${stop.kind} at its end` : undefined;
}

/** Compiled paths by encoding: clauses with the same first steps share them. */
const trees = new WeakMap();

class Chart {
  /** The times at which O has control. */
  readonly turns = [];
  /** Those at which no call is open. */
  readonly rests = [];
  private readonly rules = [];
  private readonly facts = new Map();
  private readonly known = new Set();
  private readonly waiting = new Map();
  private readonly agenda = [];
  private readonly goals = [];
  private work = 0;

  constructor(
    private readonly encoding,
    private readonly run,
  ) {
    // Where every play starts with one call, the clauses say nothing of the store before it.
    if (encoding.startMarks.length === 0) for (const times of [this.turns, this.rests]) times.push(0);
    for (const each of run.rules) {
      if (each.rule !== 'OQ' && each.rule !== 'PA')
        this.rules.push(each.rule === 'INT invariant' ? asCall(each) : each);
      if (each.to.control.kind === 'opponent') this.turns.push(this.rules.length);
      if (each.to.control.kind === 'opponent' && !each.to.frames) this.rests.push(this.rules.length);
    }
    if (!trees.has(encoding)) trees.set(encoding, treeOf(encoding));
    for (const node of trees.get(encoding).next.values())
      this.agenda.push({ node, bindings: new Bindings(encoding.variables), now: 0 });
    for (let item = this.agenda.pop(); item; item = this.agenda.pop()) this.advance(item);
  }

  /** Every call of an object then rests on a view, so this needs the derivation that follows that object too. */
  followsNoObjectAt(time, predicate = idle) {
    const { variables } = this.encoding;
    const chosen = variables.filter((held) => held.holds && variables.some(({ guard }) => guard === held));
    return (this.facts.get(keyOf(predicate, time)) ?? []).some(({ values }) =>
      chosen.every(({ id }) => values[id] === 0n),
    );
  }

  /** A path meets its goal in trying a rule, which is one more than the run could apply. */
  meets({ kind, term }) {
    return this.goals.some(({ head, now }) => head.kind === kind && head.term === term && now > this.rules.length);
  }

  private spend() {
    if (++this.work > mostWork) throw new TooManyDerivations();
  }

  private advance(item) {
    this.spend();
    const { node } = item;
    if (node.premise) return this.await(item);
    const { step, constraints, head } = node;
    const { bindings } = item;
    const moved = step ? this.take(step, item) : item;
    if (!moved || (step && !bindings.identify(step)) || !bindings.constrain(constraints)) return;
    if (head) this.conclude(node, moved);
    else this.goOn(moved);
  }

  private goOn(item) {
    const next = [...item.node.next.values()];
    for (const [at, node] of next.entries())
      this.agenda.push({ ...item, node, bindings: at === 0 ? item.bindings : item.bindings.copy() });
  }

  private configurationAt(time) {
    return this.rules[time]?.from ?? this.run.end;
  }

  /** The item after one of its path's steps, if the run has that step now. */
  private take(step, item) {
    const { bindings, now } = item;
    const at = this.configurationAt(now);
    if (step.kind === 'focus') {
      const [ours, theirs] = [focusOf(step.at.control), focusOf(at.control)];
      const isSame =
        ours.term === theirs.term &&
        ours.operands.every((value, i) => bindings.match(value, theirs.operands[i], step, at));
      if (!isSame) return undefined;
      const isQuestion = ours.term === 'call' && this.rules[now]?.rule === 'PQ' && ours.operands[0].kind === 'abstract';
      const [isCall, isOperation] = [ours.term === 'call', ours.term.operator !== undefined];
      return { ...item, now: now + Number(isQuestion), since: undefined, isQuestion, isCall, isOperation };
    }
    if (step.kind === 'rule')
      return (
        now <= this.rules.length && this.applies(step, at, bindings) && { ...item, now: now + 1, isOperation: false }
      );
    return step.kind === 'result' ? this.resumes(step, item) : item;
  }

  private applies(step, at, bindings) {
    const { term, first } = step.at.control;
    if (term?.operator === 'ref' || term?.kind === 'fun' || term?.kind === 'letrec')
      bindings.sameCell(step.at.made + 1, at.made + 1);
    if (term?.operator !== '!' || first.kind !== 'cell') return true;
    return bindings.match(read(step.at, first), read(at, at.control.first), step, at);
  }

  /** A callback's result is O's answer, and a call's is what has just been returned or raised. */
  private resumes(step, item) {
    const { bindings, now, isQuestion, isCall } = item;
    // On a collection, the clauses stand in for one rule.
    if (item.isOperation) return now < this.rules.length && { ...item, now: now + 1, isOperation: false };
    if (!isCall) return item;
    if (step.how && !isQuestion) return this.configurationAt(now).control.how === step.how && item;
    const last = this.rules[isQuestion ? now : now - 1];
    if (last?.rule !== (isQuestion ? 'OA' : 'INT return')) return undefined;
    if (isQuestion && last.to.trace.last.kind !== (step.how ?? 'ret')) return undefined;
    const value = isQuestion ? last.to.trace.last.value : last.from.control.value;
    return bindings.match(step.value, value, step, last.to) && { ...item, now: now + Number(isQuestion) };
  }

  private await(item) {
    const { predicate, use } = item.node.premise;
    const time = {
      first: 'any',
      pool: 'any',
      start: item.start,
      earlier: `until ${item.start}`,
      now: item.since ?? item.now,
    }[use];
    const key = keyOf(predicate, predicate === idle && use === 'now' ? item.now : time);
    addTo(this.waiting, key, item);
    for (const fact of this.facts.get(key) ?? []) this.combine(item, fact);
  }

  private combine(item, fact) {
    this.spend();
    const { values, use, predicate } = item.node.premise;
    const moved = { ...item, bindings: item.bindings.copy() };
    if (use === 'first') Object.assign(moved, { start: fact.from, from: fact.from, now: fact.from });
    else if (use === 'earlier') moved.from = fact.from;
    else if (use === 'now' && predicate !== idle) {
      if (item.since !== undefined && fact.to !== item.now) return;
      Object.assign(moved, { since: fact.from, now: fact.to });
    }
    if (values.every((value, at) => moved.bindings.equate(value, fact.values[at]))) this.goOn(moved);
  }

  private conclude({ head, values }, { bindings, from, now, isOperation }) {
    if (!bindings.settle()) return;
    if ('term' in head) return void this.goals.push({ head, now: now + Number(Boolean(isOperation)) });
    const { predicate } = head;
    const { kind } = predicate.role;
    const fact = {
      values: values.map((value) => bindings.valueOf(value)),
      from: kind === 'across' || kind === 'exit' ? from : now,
      to: now,
    };
    const text = `${keyOf(predicate, kind === 'pool' ? '' : `${fact.from}-${now}`)} ${fact.values}`;
    if (this.known.has(text)) return;
    this.known.add(text);
    for (const key of ['any', fact.from, `until ${now}`].map((time) => keyOf(predicate, time))) {
      addTo(this.facts, key, fact);
      for (const item of this.waiting.get(key) ?? []) this.combine(item, fact);
    }
  }
}

const numbers = new WeakMap();
let numbered = 0;

function numberOf(subject) {
  if (!numbers.has(subject)) numbers.set(subject, numbered++);
  return numbers.get(subject);
}

function keyOf(predicate, time) {
  return `${numberOf(predicate)}@${time}`;
}

function asCall({ from, to }) {
  let check = to.frames;
  while (check.kind !== 'check') check = check.next;
  const { method } = from.build.invariants[check.choice.invariant];
  return { rule: 'INT call', from: { ...from, control: { kind: 'enter', method, argument: check.argument } }, to };
}

function focusOf(control) {
  if (control.kind === 'opponent') return { term: 'O', operands: [] };
  if (control.kind === 'raised') return { term: control.how, operands: [control.value] };
  if (control.kind === 'enter') return { term: 'call', operands: [control.method, control.argument] };
  if (control.kind === 'value') return { term: 'return', operands: [control.value] };
  const isCall = control.term?.operator === 'apply' && isMethod(control.first);
  return { term: isCall ? 'call' : control.term, operands: [control.first, control.second] };
}

/** Each clause as a list of its premises, constraints and steps in the order in which they came, and then its head. */
function treeOf({ clauses, variables }) {
  const root = { next: new Map() };
  for (const clause of [noCalls, ...clauses]) {
    let node = root;
    const add = (key, make) => {
      if (!node.next.has(key)) node.next.set(key, { ...make(), next: new Map() });
      node = node.next.get(key);
    };
    const premises = toArray(clause.premises);
    let [given, constrained] = [0, 0];
    const addPremises = (count) => {
      for (; given < count; given++) {
        const fact = premises[given];
        const use = useOf(clause, given, fact);
        add(fact, () => ({ premise: { predicate: fact.predicate, values: valuesOf(fact, variables), use } }));
      }
    };
    for (const step of toArray(clause.steps)) {
      const constraints = step.kind === 'end' ? clause.constraints : step.at.pc;
      const added = () => ({ constraints: toArray(constraints, constrained) });
      // A premise may mention a symbol that a constraint defines, so those are offered both before it and after.
      if (step.premises > given && given > 0) add(step.at, added);
      addPremises(step.premises);
      add(step, () => ({ step, ...added() }));
      constrained = lengthOf(constraints);
    }
    addPremises(premises.length);
    const { head } = clause;
    add(clause, () => ({ head, constraints: [], values: 'term' in head ? [] : valuesOf(head, variables) }));
  }
  return root;
}

/** Which time a premise speaks of: any at which a path may start, none, this path's start, the time before the path, or the present. */
function useOf({ head, premises }, index, { predicate }) {
  if (index === 0) return 'first';
  if (predicate === settled) return 'start';
  if (predicate.role.kind === 'pool') return 'pool';
  return head.predicate === across && index === premises.length - 1 ? 'earlier' : 'now';
}
