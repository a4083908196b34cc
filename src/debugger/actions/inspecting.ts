import { decided } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { showFormula } from '../../arithmetic/show.js';
import { conditionOf, evaluate } from '../../front-end/evaluate.js';
import { parseTyped } from '../../front-end/load.js';
import { showValue } from '../../front-end/show.js';
import { read, type Site } from '../../machine/configuration.js';
import { assume } from '../../machine/step.js';
import type { Value } from '../../machine/value.js';
import { type Action, Refusal, type Session } from '../state/session.js';
import { enclosed } from '../state/watched-term.js';

// The actions that ask about the current configuration, or narrow it.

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

export function toggleHints(session: Session): void {
  session.showsHints = !session.showsHints;
  session.say(session.showsHints ? 'Hints are on.' : 'Hints are off. The puzzle is yours.');
}
