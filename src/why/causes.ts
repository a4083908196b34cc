import { symbolsOf } from '../arithmetic/model.js';
import type { Binder, NodeId } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import type { Selector } from '../front-end/source-view.js';
import { type Constraint, isExit } from '../machine/configuration.js';
import type { Cell, Value } from '../machine/value.js';
import type { Activation } from './activation.js';
import {
  type BoundVariable,
  type CellRead,
  type CellWrite,
  contentAt,
  type Guard,
  type History,
  type Moment,
  type Traced,
  type Use,
} from './history.js';
import { asWritten } from './tuples.js';
import type { Words } from './words.js';

/** One value as the user knows it, and how it came to be. */
export interface Cause {
  /** A cell, a variable, a call or a condition. */
  readonly name: string;
  /** A condition has none: `origin` says how it came out. */
  readonly value: Value | undefined;
  /** Such as `written at line 8 in move 7 (ret send)`. */
  readonly origin: string;
  readonly at: Moment;
  /** The term or the declaration that `origin` places, unless that is one of O's moves. */
  readonly node?: { readonly id: NodeId };
  /** Whether it is a part of the state that a `SourceView` lists. */
  readonly isState?: boolean;
  /** The causes one further back. */
  behind(): Cause[];
}

export interface Causes {
  ofUse(use: Use): Cause[];
  ofCell(cell: Cell, path: readonly Selector[]): Cause | undefined;
  /** `depth` counts the calls that have not returned, from 0 for the innermost. */
  ofVariable(binder: Binder, depth: number): Cause | undefined;
}

/** For a language whose terms are the core's. */
export function plainCauses(words: Words): Causes {
  return {
    ofUse: (use) => causesOf(use, words),
    ofCell: (cell) => causeOfCell(cell, words),
    ofVariable: (binder, depth) => causeOfVariable(binder, depth, words),
  };
}

/** What a rule's operands were computed from. If they are constants, it is the decision that led to the rule. */
function causesOf({ operands, at }: Use, words: Words): Cause[] {
  const causes = namedIn(operands, words);
  return causes.length > 0 ? causes : decisionBehind(at, words);
}

function causeOfCell(cell: Cell, words: Words): Cause | undefined {
  const { store } = words.history;
  const write = store.lastWrite(store.meet(cell));
  return write && ofWrite(words.cell(cell.address), write, words);
}

export function variableIn(binder: Binder, depth: number, history: History): BoundVariable | undefined {
  let call: Activation | undefined = history.activation;
  for (let passed = 0; call && passed < depth; passed++) call = call.caller;
  // A method of O's has no code, and stands for the place where the library waits.
  return (call?.body ? call : call?.caller)?.scope.get(binder.id);
}

function causeOfVariable(binder: Binder, depth: number, words: Words): Cause | undefined {
  const bound = variableIn(binder, depth, words.history);
  return bound && ofVariable(words.variable(bound) ?? binder.name, bound, words);
}

/** No rule makes an assumption, so its causes are the moves that brought its symbols. */
export function causesOfConstraint({ origin, step, formula }: Constraint, words: Words, causes: Causes): Cause[] {
  const { constraints, symbols } = words.history;
  const use = origin.kind === 'assumption' ? undefined : constraints.get(step);
  if (use) return causes.ofUse(use);
  return symbolsOf(formula).flatMap((name) => {
    const symbol = symbols.get(name);
    if (symbol?.source.kind === 'quantified')
      return ofQuantified(words.value(symbol.value), symbol.value, symbol.source.at, words);
    if (symbol?.source.kind !== 'chosen') return [];
    return ofChoice(words.value(symbol.value), symbol.value, symbol.source.at, words);
  });
}

/** The cells, variables and calls that these values were computed from, each once, from left to right. */
function namedIn(values: readonly Traced[], words: Words): Cause[] {
  const causes = new Map<unknown, Cause>();
  const waiting = values.toReversed();
  for (let traced = waiting.pop(); traced; traced = waiting.pop()) {
    const found = nameOrParts(traced, words);
    const { source } = traced;
    if (Array.isArray(found)) waiting.push(...found.toReversed());
    else causes.set(source.kind === 'read' ? source.write : source, found);
  }
  return [...causes.values()];
}

