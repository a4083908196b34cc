import { freeVariables } from '../../core/free-variables.js';
import type { Binder, Conditional, Loop } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { type Control, type Finished, type Raised, type Redex, read } from '../../machine/configuration.js';
import { redex } from '../../machine/context.js';
import { lookUp } from '../../machine/environment.js';
import { type Cell, type Closure, namedParts, pair, unit, type Value } from '../../machine/value.js';
import { beforeRead, beforeWrite } from './cells.js';
import { type Store, updated, valueAt } from './clause.js';
import { share } from './disclosure.js';
import { type Procedure, type ProcedureCode, widenAndRestart } from './inventory.js';
import { raisedAt } from './moves.js';
import { followedVariables, yieldControl } from './objects.js';
import { homeOf, type Labelled, type Packed, pack } from './pack.js';
import type { Member, PathEncoder } from './path-encoder.js';
import { environmentOf, nth, unpack } from './unpack.js';

// A procedure is encoded once, as a relation between its inputs and its outputs. The exact cells that it can reach
// go in with the inputs and come back with the result.

export function summariseCall(path: PathEncoder, method: Closure, argument: Value): Finished | Raised {
  const { lambda } = method;
  return summarise(path, lambda, [['', method], ...namedParts(lambda.parameter, argument)]);
}

export function summariseConditional(
  path: PathEncoder,
  term: Conditional,
  { environment, first }: Redex,
): Finished | Raised {
  const captured = usedByBranches(term).map((binder) => [binder.name, lookUp(environment, binder)] as const);
  return summarise(path, term, [[path.inventory.titles.word('condition'), first], ...captured]);
}

/** From the start of a round to the end of the loop. */
export function summariseLoop(path: PathEncoder, term: Loop, { environment }: Redex): Finished | Raised {
  return summarise(
    path,
    term,
    freeVariables(term).map((binder) => [binder.name, lookUp(environment, binder)] as const),
  );
}

function usedByBranches({ yes, no }: Conditional): Binder[] {
  return [...new Set([...freeVariables(yes), ...freeVariables(no)])].sort((a, b) => a.level - b.level);
}

function summarise(path: PathEncoder, code: ProcedureCode, values: Labelled): Finished | Raised {
  // An object's cells can be lent as exact ones, as long as O cannot get at the object meanwhile.
  const lent = new Map<Cell, Member>();
  const member = (cell: Cell, home: Member): undefined => {
    // Met twice, the cell was disclosed in between, and now belongs to two objects.
    if (lent.has(cell)) widenAndRestart(path.inventory.policy.weak, home.site);
    beforeRead(path, cell);
    lent.set(cell, home);
    path.homes.set(cell.id, { kind: 'exact', site: home.site });
  };
  const inputs = pack(path, values, { keeps: () => true, share, member });
  const procedure = path.inventory.procedure(code, inputs);
  path.inventory.staleness.reliesOn(procedure);
  const { weak } = path.inventory.policy;
  const { callsBack, uses } = procedure.effects;
  // While a cell is lent, its field in the store is out of date, so the procedure must have no way to see that.
  for (const { site, instance } of lent.values())
    if (callsBack || uses.has(instance.kind.held)) widenAndRestart(weak, site);
  const result = invoke(path, procedure, inputs);
  for (const [cell, home] of lent) {
    if (homeOf(path, cell)?.kind !== 'exact') widenAndRestart(weak, home.site);
    path.homes.set(cell.id, home);
    beforeWrite(path, cell, read(path.at, cell));
  }
  return result;
}

function invoke(path: PathEncoder, procedure: Procedure, inputs: Packed): Finished | Raised {
  path.inventory.include(procedure.before, path.writes);
  path.conclude({ predicate: procedure.entry, locals: inputs.integers, stores: [path.store] });
  const passages = applyEffects(path, procedure);
  const { layout, predicate, how } = path.choose([...procedure.exits.values()]);
  const outputs = path.freshIntegers(layout);
  for (const stores of passages) path.given({ predicate, locals: [...inputs.integers, ...outputs], stores });
  const given = inputs.cells.map(({ cell }) => cell);
  const results = unpack(path, layout, outputs, given).values;
  // A cell that the procedure has loosened comes back as a new value, and the old one must lead to the same place.
  for (const [at, cell] of given.entries()) {
    const returned = nth(results, at + 1);
    const home = returned.kind === 'cell' && homeOf(path, returned);
    if (home) path.homes.set(cell.id, home);
  }
  return how ? raisedAt(path, how, nth(results, 0)) : { kind: 'value', value: nth(results, 0) };
}

function applyEffects(path: PathEncoder, { effects }: Procedure): (readonly [Store, Store])[] {
  path.use(effects.uses, effects.writes);
  path.writeIn(effects.writesIn);
  // A loose cell keeps its contents unless the procedure can write to one of its region, or lets O act.
  path.opened = path.opened.filter(({ cell }) => !effects.callsBack && !effects.writesIn.has(cell.region.key));
  if (effects.callsBack) return yieldControl(path);
  // Only O can get at an object that the caller holds. So its fields stay as they are, whether it is followed or not.
  const kept = followedVariables(path);
  const written = [...effects.writes].filter((variable) => !kept.has(variable));
  const before = path.store;
  const fresh = path.freshStore();
  path.store = updated(before, written, (variable) => valueAt(fresh, variable));
  return [[before, path.store]];
}

export type Evaluate = (control: Control) => Finished | Raised;

/** One path through a procedure, from any inputs that it is given. */
export function runProcedure(path: PathEncoder, procedure: Procedure, evaluate: Evaluate): void {
  const { code, layout } = procedure;
  path.inventory.staleness.reliesOn(procedure);
  const inputs = path.freshIntegers(layout);
  const before = path.store;
  path.given({ predicate: procedure.entry, locals: inputs, stores: [before] });
  const { values, cells } = unpack(path, layout, inputs);
  const outcome = evaluate(startOf(code, values));
  const changed = cells.map((cell, at) => [`new ${nth(procedure.cells, at).name}`, cell] as const);
  const named: Labelled = [[path.inventory.titles.word('result'), outcome.value], ...changed];
  const outputs = pack(path, named, { keeps: () => true, share, given: cells });
  const { predicate } = path.inventory.exit(
    procedure,
    outputs.layout,
    outcome.kind === 'raised' ? outcome.how : undefined,
  );
  path.conclude({ predicate, locals: [...inputs, ...outputs.integers], stores: [before, path.store] });
}

function startOf(code: ProcedureCode, inputs: readonly Value[]): Control {
  const rest = inputs.slice(1);
  switch (code.kind) {
    case 'fun':
      return {
        kind: 'enter',
        method: nth(inputs, 0) as Closure,
        argument: rest.reduce((left, right) => pair(left, right)),
      };
    case 'if':
      return redex(code, environmentOf(usedByBranches(code), rest), nth(inputs, 0), unit);
    case 'loop':
      return redex(code, environmentOf(freeVariables(code), inputs), unit, unit);
    default:
      return unreachable(code);
  }
}
