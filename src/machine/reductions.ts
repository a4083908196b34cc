import { calculate, calculateUnary, decided, type Integer, nonZero, one, zero } from '../arithmetic/integer.js';
import type { Bounds } from '../core/bounds.js';
import { limits, showCount } from '../core/limits.js';
import type { IntegerOperator, UnaryIntegerOperator } from '../core/primitives.js';
import { binaryPrimitives } from '../core/primitives.js';
import type { Binary, Conditional, Lambda, Unary } from '../core/term.js';
import { isAssumption } from '../core/term.js';
import { intType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import { type Side, split } from './branching.js';
import { binaryOnCollection, unaryOnCollection, writeItem } from './collections.js';
import { type Box, type Configuration, type Frames, type Redex, read, type Site } from './configuration.js';
import { evaluateIn, plug, redex, withControl } from './context.js';
import { bind, type Environment } from './environment.js';
import { raise, startTry } from './exceptions.js';
import { applyForeign, given } from './foreign.js';
import { startRound } from './loops.js';
import { limit, next, type Outcome, stuck, type Transition } from './outcome.js';
import { result } from './result.js';
import { type Cell, type Closure, isMethod, isNamed, unit, type Value } from './value.js';

// The reductions of Figure 2 and their symbolic versions from Section 3. The game's rule INT is any one of them.

export function reduce(from: Configuration, focus: Redex, bounds: Bounds): Outcome {
  const { term, environment, first } = focus;
  switch (term.kind) {
    case 'let':
      return next(
        'INT let',
        evaluateIn(from, term.body, term.binder ? bind(environment, term.binder, first) : environment, from.frames),
      );
    case 'fun': {
      const [method, after] = makeMethod(from, term, environment);
      return next('INT fun', plug(after, method, from.frames));
    }
    case 'letrec': {
      const [method, after] = makeMethod(from, term.lambda, environment);
      return next('INT letrec', evaluateIn(after, term.body, bind(environment, term.binder, method), from.frames));
    }
    case 'loop':
      return startRound(from, term, focus);
    case 'try':
      return startTry(from, term, environment);
    case 'if':
      return conditional(from, term, focus);
    case 'unary':
      return unary(from, term, focus);
    case 'binary':
      return binary(from, term, focus, bounds);
    default:
      return unreachable(term);
  }
}

function makeMethod(from: Configuration, lambda: Lambda, environment: Environment): [Closure, Configuration] {
  const id = from.made + 1;
  const method: Closure = { kind: 'closure', id, label: lambda.label, lambda, environment };
  return [method, { ...from, made: id }];
}

/** The environment of a method's body. */
export function bindArgument(method: Closure, argument: Value): Environment {
  const { self, parameter } = method.lambda;
  return bind(self ? bind(method.environment, self, method) : method.environment, parameter, argument);
}

export function call(
  from: Configuration,
  method: Closure,
  argument: Value,
  site: Site | undefined,
  bounds: Bounds,
): Outcome {
  const isCounted = !method.lambda.isFree || isRunning(method.lambda, from.frames);
  if (isCounted && from.k >= bounds.k) return { kind: 'cut', bound: 'k' };
  if (from.k >= limits.calls) return limit(site?.term, `more than ${showCount(limits.calls)} calls have not returned`);
  const box: Box = { kind: 'box', method, argument, site, isCounted, next: from.frames };
  return next(
    'INT call',
    evaluateIn({ ...from, k: from.k + Number(isCounted) }, method.lambda.body, bindArgument(method, argument), box),
  );
}

/** Whether the code has been entered since O's last call. */
function isRunning(lambda: Lambda, frames: Frames): boolean {
  for (let frame = frames; frame && frame.kind !== 'question'; frame = frame.next)
    if (frame.kind === 'box' && frame.method.lambda === lambda) return true;
  return false;
}

export function leaveBox(from: Configuration, box: Box, value: Value): Transition {
  return next('INT return', plug({ ...from, k: from.k - Number(box.isCounted) }, value, box.next));
}

function conditional(from: Configuration, term: Conditional, { environment, first }: Redex): Outcome {
  if (first.kind !== 'int') return stuck(term, '`if` needs an integer', first);
  const yes: Side = (at) => next('INT then', evaluateIn(at, term.yes, environment, at.frames));
  const no: Side = (at) => next('INT else', evaluateIn(at, term.no, environment, at.frames));
  return split(from, term, nonZero(first), yes, no);
}

/** An `assert`, an `assume` or a division: passes where `subject` is not 0, and elsewhere goes to the `failed` redex. */
function guard(from: Configuration, subject: Integer, failed: Redex, passes: Side): Outcome {
  const condition = nonZero(subject);
  if (decided(condition) === false)
    return { kind: isAssumption(failed.term) ? 'excluded' : 'fails', term: failed.term };
  return split(from, failed.term, condition, passes, (at) => next('INT violation', withControl(at, failed, at.frames)));
}

function unary(from: Configuration, term: Unary, focus: Redex): Outcome {
  const { environment, first } = focus;
  const { operator } = term;
  switch (operator) {
    case 'ref':
      return allocate(from, term, first);
    case '!':
      if (first.kind !== 'cell') return stuck(term, '`!` needs a reference', first);
      return next('INT read', plug(from, read(from, first), from.frames));
    case 'fst':
    case 'snd':
      if (first.kind !== 'pair') return stuck(term, `\`${operator}\` needs a pair`, first);
      return next('INT projection', plug(from, operator === 'fst' ? first.left : first.right, from.frames));
    case 'throw':
    case 'revert':
      return next(
        `INT ${operator}`,
        raise(
          from,
          { kind: 'raised', how: operator, value: first, site: { term, environment }, isAnswer: false },
          from.frames,
        ),
      );
    case 'map':
    case 'sum':
    case 'len':
      return unaryOnCollection(from, term, operator, first);
    case 'foreign':
      return applyForeign(from, term, focus);
    case 'assert':
    case 'assume': {
      if (first.kind !== 'int') return stuck(term, `\`${operator}\` needs an integer`, first);
      if (term.isGiven && decided(nonZero(first)) !== false)
        return next('INT assume', plug(given(from, term, nonZero(first)), unit, from.frames));
      const passes: Side = (at) => next(`INT ${operator}`, plug(at, unit, at.frames));
      return guard(from, first, redex(term, environment, zero, unit), passes);
    }
    default:
      if (first.kind !== 'int') return stuck(term, `\`${operator}\` needs an integer`, first);
      return result(from, term, calculateUnary(operator satisfies UnaryIntegerOperator, first));
  }
}

function allocate(from: Configuration, term: Unary, value: Value): Transition {
  const id = from.made + 1;
  const label = term.label ?? 'cell';
  const cell: Cell = { kind: 'cell', id, label, address: from.store.size, content: term.content ?? intType };
  const known = term.owner === 'O' ? { ...from.known, clientsCells: from.known.clientsCells.push(cell) } : from.known;
  return next('INT ref', plug({ ...from, known, made: id, store: from.store.push(value) }, cell, from.frames));
}

function binary(from: Configuration, term: Binary, focus: Redex, bounds: Bounds): Outcome {
  const { first, second } = focus;
  switch (term.operator) {
    case 'apply':
      return first.kind === 'closure'
        ? call(from, first, second, focus, bounds)
        : stuck(term, 'a call needs a method', first);
    case ':=':
      if (first.kind !== 'cell') return stuck(term, '`:=` needs a reference', first);
      return next('INT write', plug({ ...from, store: from.store.set(first.address, second) }, unit, from.frames));
    case '[]:=':
      return writeItem(from, term, focus);
    case 'append':
    case 'update':
    case '++':
    case 'take':
    case 'drop':
    case '[]':
      return binaryOnCollection(from, term, term.operator, focus);
    case ',':
      return limit(term, `a value has more than ${showCount(limits.parts)} parts`);
    default:
      return operation(from, term, term.operator satisfies IntegerOperator, focus);
  }
}

function operation(from: Configuration, term: Binary, operator: IntegerOperator, focus: Redex): Outcome {
  const { first, second } = focus;
  const { role } = binaryPrimitives[operator];
  if (role === 'equate' && isNamed(first) && isNamed(second) && isMethod(first) === isMethod(second)) {
    return result(from, term, (first.id === second.id) === (operator === '==') ? one : zero);
  }
  if (first.kind !== 'int' || second.kind !== 'int') {
    return stuck(term, `\`${operator}\` needs two integers`, first.kind === 'int' ? second : first);
  }
  if (role !== 'divide' || term.isTotal) return result(from, term, calculate(operator, first, second));
  const failed = redex(term, focus.environment, first, zero);
  return guard(from, second, failed, (at) => result(at, term, calculate(operator, first, second)));
}
