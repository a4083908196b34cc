import type { Atom, Formula, Integer, Relation } from './integer.js';
import { asSymbol, constant, decided, scale } from './integer.js';
import type { Model } from './model.js';
import { valueIn } from './model.js';
import type { Spelling } from './symbols.js';
import { spell } from './symbols.js';

export interface Style {
  /** `≤`, `∧` and so on. Without it the text is HOLi, and parses back. */
  readonly mathematical?: boolean;
  /** Show this model's numbers in place of symbols. */
  readonly model?: Model;
  /** For people. Without it symbols are `x1`, as in JSON and trace files. */
  readonly spelling?: Spelling;
  /** What people call each of O's symbols in one play, such as `amount` for `x1`. It goes before the spelling. */
  readonly names?: (symbol: string) => string | undefined;
  /** How a number is written, if not in decimal. `symbol` is one that has it as its value, or is compared with it. */
  readonly numeral?: (number: bigint, symbol: string | undefined) => string | undefined;
  /** A move leaves out what it leaves open beside the call itself, such as the time. */
  readonly isBrief?: boolean;
  /** `c ? a : b`, and not `if c then a else b`. */
  readonly hasTernary?: boolean;
}

export function showNumber(number: bigint, symbol: string | undefined, { numeral }: Style): string {
  return numeral?.(number, symbol) ?? String(number);
}

export function showSymbol(symbol: string, { names, spelling }: Style): string {
  return names?.(symbol) ?? spell(symbol, spelling);
}

const signs: Readonly<Record<string, string>> = { '<=': '≤', '>=': '≥', '==': '=', '!=': '≠', '&&': '∧', '||': '∨' };

function sign(operator: string, { mathematical }: Style): string {
  return (mathematical && signs[operator]) || operator;
}

export function showInteger(integer: Integer, style: Style = {}): string {
  if (style.model) return showNumber(valueIn(style.model, integer), asSymbol(integer), style);
  const { constant: offset, summands } = integer;
  const [first] = summands;
  if (!first) return String(offset);
  if (summands.length === 1 && offset === 0n && first.coefficient === 1n) return showAtom(first.atom, style, false);
  const parts = summands.map(({ coefficient, atom }): [boolean, string] => {
    const size = coefficient < 0n ? -coefficient : coefficient;
    const text = showAtom(atom, style, size !== 1n || atom.kind === 'test');
    return [coefficient < 0n, size === 1n ? text : `${size} * ${text}`];
  });
  // `100 - x1` reads better than `-x1 + 100`.
  if (offset > 0n && first.coefficient < 0n) parts.unshift([false, String(offset)]);
  else if (offset !== 0n) parts.push([offset < 0n, String(offset < 0n ? -offset : offset)]);
  return parts.map(([minus, text], at) => (at === 0 ? (minus ? '-' : '') : minus ? ' - ' : ' + ') + text).join('');
}

function showAtom(atom: Atom, style: Style, enclose: boolean): string {
  if (atom.kind === 'symbol') return showSymbol(atom.key, style);
  if (atom.kind === 'entry') return `${atom.table}[${atom.keys.map((key) => showInteger(key, style)).join(', ')}]`;
  if (atom.kind === 'choice') {
    const [yes, no] = [atom.yes, atom.no].map((side) => showInteger(side, style));
    const condition = showFormula(atom.formula, style);
    return style.hasTernary ? `(${condition} ? ${yes} : ${no})` : `(if ${condition} then ${yes} else ${no})`;
  }
  const operand = (integer: Integer): string => {
    const simple = asSymbol(integer) !== undefined || integer.summands.length === 0;
    return simple ? showInteger(integer, style) : `(${showInteger(integer, style)})`;
  };
  const text =
    atom.kind === 'test'
      ? showFormula(atom.formula, style)
      : `${operand(atom.left)} ${atom.operator} ${operand(atom.right)}`;
  return enclose ? `(${text})` : text;
}

export function showFormula(formula: Formula, style: Style = {}): string {
  if (formula.kind === 'relation') return showRelation(formula, style);
  const value = decided(formula);
  if (value !== undefined) return style.mathematical ? String(value) : String(Number(value));
  const parts = formula.parts.map((part) =>
    part.kind === 'relation' ? showFormula(part, style) : `(${showFormula(part, style)})`,
  );
  return parts.join(` ${sign(formula.kind === 'and' ? '&&' : '||', style)} `);
}

/** Symbols go to the left and nothing is left negative: `100 - x1 - x2 < 0` reads `x1 + x2 > 100`. */
function showRelation({ operator, difference }: Relation, style: Style): string {
  const flip = difference.summands.every(({ coefficient }) => coefficient < 0n);
  const { constant: offset, summands } = flip ? scale(difference, -1n) : difference;
  const left = { ...constant(0n), summands: summands.filter(({ coefficient }) => coefficient > 0n) };
  const right = scale({ ...constant(offset), summands: summands.filter(({ coefficient }) => coefficient < 0n) }, -1n);
  const side = (integer: Integer): string => {
    if (integer.summands.length === 0) return showNumber(integer.constant, asSymbol(left), style);
    const isTest = !style.model && integer.summands.length === 1 && integer.summands[0]?.atom.kind === 'test';
    return isTest ? `(${showInteger(integer, style)})` : showInteger(integer, style);
  };
  return `${side(left)} ${sign(flip ? operator.replace('<', '>') : operator, style)} ${side(right)}`;
}
