import type { Program } from '../../core/program.js';
import { unreachable } from '../../core/unreachable.js';
import { vocabularyOf } from '../../front-end/spelling.js';
import { describeTrigger } from '../describe/triggers.js';
import { methodNamesOf } from '../state/breakable.js';
import type { Trigger } from '../state/breakpoints.js';
import { carryBreakpoints } from './carry-breakpoints.js';
import { carryWatches } from './carry-watches.js';
import type { Replanted } from './replant.js';

export interface CarriedTriggers {
  readonly triggers: readonly Trigger[];
  /** Names those that this reload has set aside, if there are any. */
  readonly remarks: readonly string[];
}

/** The breakpoints and watches for an edited program, in their old order. */
export async function carryTriggers(
  old: readonly Trigger[],
  tree: Replanted,
  signal: AbortSignal,
): Promise<CarriedTriggers> {
  const { program } = tree.root.configuration.build;
  const paths = [tree.main, ...tree.paths];
  const oldEnds = paths.map(({ departure }) => departure.end);
  const newEnds = paths.map(({ landing }) => landing.end);
  const lines = old.filter((trigger) => trigger.kind === 'line');
  const cells = old.filter((trigger) => trigger.kind === 'cell');
  const moved = new Map([
    ...carryBreakpoints(lines, program),
    ...(await carryWatches(cells, oldEnds, newEnds, signal)),
  ]);
  const triggers: Trigger[] = [];
  const lost: string[] = [];
  for (const trigger of old) {
    const carried = carry(trigger, program, moved);
    if (carried) triggers.push(carried);
    if (carried?.isSetAside && !trigger.isSetAside) lost.push(describeTrigger(carried));
  }
  return { triggers, remarks: lost.length > 0 ? [`Set aside until its code is back: ${lost.join(', ')}.`] : [] };
}

/** A method or a term is known by its names, so it needs only that the program still has them. */
function carry(trigger: Trigger, program: Program, moved: ReadonlyMap<Trigger, Trigger>): Trigger | undefined {
  const { globals, variables } = vocabularyOf(program);
  switch (trigger.kind) {
    case 'line':
    case 'cell':
      return moved.get(trigger);
    case 'method':
      return { ...trigger, isSetAside: !trigger.name.includes('#') && !methodNamesOf(program).includes(trigger.name) };
    case 'term': {
      const isWhole =
        trigger.globals.every((name) => globals.has(name)) && trigger.variables.every((name) => variables.has(name));
      return { ...trigger, isSetAside: !isWhole };
    }
    default:
      return unreachable(trigger);
  }
}
