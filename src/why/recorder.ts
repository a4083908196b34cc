import { asSymbol } from '../arithmetic/integer.js';
import { unbounded } from '../core/bounds.js';
import { lengthOf, toArray } from '../core/chain.js';
import type { Conditional, Term } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import type { Configuration, Move, Redex } from '../machine/configuration.js';
import type { Environment } from '../machine/environment.js';
import { bind } from '../machine/environment.js';
import type { Reduction, Rule } from '../machine/outcome.js';
import { bindArgument } from '../machine/reductions.js';
import { step } from '../machine/step.js';
import { leaves, type Method, sameValue, type Value } from '../machine/value.js';
import { Activation, type ActivationStart, type BoundVariables } from './activation.js';
import type { Callout, Guard, History, Moment, Traced, Use } from './history.js';
import { StoreLog } from './store-log.js';

/** The reductions that have a redex. */
type TermRule = `INT ${Exclude<Reduction, 'call' | 'return'>}`;

/** Watches the machine from outside: it sees only each rule's name, and the configurations before and after. */
export class Recorder {
  private activation: Activation;
  private readonly store: StoreLog;
  private readonly callouts: Callout[];
  private readonly constraints: Map<number, Use>;
  private readonly symbols: Map<string, Traced>;
  /** By the id of the method that captured it. */
  private readonly captured: Map<number, BoundVariables>;
  /** The operands before the rule `violation` put 0 in the place of one. */
  private violated: readonly Traced[] | undefined;

  /** Starts at the initial configuration, or as a copy of one that has watched up to where no call is open. */
  constructor(start: Configuration, earlier?: Recorder) {
    this.activation = new Activation(undefined, start.build.program.client?.main, undefined, {});
    this.store = new StoreLog(start, earlier?.store);
    this.callouts = [...(earlier?.callouts ?? [])];
    this.constraints = new Map(earlier?.constraints);
    this.symbols = new Map(earlier?.symbols);
    this.captured = new Map(earlier?.captured);
  }

  observe(rule: Rule, from: Configuration, to: Configuration): void {
    const { control, frames } = from;
    switch (rule) {
      case 'OQ':
      case 'PQ':
        this.ask(from, to);
        break;
      case 'OA':
      case 'PA':
        this.answer(from, to);
        break;
      // A question and the box that it opens are one call, which the moves open and close.
      case 'INT call':
        if (control.kind === 'redex') this.call(control, from);
        break;
      case 'INT return':
        if (control.kind === 'value' && frames?.kind === 'box' && frames.site) this.leave(control.value, from);
        break;
      default:
        if (control.kind === 'redex') this.reduce(rule, control, from, to);
    }
  }

  finish(end: Configuration): History {
    const { store, callouts, constraints, symbols, activation } = this;
    const due = this.dueAt(end);
    const failure = step(end, unbounded).kind === 'fails' ? due : undefined;
    return { end, moves: toArray(end.trace), store, callouts, constraints, symbols, activation, due, failure };
  }

  private dueAt(end: Configuration): Use | undefined {
    const { control, frames } = end;
    const { body } = this.activation;
    if (control.kind === 'redex')
      return { at: this.moment(end, control.term), operands: this.violated ?? this.operandsOf(control) };
    if (control.kind !== 'value' || !frames || !body) return undefined;
    return { at: this.moment(end, body), operands: [this.activation.trace(body, control.value)] };
  }

  private moment({ steps, trace }: Configuration, term: Term | undefined, move = lengthOf(trace)): Moment {
    const { activation } = this;
    return { step: steps, move, term, visit: activation.opening.visit, guard: activation.guardOf(term) };
  }

  /** Those that have been evaluated when the rule is due. */
  private operandsOf({ term, first, second }: Redex): Traced[] {
    const { activation } = this;
    switch (term.kind) {
      case 'fun':
      case 'letrec':
        return [];
      case 'unary':
        return [activation.trace(term.operand, first)];
      case 'binary':
        return [activation.trace(term.left, first), activation.trace(term.right, second)];
      case 'if':
        return [activation.trace(term.condition, first)];
      case 'let':
        return [activation.trace(term.bound, first)];
      default:
        return unreachable(term);
    }
  }

