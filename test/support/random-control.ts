import { intType, type ListType, type MethodType, unitType } from '../../src/core/type.js';
import type { Dice } from './random-dice.js';
import { including, ofKind, type Scope } from './random-scope.js';
import type { Features, TermWriter } from './random-terms.js';

/** Writes loops, and the statements that throw, revert and catch. */
export class ControlWriter {
  constructor(
    private readonly terms: TermWriter,
    private readonly dice: Dice,
    private readonly features: Features,
  ) {}

  /** A loop ends unless O keeps it going: its body cannot write to the cell that counts its rounds. */
  loop(outer: Scope, depth: number): string {
    const { dice, terms } = this;
    const round = terms.fresh('i');
    const scope = including(outer, { text: `!${round}`, type: intType });
    const counting = (condition: string, body: string): string =>
      `(let ${round} = ref 0 in while ${condition} do { ${body}; ${round} := !${round} + 1 })`;
    const below = (end: string): string => counting(`!${round} < ${end}`, terms.statement(scope, depth));
    const lists = ofKind(outer, 'list');
    const questions = ofKind(outer, 'method').filter(({ type }) => (type as MethodType).result.kind === 'int');
    const overList = (): string => {
      const { text, type } = dice.pick(lists);
      const item = { text: terms.fresh('v'), type: (type as ListType).item };
      const body = `(let ${item.text} = ${text}[!${round}] in ${terms.collections.withItem(item, scope, depth)})`;
      return counting(`!${round} < len(${text}) && !${round} < 3`, body);
    };
    return dice.weighted([
      [2, () => below(String(dice.between(1, 3)))],
      [4, () => `(let ${round}_end = ${terms.integer(outer, 0)} in ${below(`${round}_end`)})`],
      [lists.length > 0 && 8, overList],
      [questions.length > 0 && 2, () => below(`3 && ${terms.call(dice.pick(questions), outer, 0)} > 0`)],
    ]);
  }

  exit(scope: Scope, depth: number): string {
    const { dice, terms, features } = this;
    const condition = terms.condition(scope, 0);
    const methods = depth >= 0 ? ofKind(scope, 'method') : [];
    const exit = dice.weighted([
      [features.reverts && 4, () => `require(${condition})`],
      [features.reverts && 1, () => '(if 1 then revert else ())'],
      [features.exceptions && 2, () => `(if ${condition} then throw else ())`],
    ]);
    // A revert after a call has the most to undo.
    return methods.length > 0 && dice.percent(50) ? `(${terms.call(dice.pick(methods), scope, 0)}; ${exit})` : exit;
  }

  attempt(scope: Scope, depth: number): string {
    const { dice, terms } = this;
    const methods = ofKind(scope, 'method');
    const last =
      methods.length > 0 && dice.percent(65) ? `${terms.call(dice.pick(methods), scope, 0)}; ()` : this.exit(scope, 0);
    const body = dice.percent(70) ? terms.statement(scope, depth) : terms.block(unitType, scope, depth);
    return `(try { ${body}; ${last} } ${dice.pick(['catch', 'catch', 'finally'])} { ${terms.statement(scope, 0)} })`;
  }
}
