import { isBool, refType, sameType } from '../../src/core/type.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { invariantsDue, startCheck } from '../../src/machine/invariants.js';
import { openings, playWith } from '../../src/machine/opponent.js';
import { step } from '../../src/machine/step.js';
import { fresh } from '../../src/machine/symval.js';
import { typeOfMethod } from '../../src/machine/value.js';

const bounds = { k: 14, l: Number.POSITIVE_INFINITY };
const mostRules = 1500;

/**
 * A random play with numbers alone: `rules` has each rule with the configurations before and after it, and `stop` says
 * why P could not go on, if it could not. With `handsBack`, O also plays the library's own methods. With `checks`, it ends
 * with the check of an invariant as soon as it happens on one that fails.
 */
export function concreteRun(program, dice, { moves, handsBack, checks }) {
  const choose = chooser(dice, handsBack);
  const start = initialConfiguration(program);
  const rules = [];
  let at = start;
  for (let left = moves; rules.length < mostRules; ) {
    let outcome = step(at, bounds);
    if (outcome.kind === 'opponent') {
      const broken = checks && brokenCheck(at, choose);
      if (broken) return { start, ...broken, rules: [...rules, ...broken.rules] };
      const options = weighted(at);
      if (left-- === 0 || options.length === 0 || at.known.shared.size > 10) break;
      outcome = playWith(at, dice.pick(options), choose, () => choose);
    }
    if (outcome.kind !== 'next') return { start, rules, end: at, stop: outcome };
    rules.push({ rule: outcome.rule, from: at, to: outcome.configuration });
    at = outcome.configuration;
  }
  return { start, rules, end: at };
}

function brokenCheck(start, choose) {
  for (const invariant of invariantsDue(start)) {
    const rules = [];
    let [at, outcome] = [start, startCheck(start, invariant, choose)];
    for (; outcome.kind === 'next'; outcome = step(at, bounds)) {
      rules.push({ rule: outcome.rule, from: at, to: outcome.configuration });
      at = outcome.configuration;
    }
    if (outcome.kind === 'fails') return { rules, end: at, stop: outcome };
  }
  return undefined;
}

/** Answers and the newest disclosed methods get more weight, or few plays would come back to an object. */
function weighted(at) {
  const options = openings(at);
  const favoured = [...options.filter(({ kind }) => kind === 'question'), ...at.known.disclosed.slice(-2)];
  const maker = options.filter(({ lambda }) => lambda?.type.result.kind === 'method' && at.known.disclosed.size < 2);
  return [...options, ...[1, 2, 3].flatMap(() => [...favoured, ...maker])];
}

function chooser(dice, handsBack) {
  const choose = (type, at) => {
    if (type.kind === 'pair') return { kind: 'pair', left: choose, right: choose };
    if (type.kind === 'list') return { kind: 'list', items: dice.some(0, 3, () => choose) };
    if (isBool(type)) return { kind: 'int', value: BigInt(dice.below(2)) };
    if (type.kind === 'int') return { kind: 'int', value: BigInt(dice.between(-2, 4)) };
    const known = [...at.build.interface, ...at.known.byName].filter(([, named]) =>
      named.kind === 'cell' ? sameType(refType(named.content), type) : handsBack && sameType(typeOfMethod(named), type),
    );
    return known.length > 0 && dice.percent(60) ? { kind: 'known', name: dice.pick(known)[0] } : fresh;
  };
  return choose;
}
