// The syntax of the values and conditions in a trace. It has no types: read-value.ts gives a phrase its meaning.

import { refuse } from '../../core/diagnostic.js';
import type { IntegerOperator } from '../../core/primitives.js';
import { excerpt, joinSpans, part, type Span, textOf } from '../../core/source.js';
import { unquoted } from './strings.js';

export type Phrase = { readonly span: Span } & (
  | /** `digits` are given where it is written in hex. */
  { readonly kind: 'number'; readonly value: bigint; readonly digits?: string }
  | { readonly kind: 'string'; readonly hex: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'member'; readonly owner: Phrase; readonly name: string }
  | { readonly kind: 'call'; readonly callee: Phrase; readonly items: readonly Phrase[] }
  | { readonly kind: 'list' | 'tuple'; readonly items: readonly Phrase[] }
  | { readonly kind: 'record'; readonly members: readonly (readonly [name: string, value: Phrase])[] }
  | { readonly kind: 'binary'; readonly operator: IntegerOperator; readonly left: Phrase; readonly right: Phrase }
  | { readonly kind: 'if'; readonly condition: Phrase; readonly yes: Phrase; readonly no: Phrase }
);

export function refuseText({ span }: { readonly span: Span }, message: string): never {
  refuse('bad-trace', span, message);
}

