import { read } from '../../../src/machine/configuration.js';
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
    let found = token === '(' ? expression(0, moment) : lookUp(token, isGlobal);
    if (token === '(') skip(')');
    else if (moment) found = { ...found, at: moment };
    while (skip('.')) {
      const closure = open(found);
      const name = tokens.shift();
      found = { at: found.at, value: closure.kind === 'closure' ? capturedBy(closure).get(name) : undefined };
    }
    return found;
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
