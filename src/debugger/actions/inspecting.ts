import { decided } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { showFormula } from '../../arithmetic/show.js';
import type { Source } from '../../core/source.js';
import { conditionOf, evaluate } from '../../front-end/evaluate.js';
import { parseTyped } from '../../front-end/load.js';
import { showValue } from '../../front-end/show.js';
import { read, type Site } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { assume } from '../../machine/step.js';
import type { Cell, Value } from '../../machine/value.js';
import { breakableLine } from '../state/breakpoints.js';
import { type Action, Refusal, type Session } from '../state/session.js';

// The actions that ask about the current configuration, narrow it, or say where to stop.

/** A term that branches on a symbol has a value for each case that the path condition allows. */
export function print(text: string, site: Site | undefined, style: Style): Action {
  return async (session, signal) => {
    const { configuration } = session.current;
    const show = (value: Value): string => {
      const isHeld = value.kind === 'cell' && value.address < configuration.store.size;
      const holds = isHeld ? `, a reference to ${showValue(read(configuration, value), configuration, style)}` : '';
      return showValue(value, configuration, style) + holds;
    };
    const cases: [string, string][] = [];
    for (const { condition, value } of evaluate(parseTyped(text, session.program), configuration, site)) {
      const given = decided(condition) ? '' : ` if ${showFormula(condition, { ...style, model: undefined })}`;
      if (await session.satCache.allows(configuration, condition, signal)) cases.push([show(value), given]);
    }
    if (cases.length === 0) throw new Refusal('This has no value on the present path.');
    const values = cases.map(([value, given]) => enclosed(value) + (cases.length > 1 ? given : ''));
    session.say(`${enclosed(text)} = ${values.join('; ')}`);
  };
}

/** Beside the `=` of an answer, a comparison needs brackets. */
function enclosed(text: string): string {
  return /[<>=≤≥≠]/.test(text) ? `(${text})` : text;
}

export function assumeThat(text: string, site: Site | undefined): Action {
  return async (session, signal) => {
    const { current, satCache } = session;
    const formula = conditionOf(parseTyped(text, session.program), current.configuration, site);
    if (decided(formula)) throw new Refusal(`${text} is true already.`);
    const configuration = assume(current.configuration, formula);
    if ((await satCache.of(configuration, signal)).status === 'unsat') {
      throw new Refusal(`${text} cannot hold on this path, so nothing is assumed.`);
    }
    session.moveTo(current.child({ rule: 'assume', configuration }).visit());
  };
}

/** Without a condition, a breakpoint that is there already is removed. */
export function toggleBreakpoint(source: Source, wanted: number, condition?: string): Action {
  return (session) => {
    const { program, breakpoints } = session;
    const module = source === program.client?.source ? program.client : program.library;
    const line = breakpoints.at(source, wanted)?.line ?? breakableLine(program, module, wanted);
    if (line === undefined) throw new Refusal(`No code runs on line ${wanted} or after it.`);
    if (condition === undefined && breakpoints.at(source, line)) {
      breakpoints.remove({ source, line });
      return session.say(`Removed the breakpoint on line ${line}.`);
    }
    if (condition !== undefined) parseTyped(condition, program);
    breakpoints.set({ source, line, condition });
    session.say(`Set a breakpoint on line ${line}${condition === undefined ? '' : `, if ${condition}`}.`);
  };
}

export function toggleWatch(cell: Cell): Action {
  return (session) => {
    session.breakpoints.toggleWatch(cell);
    const name = nameOf(cell, session.current.configuration);
    const isOn = session.breakpoints.isWatched(cell);
    session.say(
      isOn ? `Watching ${name}: c stops at its next write, and C at its last.` : `No longer watching ${name}.`,
    );
  };
}

export function toggleHints(session: Session): void {
  session.showsHints = !session.showsHints;
  session.say(session.showsHints ? 'Hints are on.' : 'Hints are off. The puzzle is yours.');
}