const tokenPattern =
  /\/\*.*?\*\/|(?:hex|unicode)?(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|0x\w*|\d[\d_]*(?:\.\d+)?(?:e\d+)?\w*|[A-Za-z_$][\w$]*(?:#\d+)?|[<>=!]=|&&|\|\||\S/gu;

const units = new Map(
  Object.entries({ wei: 1, gwei: 1e9, ether: 1e18, seconds: 1, minutes: 60, hours: 3600, days: 86400, weeks: 604800 }),
);

/** The loosest first. */
const operators: readonly (readonly IntegerOperator[])[] = [
  ['||'],
  ['&&'],
  ['==', '!='],
  ['<', '>', '<=', '>='],
  ['+', '-'],
  ['*', '/', '%'],
];

/** A phrase is read and evaluated by recursion. */
const deepest = 1000;
const greatestExponent = 100;

/** The words of one line. Each method throws an `InputError`. */
export class Phrases {
  private readonly tokens: readonly Span[];
  private at = 0;
  private depth = 0;

  constructor(private readonly line: Span) {
    this.tokens = [...textOf(line).matchAll(tokenPattern)]
      .filter(([text]) => !text.startsWith('/*'))
      .map(({ 0: text, index }) => part(line, index, index + text.length));
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    const token = this.tokens[this.at + ahead];
    return token ? textOf(token) : '';
  }

  /** Of the next word, or else of the line's end. */
  get span(): Span {
    return this.tokens[this.at] ?? { ...this.line, start: this.line.end };
  }

  next(): string {
    const text = this.peek();
    this.at++;
    return text;
  }

  takes(word: string): boolean {
    return this.peek() === word && this.next() === word;
  }

  expect(word: string): void {
    if (!this.takes(word)) this.expected(word === '' ? 'the end of the line' : `\`${word}\``);
  }

  expected(what: string): never {
    refuseText(this, `Expected ${what}, but ${this.peek() ? `found \`${excerpt(this.span)}\`` : 'the line ends'}.`);
  }

  name(): string {
    return /^[A-Za-z_$][\w$#]*$/.test(this.peek()) ? this.next() : this.expected('a name');
  }

  expression(level = 0): Phrase {
    const outer = this.depth;
    this.deepen();
    let left = this.operand();
    for (let found = this.levelOfNext(); found >= level; found = this.levelOfNext()) {
      this.deepen();
      const operator = this.next() as IntegerOperator;
      const right = this.expression(found + 1);
      left = { kind: 'binary', operator, left, right, span: joinSpans(left.span, right.span) };
    }
    this.depth = outer;
    return left;
  }

  private deepen(): void {
    if (++this.depth > deepest) refuseText(this, 'This is nested too deeply.');
  }

  private levelOfNext(): number {
    return operators.findIndex((level) => level.some((operator) => operator === this.peek()));
  }

  private operand(): Phrase {
    const start = this.span;
    if (this.peek() === '-' || this.peek() === '!') return this.prefixed(this.next(), start);
    let phrase = this.primary(start);
    while (this.peek() === '(' || this.peek() === '.') {
      this.deepen();
      phrase =
        this.next() === '('
          ? { kind: 'call', callee: phrase, items: this.items(')'), span: this.since(start) }
          : { kind: 'member', owner: phrase, name: this.memberName(), span: this.since(start) };
    }
    return phrase;
  }

  private prefixed(sign: string, start: Span): Phrase {
    const right = this.expression(operators.length);
    const span = this.since(start);
    if (sign === '-' && right.kind === 'number') return { kind: 'number', value: -right.value, span };
    const left = { kind: 'number', value: 0n, span: start } as const;
    return { kind: 'binary', operator: sign === '-' ? '-' : '==', left, right, span };
  }

  /** A function that is overloaded has its signature in quotes. */
  private memberName(): string {
    return /^".+"$/.test(this.peek()) ? this.next().slice(1, -1) : this.name();
  }

  private primary(start: Span): Phrase {
    if (/^\d/.test(this.peek())) return this.number(start);
    if (/^\w*["']./.test(this.peek())) return { kind: 'string', hex: this.string(), span: start };
    if (this.takes('[')) return { kind: 'list', items: this.items(']'), span: this.since(start) };
    if (this.takes('{')) return { kind: 'record', members: this.members(), span: this.since(start) };
    if (this.takes('if')) return this.choice(start);
    if (this.takes('(')) {
      const items = this.items(')');
      return items.length === 1 && items[0] ? items[0] : { kind: 'tuple', items, span: this.since(start) };
    }
    if (/^["']/.test(this.peek())) refuseText(this, 'This string is never closed.');
    return /^[A-Za-z_$]/.test(this.peek())
      ? { kind: 'name', name: this.next(), span: start }
      : this.expected('a value');
  }

  private choice(start: Span): Phrase {
    const condition = this.expression();
    this.expect('then');
    const yes = this.expression();
    this.expect('else');
    return { kind: 'if', condition, yes, no: this.expression(), span: this.since(start) };
  }

  private number(span: Span): Phrase {
    const text = this.next().replaceAll('_', '');
    if (/^0x[0-9a-fA-F]*$/.test(text))
      return { kind: 'number', value: BigInt(`0x0${text.slice(2)}`), digits: text.slice(2).toLowerCase(), span };
    const [, whole, fraction = '', exponent = '0'] = /^(\d+)(?:\.(\d+))?(?:e(\d+))?$/.exec(text) ?? [];
    if (!whole || Number(exponent) > greatestExponent) refuseText({ span }, `\`${excerpt(span)}\` is not a number.`);
    const unit = BigInt((units.has(this.peek()) && units.get(this.next())) || 1);
    const scaled = BigInt(whole + fraction) * 10n ** BigInt(exponent) * unit;
    const divisor = 10n ** BigInt(fraction.length);
    if (scaled % divisor !== 0n) refuseText({ span: this.since(span) }, 'This is not a whole number.');
    return { kind: 'number', value: scaled / divisor, span: this.since(span) };
  }

  private string(): string {
    const { span } = this;
    const [, prefix, text = ''] = /^(\w*).(.*).$/s.exec(this.next()) ?? [];
    if (prefix !== 'hex') return unquoted(text) ?? refuseText({ span }, 'This string has an unknown escape.');
    const digits = text.replaceAll('_', '').toLowerCase();
    return /^([0-9a-f]{2})*$/.test(digits) ? digits : refuseText({ span }, 'Write two hex digits for each byte.');
  }

  private items(closing: string): Phrase[] {
    return this.separated(closing, () => this.expression());
  }

  private members(): (readonly [string, Phrase])[] {
    return this.separated('}', () => {
      const name = this.name();
      this.expect(':');
      return [name, this.expression()] as const;
    });
  }

  private separated<Item>(closing: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.takes(closing)) {
      if (items.length > 0 && !this.takes(',')) this.expected(`\`,\` or \`${closing}\``);
      items.push(read());
    }
    return items;
  }

  private since(start: Span): Span {
    return joinSpans(start, this.tokens[this.at - 1] ?? start);
  }
}

/** `State.Open` is `Open`, and a quoted signature is its text. */
export function lastNameOf(phrase: Phrase): string | undefined {
  if (phrase.kind === 'string') return Buffer.from(phrase.hex, 'hex').toString();
  return phrase.kind === 'name' || phrase.kind === 'member' ? phrase.name : undefined;
}
