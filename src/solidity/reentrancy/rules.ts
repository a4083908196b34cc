import { compare, constant, type Formula, one, zero } from '../../arithmetic/integer.js';
import { assertionsOf, type Program } from '../../core/program.js';
import type { ReentrancyRules, SplitMove } from '../../front-end/reentrancy-rules.js';
import { showValue } from '../../front-end/show.js';
import { initialConfiguration } from '../../machine/build.js';
import { type Configuration, type Move, read } from '../../machine/configuration.js';
import type { Cell, Closure, Value } from '../../machine/value.js';
import { ownAddress } from '../addresses.js';
import { bytesFromHex } from '../data/bytes.js';
import { asInteger, tupleOf } from '../data/tuples.js';
import { zeroOnWire } from '../data/wire.js';
import { changesOfState } from '../debug/state.js';
import { disagreement } from '../evm/confirm.js';
import { existenceName } from '../lower/state.js';
import type { Field, StateCell } from '../model.js';
import { type Carried, carriedBy, meaningOf, modelOfProgram, stateCellsOf } from '../models.js';
import { beginning, forcing } from './asides.js';
import { playOfReentry } from './play.js';
import { rangesIn } from './ranges.js';

/** What the check of re-entrancy must know of a contract. */
export function reentrancyRules(program: Program): Partial<ReentrancyRules> {
  const start = initialConfiguration(program);
  const model = modelOfProgram(program);
  const cellsWhere = (wanted: (meaning: StateCell) => boolean): Cell[] =>
    stateCellsOf(start).flatMap(([cell, meaning]) => (wanted(meaning) ? [cell] : []));
  const existence = ['undeployed', ...model.contracts.map((_, kind) => existenceName(kind))];
  const splitter = new Splitter(
    start,
    cellsWhere(({ role }) => role === 'circumstance'),
  );
  const transient = cellsWhere(({ store }) => store === 'transient');
  // On the gas of a `transfer`, a call may catch the failure of a write and note that in transient storage.
  const mayCatchOnStipend = transient.length > 0 && model.hasStipend;
  return {
    isOnByDefault: assertionsOf(program).length === 0,
    firstMove: start.build.publics.find(({ label }) => model.entries.get(label)?.form === 'constructor'),
    transient,
    bookkeeping: cellsWhere(
      ({ role, name }) => role === 'circumstance' || (role === 'own' && !existence.includes(name)),
    ),
    nesting: cellsWhere(({ role, name }) => role === 'own' && !existence.includes(name)),
    restraints: cellsWhere(({ role, name }) => mayCatchOnStipend && role === 'own' && name === 'restriction'),
    memos: cellsWhere(({ role, name }) => role === 'own' && name === 'sizes of code'),
    records: start.build.references.filter(({ label }) => !model.cells.has(label)),
    asides: cellsWhere(({ role }) => role === 'ether').length > 0 ? [splitter.force] : [],
    rangesIn(cell) {
      const meaning = model.cells.get(cell.label);
      return meaning ? rangesIn(meaning, read(start, cell)) : [];
    },
    usually: (move, isOutermost) => (move.kind === 'revert' ? [] : usually(carriedBy(move, model), isOutermost)),
    defaultAnswer: (question) => zerosFor(meaningOf(question, model).results),
    split: (move, within) => splitter.split(move, within),
    differences: (played, ordered) =>
      changesOfState(ordered, played, model)
        .filter(({ cell }) => model.cells.get(cell.label)?.store !== 'transient')
        .map(({ name, before, after }) => ({
          variable: name({}),
          played: showValue(after, played),
          ordered: showValue(before, ordered),
        })),
    disagreement: (played, ordered) => disagreement(playOfReentry(played, ordered, []), model.compilation),
  };
}

/** As many as a Foundry test gives, so a token says `false` whether the call is typed or not. */
const zeroBytes = bytesFromHex('00'.repeat(1024));

function zerosFor(results: readonly Field[]): Value {
  return tupleOf(results.map(({ role, type }) => (role === 'data' ? zeroBytes : zeroOnWire(type))));
}

/** O passes no contract its own address, and forces ether only between transactions. */
function usually({ parts }: Carried, isOutermost: boolean): Formula[] {
  return parts.flatMap(([{ role, type }, value]) => {
    if (role === 'argument' && type.kind === 'address') return [compare('!=', asInteger(value), constant(ownAddress))];
    return role === 'forced' && !isOutermost ? [compare('==', asInteger(value), zero)] : [];
  });
}

class Splitter {
  readonly force: Closure;

  constructor(
    private readonly start: Configuration,
    private readonly circumstances: readonly Cell[],
  ) {
    this.force = forcing(start);
  }

  split(move: Move, within: Configuration | undefined): SplitMove {
    if (move.kind === 'revert' || move.method === this.force) return { bare: move.value, asides: [] };
    const carried = carriedBy(move, modelOfProgram(this.start.build.program));
    const asides = carried.forced.map((payment) => ({ method: this.force, argument: tupleOf(payment) }));
    const bare = tupleOf(carried.parts.map(([field, value]) => this.bareField(field, value, within)));
    const continues = carried.get('continues');
    // With no transient state, each call of an order sets the same circumstances again, which does as well.
    if (within || !continues) return { bare, asides };
    const chosen = new Map(carried.all('circumstance').map(([field, value]) => [this.cellOf(field), value]));
    const begin = beginning(this.start, [...chosen.keys()]);
    return { bare, asides: [{ method: begin, argument: tupleOf([continues, ...chosen.values()]) }, ...asides] };
  }

  private bareField(field: Field, value: Value, within: Configuration | undefined): Value {
    if (field.role === 'forced' || field.role === 'forcedOn') return zero;
    if (field.role === 'continues') return one;
    return field.role === 'circumstance' && within ? read(within, this.cellOf(field)) : value;
  }

  private cellOf({ name }: Field): Cell {
    const { cells } = modelOfProgram(this.start.build.program);
    return this.circumstances.find(({ label }) => cells.get(label)?.name.endsWith(`.${name}`)) as Cell;
  }
}
