import { asSymbol } from '../arithmetic/integer.js';
import type { Model } from '../arithmetic/model.js';
import { unbounded } from '../core/bounds.js';
import { lengthOf, toArray } from '../core/chain.js';
import { type Conditional, isIndexing, type Term } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import { callOfHelper } from '../front-end/helper-calls.js';
import { type Configuration, type Frames, isExit, type Move, type Redex, read } from '../machine/configuration.js';
import type { Environment } from '../machine/environment.js';
import { bind } from '../machine/environment.js';
import { checkIn } from '../machine/invariants.js';
import type { Reduction, Rule } from '../machine/outcome.js';
import { bindArgument } from '../machine/reductions.js';
import { step } from '../machine/step.js';
import { leaves, type Method, sameValue, type Value } from '../machine/value.js';
import { Activation, type ActivationStart, type BoundVariables } from './activation.js';
import { Exits } from './exits.js';
import type { Callout, Derivation, Guard, History, Moment, Traced, Use } from './history.js';
import { blockOf, operandsOf } from './operands.js';
import { StoreLog } from './store-log.js';
import { itemWritten } from './tuples.js';

/** The reductions that have a redex. */
type TermRule =
  `INT ${Exclude<Reduction, 'call' | 'return' | 'invariant' | 'end round' | 'end try' | 'catch' | 'finally' | 'throw' | 'revert'>}`;

/** Watches the machine from outside: it sees only each rule's name, and the configurations before and after. */
export class Recorder {
  private activation: Activation;
  private readonly store: StoreLog;
  private readonly exits: Exits;
  private readonly callouts: Callout[];
  private readonly constraints: Map<number, Use>;
  private readonly symbols: Map<string, Traced>;
  /** By the id of the method that captured it. */
  private readonly captured: Map<number, BoundVariables>;
  /** The operands before the rule `violation` put 0 in the place of one. */
  private violated: readonly Traced[] | undefined;

  /** Starts at the initial configuration, or as a copy of one that has watched up to where no call is open. */
  constructor(start: Configuration, model: Model | undefined, earlier?: Recorder) {
    this.activation = new Activation(undefined, start.build.program.client?.main, undefined, {});
    this.store = new StoreLog(start, model, earlier?.store);
    this.exits = new Exits(this.store);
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
        this.exits.open(from, to, this.activation);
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
      case 'INT invariant':
        this.check(from, to);
        break;
      case 'INT throw':
      case 'INT revert':
        this.raise(from, to);
        break;
      case 'INT catch':
      case 'INT finally':
      case 'INT end try':
        this.exits.close(from, to, this.activation);
        break;
      case 'INT end round':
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
    if (control.kind === 'redex') return this.useOf(control, end);
    if (control.kind === 'raised')
      return { at: { ...this.moment(end, control.site.term), guard: this.exits.under(control) }, operands: [] };
    const term = frames && (blockOf(frames) ?? this.activation.body);
    if (control.kind !== 'value' || !term) return undefined;
    return { at: this.moment(end, term), operands: [this.activation.trace(term, control.value)] };
  }

  /** `r[k] := v` also uses what `r` holds, which is where an index may be out of range. */
  private useOf(redex: Redex, from: Configuration): Use {
    const { term, first } = redex;
    const at = this.moment(from, term);
    const operands = this.violated ?? operandsOf(redex, this.activation);
    const [reference, ...others] = operands;
    if (term.kind !== 'binary' || term.operator !== '[]:=' || first.kind !== 'cell' || !reference)
      return { at, operands };
    const source = this.store.peek(this.store.meet(first), reference, at);
    return { at, operands: [{ value: read(from, first), term: undefined, source }, ...others] };
  }

  private moment({ steps, trace }: Configuration, term: Term | undefined, move = lengthOf(trace)): Moment {
    const { activation } = this;
    return { step: steps, move, term, visit: activation.opening.visit, guard: activation.guardOf(term) };
  }

