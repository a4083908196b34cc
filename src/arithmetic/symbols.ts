// The game's own symbols. `x1`, `x2`, … are the integers that O supplies, and `t1`, `t2`, … name results that have
// grown large. No other module knows how they are written.

export interface GameSymbol {
  readonly kind: 'input' | 'definition';
  /** From 1. */
  readonly number: number;
}

/** How many of each kind a play has made. */
export interface SymbolCounts {
  readonly symbols: number;
  readonly definitions: number;
}

/** What text for people puts before a symbol's number, in place of the `x` of `x1` and the `t` of `t1`. */
export interface Spelling {
  readonly x: string;
  readonly t: string;
}

export function inputName(number: number): string {
  return `x${number}`;
}

export function definitionName(number: number): string {
  return `t${number}`;
}

/** The inputs after the first `before`, up to the `last`. */
export function inputNames(last: number, before = 0): string[] {
  return Array.from({ length: last - before }, (_, at) => inputName(before + at + 1));
}

/** Undefined for a name that is not written like one of the game's symbols. */
export function parseSymbol(name: string): GameSymbol | undefined {
  const [, letter, digits] = /^([xt])([0-9]+)$/.exec(name) ?? [];
  return digits === undefined ? undefined : { kind: letter === 'x' ? 'input' : 'definition', number: Number(digits) };
}

export function isInputName(name: string): boolean {
  return parseSymbol(name)?.kind === 'input';
}

function isAmong(name: string, nameOf: (number: number) => string, count: number): boolean {
  const number = parseSymbol(name)?.number ?? 0;
  return number >= 1 && number <= count && nameOf(number) === name;
}

/** Whether O has supplied this symbol. */
export function isInputOf(name: string, { symbols }: SymbolCounts): boolean {
  return isAmong(name, inputName, symbols);
}

export function isDefinitionOf(name: string, { definitions }: SymbolCounts): boolean {
  return isAmong(name, definitionName, definitions);
}

/** Letters that no symbol shares with one of these names. Undefined where the usual ones will do. */
export function spellingApartFrom(names: readonly string[]): Spelling | undefined {
  const taken = new Set(names.flatMap((name) => name.match(/^(\D+)\d+$/)?.[1] ?? []));
  const free = (usual: string, other: string): string => {
    let letters = taken.has(usual) ? other : usual;
    while (taken.has(letters)) letters += other;
    return letters;
  };
  return taken.has('x') || taken.has('t') ? { x: free('x', 's'), t: free('t', 'u') } : undefined;
}

/** Respells the symbols of a text that has no other names, such as `x1` or `2 * x1 + t3`. */
export function spell(text: string, spelling: Spelling | undefined): string {
  return spelling ? text.replace(/\b[xt](?=\d)/g, (letter) => spelling[letter as keyof Spelling]) : text;
}

/** The game's name for a symbol as it was spelled. Any other name stays as it is. */
export function unspell(name: string, spelling: Spelling | undefined): string {
  const [, letters, number] = name.match(/^(\D+)(\d+)$/) ?? [];
  if (!spelling) return name;
  if (letters === spelling.x) return `x${number}`;
  return letters === spelling.t ? `t${number}` : name;
}

/** Whether some spelling writes an input so. */
export function maySpellInput(name: string): boolean {
  return /^(?:x|s+)[0-9]+$/.test(name);
}
