import { constant } from '../../../src/arithmetic/integer.js';
import { read } from '../../../src/machine/configuration.js';
import { casesAt } from '../../../src/machine/maps.js';
import { pair } from '../../../src/machine/value.js';
import { capturedBy } from './occasions.js';

/** The fact speaks of something that is not there on this occasion, such as a variable of another closure. */
export class NoValue extends Error {}

const levels = [['∨'], ['∧'], ['<', '>', '≤', '≥', '=', '≠'], ['+', '-'], ['*', '/', '%']];

const operations = {
  '∨': (a, b) => a || b,
  '∧': (a, b) => a && b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '≤': (a, b) => a <= b,
  '≥': (a, b) => a >= b,
  '=': (a, b) => a === b,
  '≠': (a, b) => a !== b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

/** A name stands for a value and the configuration in which to read its cells. Facts leave out the `!`. */
function open({ value, at }) {
  let inner = value;
  while (inner?.kind === 'cell') inner = read(at, inner);
  if (inner === undefined) throw new NoValue();
  return inner;
}

function number(found) {
  if (typeof found === 'bigint') return found;
  if (open(found).kind !== 'int') throw new NoValue();
  return open(found).constant;
}

/** A list has no item outside its ends, and a fact says nothing there. */
function itemOf(found, keys) {
  const whole = open(found);
  if (whole.kind === 'list') return { at: found.at, value: whole.items[keys[0]] };
  if (whole.kind !== 'map') throw new NoValue();
  const [[, value]] = casesAt(
    whole,
    keys.map((key) => constant(key)).reduce((left, right) => pair(left, right)),
  );
  return { at: found.at, value };
}

/** `old` and `new` choose the moment at which a cell is read. */
export function evaluateWorded(text, lookUp, { before, after }) {
  const tokens = text.match(/the identity of|the result|[\w']+|\S/g);
  const skip = (token) => tokens[0] === token && tokens.shift();

  function atom(moment, isGlobal) {
    const token = tokens.shift();
    if (token === '-') return -number(atom(moment));
    if (/^\d/.test(token)) return BigInt(token);
    if (token === 'true' || token === 'false') return BigInt(token === 'true');
    if (token === 'the identity of') throw new NoValue();
    if (token === 'old' || token === 'new') return atom(token === 'old' ? before : after, isGlobal);
    if (token === 'global') return atom(moment, true);
    if (token === 'fst' || token === 'snd') {
      const whole = atom(moment, isGlobal);
      return { at: whole.at, value: open(whole)[token === 'fst' ? 'left' : 'right'] };
    }
    if ((token === 'len' || token === 'sum') && tokens[0] === '(') {
      const { items, sum } = open(atom(moment));
      if (!items && !sum) throw new NoValue();
      return items ? BigInt(items.length) : sum.constant;
    }
    let found = token === '(' ? expression(0, moment) : lookUp(token, isGlobal);
    if (token === '(') skip(')');
    else if (moment) found = { ...found, at: moment };
    while (tokens[0] === '.' || tokens[0] === '[') {
      if (tokens.shift() === '[') {
        found = itemOf(found, keys());
        continue;
      }
      const closure = open(found);
      const name = tokens.shift();
      found = { at: found.at, value: closure.kind === 'closure' ? capturedBy(closure).get(name) : undefined };
    }
    return found;
  }

  function keys() {
    const key = number(expression(0, undefined));
    return tokens.shift() === ',' ? [key, ...keys()] : [key];
  }

  function expression(level, moment) {
    if (level === levels.length) return atom(moment);
    let left = expression(level + 1, moment);
    while (levels[level].includes(tokens[0])) {
      const operation = operations[tokens.shift()];
      left = BigInt(operation(number(left), number(expression(level + 1, moment))));
    }
    return left;
  }

  const value = number(expression(0, undefined));
  if (tokens.length > 0) throw new Error(`cannot read ${text}`);
  return value;
}