  private reduce(rule: TermRule, redex: Redex, from: Configuration, to: Configuration): void {
    const { activation, store } = this;
    const { term, environment, first } = redex;
    const isAccess = rule === 'INT read' || rule === 'INT write' || rule === 'INT write item';
    const helper = isAccess ? callOfHelper(from) : undefined;
    const at = helper ? { ...this.moment(from, term), term: helper.term } : this.moment(from, term);
    const operands = operandsOf(redex, this.activation);
    const [subject, second] = operands as [Traced, Traced];
    if (to.pc !== from.pc) this.constraints.set(at.step, this.useOf(redex, from));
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
      case 'INT case':
      case 'INT round':
        break;
      case 'INT try':
        this.exits.open(from, to, activation);
        break;
      case 'INT foreign':
      case 'INT operation': {
        const item = isIndexing(term) ? store.noteIndex(subject, second) : undefined;
        activation.noteResult(term, item ?? { kind: 'computed', operands });
        break;
      }
      case 'INT write item':
        this.writeItem(subject, second, at, to);
        activation.noteResult(term, { kind: 'constant' });
        break;
      case 'INT assert':
      case 'INT assume':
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

  private writeItem(reference: Traced, operand: Traced, at: Moment, to: Configuration): void {
    const address = this.addressOf(reference.value);
    const [indices, item] = itemWritten(operand);
    const source = { kind: 'computed', operands: [item, ...indices] } as const;
    const content = { value: to.store.get(address) as Value, term: undefined, source };
    const part = { keys: indices.map(({ value }) => this.store.items.keyOf(value)), item };
    this.store.noteWrite({ how: 'assigned', address, content, reference, at, part, indices });
  }

  /** A `finally` that has run raises again what it had interrupted. */
  private raise(from: Configuration, to: Configuration): void {
    const { control } = from;
    if (control.kind === 'redex' && to.control.kind === 'raised') {
      const [subject] = operandsOf(control, this.activation) as [Traced];
      this.exits.note(to.control, { kind: to.control.how, subject, at: this.moment(from, control.term) });
    }
    this.unwind(from.frames, to.frames);
  }

  /** Ends the calls whose frames an exit has left. */
  private unwind(from: Frames, to: Frames): void {
    for (let frame = from; frame && frame !== to; frame = frame.next)
      if (frame.kind === 'question' || (frame.kind === 'box' && frame.site))
        this.activation = this.activation.caller ?? this.activation;
  }

  private check(from: Configuration, to: Configuration): void {
    const frame = checkIn(to);
    const invariant = frame && to.build.invariants[frame.choice.invariant];
    if (!frame || !invariant) throw new Error('no check has started');
    const at = { ...this.moment(from, frame.assertion), visit: undefined, guard: undefined };
    this.enter(invariant.method, this.supply(frame.argument, { kind: 'quantified', at }), at, {});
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
    const [subject, argument] = operandsOf(redex, this.activation) as [Traced, Traced];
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
    const { caller, body, gate } = this.activation;
    const { call } = this.activation.opening;
    const result = body ? this.activation.trace(body, value) : chosen;
    if (!caller || !result) throw new Error('a call returns that was not seen to be made');
    this.activation = caller;
    if (gate && from.frames?.kind === 'box') caller.gate = gate;
    if (!call?.at.term) return;
    const at = chosen?.source.kind === 'chosen' ? chosen.source.at : this.moment(from, call.at.term);
    caller.noteResult(call.at.term, { kind: 'returned', at, callee: call.subject, result });
  }

  private ask(from: Configuration, to: Configuration): void {
    const move = lastMove(to);
    const redex = from.control.kind === 'redex' ? from.control : undefined;
    const at = this.moment(from, redex?.term, lengthOf(to.trace));
    const [subject, argument = this.choose(move, at)] = redex ? operandsOf(redex, this.activation) : [];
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
    if (!isExit(move.kind)) {
      this.leave(move.value, from, chosen);
      return;
    }
    if (to.control.kind === 'raised') {
      const byChoice = chosen?.source.kind === 'chosen' && { kind: move.kind, subject: chosen, at: chosen.source.at };
      this.exits.note(to.control, byChoice || this.exits.under(from.control));
    }
    this.exits.close(from, to, this.activation);
    this.unwind(from.frames, to.frames);
  }

  private supply(value: Value, source: Derivation): Traced {
    for (const leaf of leaves(value)) {
      const name = leaf.kind === 'int' ? asSymbol(leaf) : undefined;
      if (name && !this.symbols.has(name)) this.symbols.set(name, { value: leaf, term: undefined, source });
    }
    return { value, term: undefined, source };
  }

  /** Notes all that one of O's moves supplies, and gives its value. A cell that O leaves as it was is not written. */
  private choose({ value, store }: Move, at: Moment): Traced {
    const supply = (supplied: Value): Traced => this.supply(supplied, { kind: 'chosen', at });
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
