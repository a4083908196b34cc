import { isBool, refType, sameType } from '../../src/core/type.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { openings, playWith } from '../../src/machine/opponent.js';
import { run } from '../../src/machine/step.js';
import { fresh } from '../../src/machine/symval.js';
import { typeOfMethod } from '../../src/machine/value.js';

const bounds = { k: 12, l: Number.POSITIVE_INFINITY };

/**
 * The failures and stuck terms that long concrete plays meet. Unlike the search's O, this one hands back the library's
 * own methods whenever their types allow.
 */
export function wildStops(program, dice, plays) {
  return Array.from({ length: plays }, () => playOnce(program, dice)).filter(Boolean);
}

function playOnce(program, dice) {
  const choose = (type, at) => {
    if (type.kind === 'pair') return { kind: 'pair', left: choose, right: choose };
    if (isBool(type)) return { kind: 'int', value: BigInt(dice.below(2)) };
    if (type.kind === 'int') return { kind: 'int', value: BigInt(dice.between(-2, 4)) };
    const known = [...at.build.interface, ...at.known.byName].filter(([, named]) =>
      sameType(named.kind === 'cell' ? refType(named.content) : typeOfMethod(named), type),
    );
    return known.length > 0 && dice.percent(60) ? { kind: 'known', name: dice.pick(known)[0] } : fresh;
  };
  let at = initialConfiguration(program);
  for (let moves = 0; moves < 14 && at.known.shared.size < 12; moves++) {
    const moved = playWith(at, dice.pick(openings(at)), choose, () => choose).configuration;
    const [end, outcome] = run(moved, bounds, 2000);
    if (outcome.kind === 'fails' || outcome.kind === 'stuck') return outcome;
    if (outcome.kind === 'opponent') at = end;
  }
  return undefined;
}

const slips = [
  [/(?<=:= )(!\w+ [-+] )?\d(?=[;)])/g, '()'],
  [/(?<=:\(\w+\) (=|->) \(?)!\w+(?=[;)])/g, '()'],
  [/:\(unit\)/g, ':(int)'],
  [/:\(int\)/g, ':(unit)'],
  [/:unit\)/g, ':int)'],
  [/:int\)/g, ':unit)'],
  [/unit ->/g, 'int ->'],
  [/-> int/g, '-> unit'],
  [/\(\)/g, '(1)'],
  [/(?<=[(,] ?)\d(?=[,)])/g, '()'],
];

/** The library with a few types or values changed, so that it is most likely ill typed. */
export function withSlips(library, dice) {
  let text = library;
  for (const [pattern, replacement] of dice.some(1, 4, () => dice.pick(slips))) {
    const match = dice.pick([...text.matchAll(pattern)]);
    if (match) text = text.slice(0, match.index) + replacement + text.slice(match.index + match[0].length);
  }
  return text;
}