function nameOrParts(traced: Traced, words: Words): Cause | Traced[] {
  const { source, value, term } = traced;
  switch (source.kind) {
    case 'constant':
    case 'chosen':
    case 'quantified':
      return [];
    case 'item':
      return [{ ...traced, source: source.read }, ...source.indices];
    case 'computed':
      return [...source.operands];
    case 'picked':
      return [source.side, source.guard.subject];
    case 'read':
      return ofWrite(cellName(source, words), source.write, words);
    case 'bound': {
      const name = words.variable(source);
      return name === undefined ? [source.to] : ofVariable(name, source, words);
    }
    case 'returned': {
      const { at, callee, result } = source;
      const name = term ? words.code(term) : words.value(callee.value);
      if (result.source.kind === 'chosen') return ofChoice(name, value, at, words);
      return {
        name,
        value,
        ...happened('returned', at, words),
        behind: () => namedIn([result, callee], words),
      };
    }
    default:
      return unreachable(source);
  }
}

/** A cell that is read through a variable goes by that variable's name. */
function cellName({ reference: { source }, address }: CellRead, words: Words): string {
  return words.cell(address, source.kind === 'bound' ? words.variable(source) : undefined);
}

export function ofWrite(name: string, write: CellWrite, words: Words): Cause {
  const { how, content, at, declaration, part } = write;
  const value = contentAt(write);
  const by = (verb: string): Cause => ({
    name,
    value,
    ...happened(verb, at, words),
    behind: () => [
      ...causesOf({ operands: [content], at }, words),
      ...(part && write.previous ? [ofWrite(name, write.previous, words)] : []),
    ],
  });
  switch (how) {
    case 'initial':
      return {
        name,
        value,
        origin: `initial value, from ${words.place(declaration)}`,
        at,
        node: declaration,
        behind: () => [],
      };
    case 'chosen':
      return { name, value, origin: `written by the client ${words.move(at.move)}`, at, behind: () => [] };
    case 'made':
      return by('made');
    case 'assigned':
      return by('written');
    default:
      return unreachable(how);
  }
}

function ofVariable(name: string, bound: BoundVariable, words: Words): Cause {
  const { to, at } = asWritten(bound);
  const { value, source } = to;
  if (source.kind === 'chosen') return ofChoice(name, value, at, words);
  if (source.kind === 'quantified') return ofQuantified(name, value, at, words);
  const origin = happened(at.term?.kind === 'let' ? 'bound' : 'passed', at, words);
  return { name, value, ...origin, behind: () => causesOf({ operands: [to], at }, words) };
}

export function ofChoice(name: string, value: Value, at: Moment, words: Words): Cause {
  return { name, value, origin: `chosen by the client ${words.move(at.move)}`, at, behind: () => [] };
}

function ofQuantified(name: string, value: Value, at: Moment, words: Words): Cause {
  return {
    name,
    value,
    origin: `taken for the \`forall\` at ${words.place(at.term)}`,
    at,
    node: at.term,
    behind: () => [],
  };
}

export function ofExit({ kind, subject, at }: Guard, words: Words): Cause {
  const cause = { name: kind, value: undefined };
  if (subject.source.kind === 'chosen')
    return { ...cause, origin: `chosen by the client ${words.move(at.move)}`, at, behind: () => [] };
  return { ...cause, ...happened('reached', at, words), behind: () => decisionBehind(at, words) };
}

function decisionBehind(moment: Moment, words: Words): Cause[] {
  let guard: Guard | undefined = moment.guard;
  while (guard?.kind === 'call') guard = guard.at.guard;
  if (!guard) return [];
  const { kind, subject, at } = guard;
  if (isExit(kind)) return [ofExit(guard, words)];
  const name = at.term?.kind === 'if' ? words.code(at.term.condition) : 'the condition';
  const origin = happened(kind === 'then' ? 'true' : 'false', at, words);
  return [{ name, value: undefined, ...origin, behind: () => causesOf({ operands: [subject], at }, words) }];
}

export function happened(verb: string, at: Moment, words: Words): Pick<Cause, 'origin' | 'at' | 'node'> {
  return { origin: `${verb} at ${words.place(at.term)} ${words.move(at.move)}`, at, node: at.term };
}
