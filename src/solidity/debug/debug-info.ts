import type { Style } from '../../arithmetic/show.js';
import type { Program } from '../../core/program.js';
import type { Term } from '../../core/term.js';
import type { DebugInfo } from '../../front-end/front-end.js';
import { plainDebugInfo } from '../../front-end/plain-debug-info.js';
import type { SourceView } from '../../front-end/source-view.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Value } from '../../machine/value.js';
import type { Emission } from '../data/effects.js';
import { withTypes } from '../data/wire.js';
import type { LoweredContract } from '../lower/program.js';
import { revertAndMeaning } from '../notation/spell.js';
import { isValueType, typeName } from '../types.js';
import { globalNames } from './expression/names.js';
import { forkOf, goesWithoutSaying } from './forks.js';
import { calleeOf, functionNames, routineOf } from './functions.js';
import { SourceMap } from './source-map.js';
import { changesOfState, placeIn, roleOfCell, stateAt } from './state.js';
import { numeral, partOfMove } from './symbols.js';
import { partsOfValue, spellTyped, typed, typeOfValue } from './typed-values.js';
import { heldAs, variablesIn } from './variables.js';

/** A value that has no Solidity type is the lowering's own, and is shown as the paper would. */
export function debugInfoFor(program: Program, model: LoweredContract): DebugInfo {
  const map = new SourceMap(program, model);
  return {
    ...plainDebugInfo,
    variables: (site, at) => variablesIn(site, at, map),
    captured: () => [],
    show(value, at, style) {
      const type = typeOfValue(value);
      return type ? spellTyped(value, type, style, model) : plainDebugInfo.show(value, at, style);
    },
    view: viewOf(map),
  };
}

const help: SourceView['help'] = {
  print: 'As in :print credit[alice] + 1 ether. It may use variables, private state, symbols, accounts and views.',
  assume: 'As in :assume msg.sender != owner. One that cannot hold is refused, and u takes one back.',
  break: 'As in :break 7 if amount > 5, :break Base.sol:7, or :break withdraw to stop at its first statement.',
  watch: ':watch credit[alice] shows it in the store, and stops where it changes. :watch credit stops at each write.',
  reach: 'As in :reach 9 if owed > 0. If there is none, it says for which bounds. esc stops the search.',
};

function viewOf(map: SourceMap): SourceView {
  const { model } = map;
  return {
    sources: model.spans.sources,
    opening: `You are O, the rest of the chain. Deploy ${model.contract.name}, call it, and try to make a property fail.`,
    help,
    state: (at) => stateAt(at, model),
    changes: (from, to) => changesOfState(from, to, model),
    roleOf: (cell) => roleOfCell(cell, model),
    isWrittenInPassing: ({ id, label }) => id < 0 && model.cells.get(label)?.role === 'ether',
    placeIn: (cell, path, style) => placeIn(cell, path, style, model),
    variable(binder, at) {
      const holding = binder.name === 'this' ? undefined : model.holdings.get(binder);
      return holding && { name: binder.name, isInCell: holding.isInCell, typed: (value) => heldAs(value, holding, at) };
    },
    partOfMove: (move, path) => partOfMove(move, path, model),
    valueOf: (term, value) => valueOfExpression(term, value, map),
    typeOf(value) {
      const type = typeOfValue(value);
      return type && typeName(type);
    },
    partsOf: (value, style) => partsOfValue(value, style, model),
    numeral: (number, symbol, at) => numeral(number, symbol, at, model),
    routine: (method) => routineOf(method, map),
    callee: (call) => calleeOf(call, map),
    functionNames: (statement) => functionNames(statement, map),
    globalNames: () => globalNames(model),
    fork: (term) => forkOf(term, model),
    goesWithoutSaying: (constraint) => goesWithoutSaying(constraint, model),
    hasLogs: model.syntax.all('EmitStatement').length > 0,
    log: (at, style) => eventAt(at, style, model),
    reason(data, style) {
      const [text, meaning] = revertAndMeaning(data, model, style);
      return meaning ? `${text}, ${meaning}` : text;
    },
  };
}

function valueOfExpression(term: Term, value: Value, map: SourceMap): Value {
  const node = map.nodeOf(term);
  const type = node && 'typeDescriptions' in node ? map.model.types.of(node) : undefined;
  const fits = type && (value.kind === 'int' ? isValueType(type) : type.kind === 'bytes' && value.kind === 'pair');
  return fits ? typed(value, type) : value;
}

function eventAt({ control }: Configuration, style: Style, model: LoweredContract): string | undefined {
  if (control.kind !== 'redex' || control.term.kind !== 'unary') return undefined;
  const { event }: Partial<Emission> = control.term.foreign ?? {};
  if (!event) return undefined;
  const values = withTypes(control.first, event.types).map(([value, type]) => spellTyped(value, type, style, model));
  return `${event.name}(${values.join(', ')})`;
}