  private reduce(rule: TermRule, redex: Redex, from: Configuration, to: Configuration): void {
    const { activation, store } = this;
    const { term, environment, first } = redex;
    const at = this.moment(from, term);
    const operands = this.operandsOf(redex);
    const [subject, second] = operands as [Traced, Traced];
    if (to.pc !== from.pc) this.constraints.set(at.step, { at, operands });
    switch (rule) {
      case 'INT let':
        if (term.kind === 'let' && term.binder) {
          const scope = { term: term.body, environment: bind(environment, term.binder, first) };
          activation.bind({ kind: 'bound', binder: term.binder, scope, at, to: subject });
        }
        break;
      case 'INT fun':
      case 'INT letrec':
        this.captured.set(to.made, activation.scope);
        break;
      case 'INT then':
      case 'INT else':
        if (term.kind === 'if')
          this.decide(term, environment, { kind: rule === 'INT then' ? 'then' : 'else', subject, at });
        break;
      case 'INT violation':
        this.violated = operands;
        break;
      case 'INT assert':
      case 'INT assume':
      case 'INT operation':
      case 'INT projection':
        activation.noteResult(term, { kind: 'computed', operands });
        break;
      case 'INT read':
        activation.noteResult(term, store.noteRead(this.addressOf(first), subject, at));
        break;
      case 'INT write':
        store.noteWrite({ how: 'assigned', address: this.addressOf(first), content: second, reference: subject, at });
        activation.noteResult(term, { kind: 'constant' });
        break;
      case 'INT ref':
        store.noteWrite({ how: 'made', address: from.store.size, content: subject, at });
        activation.noteResult(term, { kind: 'constant' });
        break;
      default:
        unreachable(rule);
    }
  }

  private decide(term: Conditional, environment: Environment, guard: Guard): void {
    this.activation.noteSide(term, guard);
    guard.at.visit?.skipped.push({ guard, side: { term: guard.kind === 'then' ? term.no : term.yes, environment } });
  }

  private addressOf(reference: Value): number {
    if (reference.kind !== 'cell') throw new Error('a rule used a reference that is no cell');
    return this.store.meet(reference);
  }

  private call(redex: Redex, from: Configuration): void {
    const [subject, argument] = this.operandsOf(redex) as [Traced, Traced];
    const call: Guard = { kind: 'call', subject, at: this.moment(from, redex.term) };
    const { visit, callout } = this.activation.opening;
    this.enter(redex.first as Method, argument, call.at, { call, guard: call, visit, callout });
  }

  private enter(method: Method, argument: Traced, at: Moment, opening: ActivationStart): void {
    const lambda = method.kind === 'closure' ? method.lambda : undefined;
    const scope = this.captured.get(method.id);
    this.activation = new Activation(this.activation, lambda?.body, scope, opening);
    if (method.kind !== 'closure') return;
    const site = { term: method.lambda.body, environment: bindArgument(method, argument.value) };
    this.activation.bind({ kind: 'bound', binder: method.lambda.parameter, scope: site, at, to: argument });
  }

  /** `chosen` is O's answer in an open game, where the call has no body to have computed it. */
  private leave(value: Value, from: Configuration, chosen?: Traced): void {
    const { caller, body } = this.activation;
    const { call } = this.activation.opening;
    const result = body ? this.activation.trace(body, value) : chosen;
    if (!caller || !result) throw new Error('a call returns that was not seen to be made');
    this.activation = caller;
    if (!call?.at.term) return;
    const at = chosen?.source.kind === 'chosen' ? chosen.source.at : this.moment(from, call.at.term);
    caller.noteResult(call.at.term, { kind: 'returned', at, callee: call.subject, result });
  }

  private ask(from: Configuration, to: Configuration): void {
    const move = lastMove(to);
    const redex = from.control.kind === 'redex' ? from.control : undefined;
    const at = this.moment(from, redex?.term, lengthOf(to.trace));
    const [subject, argument = this.choose(move, at)] = redex ? this.operandsOf(redex) : [];
    const call: Guard | undefined = subject && { kind: 'call', subject, at };
    const { method } = move;
    if (move.player === 'P') {
      const callout: Callout = { method, at, frames: from.frames, isReentered: false, answered: undefined };
      this.callouts.push(callout);
      this.enter(method, argument, at, { call, callout });
      return;
    }
    const during = this.activation.opening.callout;
    if (during) during.isReentered = true;
    this.enter(method, argument, at, { call, visit: { method, move: at.move, during, accesses: [], skipped: [] } });
  }

  private answer(from: Configuration, to: Configuration): void {
    const move = lastMove(to);
    const { callout } = this.activation.opening;
    if (callout) callout.answered = from.steps;
    const chosen = move.choice && this.choose(move, this.moment(from, undefined, lengthOf(to.trace)));
    this.leave(move.value, from, chosen);
  }

  /** Notes all that one of O's moves supplies, and gives its value. A cell that O leaves as it was is not written. */
  private choose({ value, store }: Move, at: Moment): Traced {
    const supply = (supplied: Value): Traced => {
      const source = { kind: 'chosen', at } as const;
      for (const leaf of leaves(supplied)) {
        const name = leaf.kind === 'int' ? asSymbol(leaf) : undefined;
        if (name && !this.symbols.has(name)) this.symbols.set(name, { value: leaf, term: undefined, source });
      }
      return { value: supplied, term: undefined, source };
    };
    for (const [cell, content] of store) {
      const address = this.store.meet(cell);
      const held = this.store.lastWrite(address)?.content.value;
      if (!held || !sameValue(held, content))
        this.store.noteWrite({ how: 'chosen', address, content: supply(content), at });
    }
    return supply(value);
  }
}

function lastMove({ trace }: Configuration): Move {
  if (!trace) throw new Error('a move was not recorded');
  return trace.last;
}
