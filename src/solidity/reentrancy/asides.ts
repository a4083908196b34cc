import { add, compare, constant, decided, type Integer, nonZero, zero } from '../../arithmetic/integer.js';
import type { Binder, Declaration, Term } from '../../core/term.js';
import { intType, methodType, unitType } from '../../core/type.js';
import { type Configuration, read } from '../../machine/configuration.js';
import type { ForeignContext, ForeignOperation } from '../../machine/foreign.js';
import { casesAt, mergeCases, withItem } from '../../machine/maps.js';
import type { Cell, Closure, Pair, Value } from '../../machine/value.js';
import { addressesForKind, createdAddress } from '../addresses.js';
import { asInteger, partsOfTuple, tupleType } from '../data/tuples.js';
import { stateCellsOf } from '../models.js';

// What O does around its calls, as steps of their own. Each does what lower/transactions.ts does as part of a move.

const mostEther = constant((1n << 128n) - 1n);

/** No declaration has it. */
export const asideId = Number.MIN_SAFE_INTEGER;

/** Gives a cell's new contents, from the parts of the argument and from what it holds. */
type Update = readonly [cell: Cell, update: (parts: Integer[], held: Value, context: ForeignContext) => Value];

/** Takes the amount and the address that gets it. */
export function forcing(start: Configuration): Closure {
  const cells = stateCellsOf(start);
  const purses = cells.filter(([, { role }]) => role === 'ether');
  const restrictions = cells.filter(([, { role, name }]) => role === 'own' && name === 'restriction');
  const refuse: Update[1] = ([amount = zero], held, context) => {
    if (decided(nonZero(amount)) !== false && context.decide(nonZero(asInteger(held))))
      context.given(compare('==', amount, zero));
    return held;
  };
  const receive =
    (kind: number): Update[1] =>
    ([amount = zero, account = zero], held, context) => {
      if (decided(nonZero(amount)) === false) return held;
      const owner = purses.find(([, other]) => other.kind > 0 && isOfKind(other.kind, account, context))?.[1].kind ?? 0;
      if (owner !== kind) return held;
      const after = add(asInteger(held.kind === 'map' ? mergeCases(casesAt(held, account)) : held), amount);
      context.given(compare('>=', amount, zero));
      context.given(compare('<=', after, mostEther));
      return held.kind === 'map' ? withItem(held, account, after) : after;
    };
  return methodOf('force', 2, start, [
    ...restrictions.map(([cell]): Update => [cell, refuse]),
    ...purses.map(([cell, { kind }]): Update => [cell, receive(kind)]),
  ]);
}

function isOfKind(kind: number, account: Integer, { decide }: ForeignContext): boolean {
  return (
    decide(compare('>', account, constant(createdAddress(kind, 0n)))) &&
    decide(compare('<', account, constant(createdAddress(kind, addressesForKind))))
  );
}

/** Takes whether the transaction before goes on, and then a value for each of the `circumstances`. */
export function beginning(start: Configuration, circumstances: readonly Cell[]): Closure {
  const transient = stateCellsOf(start).filter(([, { store }]) => store === 'transient');
  return methodOf('begin', circumstances.length + 1, start, [
    ...transient.map(
      ([cell]): Update => [
        cell,
        ([continues = zero], held, { decide }) => (decide(nonZero(continues)) ? held : read(start, cell)),
      ],
    ),
    ...circumstances.map((cell, at): Update => [cell, (parts) => parts[at + 1] ?? zero]),
  ]);
}

/** A method that is no part of the program. Its terms borrow the first method's place in the source. */
function methodOf(name: string, parts: number, { build }: Configuration, updates: readonly Update[]): Closure {
  const common = { id: (build.publics[0] as Closure).lambda.id, owner: 'P' } as const;
  const parameter: Binder = { kind: 'local', id: common.id, name, level: 0 };
  const nameOf = (binding: Binder | Declaration): Term => ({ kind: 'name', ...common, name: binding.name, binding });
  const assignment = ([cell, update]: Update): Term => {
    const left = nameOf([...build.globals].find(([, named]) => named === cell)?.[0] as Declaration);
    const held: Term = { kind: 'unary', ...common, operator: '!', operand: left };
    const operand: Term = { kind: 'binary', ...common, operator: ',', left: nameOf(parameter), right: held };
    const foreign: ForeignOperation = {
      name,
      result: cell.content,
      apply: (both, context) =>
        update(partsOfTuple((both as Pair).left, parts).map(asInteger), (both as Pair).right, context),
    };
    return {
      kind: 'binary',
      ...common,
      operator: ':=',
      left,
      right: { kind: 'unary', ...common, operator: 'foreign', operand, foreign },
    };
  };
  const body = updates
    .map(assignment)
    .reduceRight<Term>((rest, bound) => ({ kind: 'let', ...common, bound, body: rest }), { kind: 'unit', ...common });
  const type = methodType(tupleType(Array(parts).fill(intType)), unitType);
  const lambda = { kind: 'fun', ...common, parameter, type, body, label: name, isFree: true } as const;
  return { kind: 'closure', id: asideId, label: name, lambda, environment: undefined };
}
