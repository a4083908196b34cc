import { add, compare, constant, type Integer, isConcrete, nonZero, zero } from '../../arithmetic/integer.js';
import type { Binder, Term } from '../../core/term.js';
import { intType, methodType, unitType } from '../../core/type.js';
import { initialConfiguration } from '../../machine/build.js';
import { type Configuration, read } from '../../machine/configuration.js';
import type { ForeignContext, ForeignOperation } from '../../machine/foreign.js';
import { casesAt, mergeCases, withItem } from '../../machine/maps.js';
import { type Cell, type Closure, unit, type Value } from '../../machine/value.js';
import { addressesForKind, createdAddress } from '../addresses.js';
import { asInteger, partsOfTuple, tupleType } from '../data/tuples.js';
import { stateCellsOf } from '../models.js';

// What O does around its calls, as steps of their own. Each does what lower/transactions.ts does as part of a move.

const mostEther = constant((1n << 128n) - 1n);

/** Takes the amount and the address that gets it. */
export function forcing(start: Configuration): Closure {
  const cells = stateCellsOf(start);
  const purses = cells.filter(([, { role }]) => role === 'ether').sort(([, a], [, b]) => b.kind - a.kind);
  const restriction = cells.find(([, { role, name }]) => role === 'own' && name === 'restriction')?.[0];
  return methodOf('force', 2, start, (parts, context) => {
    const [amount, account] = parts as [Integer, Integer];
    if (isConcrete(amount) && amount.constant === 0n) return;
    context.given(compare('>=', amount, zero));
    if (restriction && context.decide(nonZero(asInteger(read(context.at, restriction)))))
      return context.given(compare('==', amount, zero));
    const isOfKind = (kind: number): boolean =>
      context.decide(compare('>', account, constant(createdAddress(kind, 0n)))) &&
      context.decide(compare('<', account, constant(createdAddress(kind, addressesForKind))));
    const [cell] = purses.find(([, { kind }]) => kind === 0 || isOfKind(kind)) ?? [];
    if (!cell) return;
    const held = read(context.at, cell);
    const after = add(asInteger(held.kind === 'map' ? mergeCases(casesAt(held, account)) : held), amount);
    context.given(compare('<=', after, mostEther));
    write(context, cell, held.kind === 'map' ? withItem(held, account, after) : after);
  });
}

/** Takes whether the transaction before goes on, and then a value for each of the `circumstances`. */
export function beginning(start: Configuration, circumstances: readonly Cell[]): Closure {
  const transient = stateCellsOf(start).filter(([, { store }]) => store === 'transient');
  return methodOf('begin', circumstances.length + 1, start, ([continues = zero, ...values], context) => {
    const isNew = !context.decide(nonZero(continues));
    for (const [cell] of isNew ? transient : [])
      write(context, cell, read(initialConfiguration(start.build.program), cell));
    for (const [at, cell] of circumstances.entries()) write(context, cell, values[at] ?? zero);
  });
}

function write(context: ForeignContext, { address }: Cell, value: Value): void {
  context.at = { ...context.at, store: context.at.store.set(address, value) };
}

/** A method that is no part of the program. Its terms borrow the constructor's place in the source. */
function methodOf(
  name: string,
  parts: number,
  { build }: Configuration,
  act: (parts: Integer[], context: ForeignContext) => void,
): Closure {
  const common = { id: (build.publics[0] as Closure).lambda.id, owner: 'P' } as const;
  const parameter: Binder = { kind: 'local', id: common.id, name, level: 0 };
  const foreign: ForeignOperation = {
    name,
    result: unitType,
    apply(operand, context) {
      act(partsOfTuple(operand, parts).map(asInteger), context);
      return unit;
    },
  };
  const operand: Term = { kind: 'name', ...common, name, binding: parameter };
  const body: Term = { kind: 'unary', ...common, operator: 'foreign', operand, foreign };
  const type = methodType(tupleType(Array(parts).fill(intType)), unitType);
  const lambda = { kind: 'fun', ...common, parameter, type, body, label: name, isFree: true } as const;
  return { kind: 'closure', id: asideId, label: name, lambda, environment: undefined };
}

/** No declaration has it. */
export const asideId = Number.MIN_SAFE_INTEGER;
