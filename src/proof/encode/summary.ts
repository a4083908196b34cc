import { freeVariables } from '../../core/free-variables.js';
import type { Binder, Conditional, Lambda } from '../../core/term.js';
import { type Control, type Redex, read } from '../../machine/configuration.js';
import { redex } from '../../machine/context.js';
import { lookUp } from '../../machine/environment.js';
import { type Cell, type Closure, unit, type Value } from '../../machine/value.js';
import { beforeRead, beforeWrite } from './cells.js';
import { type Store, updated, valueAt } from './clause.js';
import { share } from './disclosure.js';
import { followedVariables, yieldControl } from './objects.js';
import { homeOf, type Labelled, type Packed, pack } from './pack.js';
import type { Member, Run } from './run.js';
import { adopt, type Procedure } from './survey.js';
import { environmentOf, nth, unpack } from './unpack.js';

// A procedure is encoded once, as a relation between its inputs and its outputs. The exact cells that it can reach
// go in with the inputs and come back with the result.

export function summariseCall(run: Run, method: Closure, argument: Value): Value {
  const { lambda } = method;
  return summarise(run, lambda, [
    ['', method],
    [lambda.parameter.name, argument],
  ]);
}

export function summariseConditional(run: Run, term: Conditional, { environment, first }: Redex): Value {
  const captured = usedByBranches(term).map((binder) => [binder.name, lookUp(environment, binder)] as const);
  return summarise(run, term, [[run.survey.titles.word('condition'), first], ...captured]);
}

function usedByBranches({ yes, no }: Conditional): Binder[] {
  return [...new Set([...freeVariables(yes), ...freeVariables(no)])].sort((a, b) => a.level - b.level);
}

function summarise(run: Run, code: Lambda | Conditional, values: Labelled): Value {
  // An object's cells can be lent as exact ones, as long as O cannot get at the object meanwhile.
  const lent = new Map<Cell, Member>();
  const member = (cell: Cell, home: Member): undefined => {
    // Met twice, the cell was disclosed in between, and now belongs to two objects.
    if (lent.has(cell)) adopt(run.survey.policy.weak, home.site);
    beforeRead(run, cell);
    lent.set(cell, home);
    run.homes.set(cell.id, { kind: 'exact', site: home.site });
  };
  const inputs = pack(run, values, { keeps: () => true, share, member });
  const procedure = run.survey.procedure(code, inputs);
  const { weak } = run.survey.policy;
  const { callsBack, uses } = procedure.effects;
  // While a cell is lent, its field in the store is out of date, so the procedure must have no way to see that.
  for (const { site, instance } of lent.values()) if (callsBack || uses.has(instance.kind.held)) adopt(weak, site);
  const result = invoke(run, procedure, inputs);
  for (const [cell, home] of lent) {
    if (homeOf(run, cell)?.kind !== 'exact') adopt(weak, home.site);
    run.homes.set(cell.id, home);
    beforeWrite(run, cell, read(run.at, cell));
  }
  return result;
}

function invoke(run: Run, procedure: Procedure, inputs: Packed): Value {
  run.survey.include(procedure.before, run.writes);
  run.conclude({ predicate: procedure.entry, locals: inputs.integers, stores: [run.store] });
  const passages = applyEffects(run, procedure);
  const { layout, predicate } = run.choose([...procedure.exits.values()]);
  const outputs = run.freshIntegers(layout);
  for (const stores of passages) run.given({ predicate, locals: [...inputs.integers, ...outputs], stores });
  const given = inputs.cells.map(({ cell }) => cell);
  const results = unpack(run, layout, outputs, given).values;
  // A cell that the procedure has loosened comes back as a new value, and the old one must lead to the same place.
  for (const [at, cell] of given.entries()) {
    const returned = nth(results, at + 1);
    const home = returned.kind === 'cell' && homeOf(run, returned);
    if (home) run.homes.set(cell.id, home);
  }
  return nth(results, 0);
}

function applyEffects(run: Run, { effects }: Procedure): (readonly [Store, Store])[] {
  run.use(effects.uses, effects.writes);
  run.opened.length = 0;
  if (effects.callsBack) return yieldControl(run);
  // Only O can get at an object that the caller holds. So its fields stay as they are, whether it is followed or not.
  const kept = followedVariables(run);
  const written = [...effects.writes].filter((variable) => !kept.has(variable));
  const before = run.store;
  const fresh = run.freshStore();
  run.store = updated(before, written, (variable) => valueAt(fresh, variable));
  return [[before, run.store]];
}

/** One path through a procedure, from any inputs that it is given. */
export function runProcedure(run: Run, procedure: Procedure, evaluate: (control: Control) => Value): void {
  const { code, layout } = procedure;
  const [inputs, before] = [run.freshIntegers(layout), run.store];
  run.given({ predicate: procedure.entry, locals: inputs, stores: [before] });
  const { values, cells } = unpack(run, layout, inputs);
  const result = evaluate(
    code.kind === 'fun'
      ? { kind: 'enter', method: nth(values, 0) as Closure, argument: nth(values, 1) }
      : redex(code, environmentOf(usedByBranches(code), values.slice(1)), nth(values, 0), unit),
  );
  const changed = cells.map((cell, at) => [`new ${nth(procedure.cells, at).name}`, cell] as const);
  const named: Labelled = [[run.survey.titles.word('result'), result], ...changed];
  const outputs = pack(run, named, { keeps: () => true, share, given: cells });
  const { predicate } = run.survey.exit(procedure, outputs.layout);
  run.conclude({ predicate, locals: [...inputs, ...outputs.integers], stores: [before, run.store] });
}
