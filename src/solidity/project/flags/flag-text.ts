import { refuse } from '../../../core/diagnostic.js';
import { importedSource, makeSource, type Source } from '../../../core/source.js';
import type { Place } from '../place.js';
import { ByteOffsets } from '../spans.js';
import type { Piece } from './patchwork.js';

/** A word, a string or a sign. */
export interface Token {
  readonly text: string;
  readonly place: Place;
}

/** One value of a flag. It has at least one token, and no more than an expression can have. */
export interface FlagText {
  readonly text: string;
  readonly tokens: readonly Token[];
}

const token =
  /\/\/.*|\/\*[\s\S]*?\*\/|\/\*|(?:hex|unicode)?(?:"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*')|[\w$]+|\S/gu;
const closers: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** The values of one flag as a source that is named after it. Each starts a line, so the second `--invariant` is at 2:1. */
export class FlagSource {
  readonly source: Source;
  readonly values: readonly FlagText[];

  /** Throws an `InputError`. */
  constructor(
    readonly id: number,
    flag: string,
    values: readonly string[],
  ) {
    const texts = values.map((value) => makeSource(flag, Buffer.from(value).toString()).text);
    this.source = importedSource(flag, texts.join('\n'));
    let start = 0;
    this.values = texts.map((text) => {
      const tokens = this.tokensOf(text, start);
      if (tokens.length === 0) this.refuse({ id, start, end: start }, `${flag} needs an expression.`);
      this.requireBalance(tokens);
      start += Buffer.byteLength(text) + 1;
      return { text, tokens };
    });
  }

  refuse({ start, end }: Place, message: string): never {
    return refuse('flag', new ByteOffsets(this.source).span(start, end), message);
  }

  private tokensOf(text: string, offset: number): Token[] {
    const found = [...text.matchAll(token)].filter(([word]) => word === '/*' || !/^\/[/*]/.test(word));
    return found.map(({ 0: word, index }) => {
      const start = offset + Buffer.byteLength(text.slice(0, index));
      return { text: word, place: { id: this.id, start, end: start + Buffer.byteLength(word) } };
    });
  }

  /** So that the text cannot end the function that it is put in. */
  private requireBalance(tokens: readonly Token[]): void {
    const open: Token[] = [];
    for (const each of tokens) {
      const { text, place } = each;
      if (text === ';') this.refuse(place, `${this.source.name} takes no statement. Leave out the \`;\`.`);
      if (text === '"' || text === "'") this.refuse(place, 'This string is never closed.');
      if (text === '/*') this.refuse(place, 'This comment is never closed.');
      if (Object.hasOwn(closers, text)) open.push(each);
      else if (nestingChange(each) < 0 && closers[open.pop()?.text ?? ''] !== text)
        this.refuse(place, `This \`${text}\` closes nothing.`);
    }
    for (const { text, place } of open) this.refuse(place, `This \`${text}\` is never closed.`);
  }
}

export function nestingChange({ text }: Token): number {
  return Number(Object.hasOwn(closers, text)) - Number(Object.values(closers).includes(text));
}

/** From the first token to the last. There must be one. */
export function placeOfAll(tokens: readonly Token[]): Place {
  const [first, last] = [tokens[0], tokens.at(-1)];
  if (!first || !last) throw new Error('no tokens have no place');
  return { ...first.place, end: last.place.end };
}

/** The tokens as code, each as `respell` has it if that gives a text. */
export function piecesOf(tokens: readonly Token[], respell: (at: number) => string | undefined): Piece[] {
  return tokens.flatMap(({ text, place }, at): Piece[] => {
    const other = respell(at);
    const piece = other === undefined ? { text, place, isCopy: true } : { text: other, place };
    return tokens[at + 1]?.place.start === place.end ? [piece] : [piece, { text: ' ', place }];
  });
}
