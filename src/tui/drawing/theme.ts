import { colourWish, type Environment } from './colour.js';
import { columnsOf, type Line, type Tone } from './text.js';

export interface Theme {
  readonly ascii: boolean;
  /** The SGR parameters of each tone. */
  readonly codes: Readonly<Record<Tone, readonly number[]>>;
}

const [bold, faint, underline, inverse] = [1, 2, 4, 7];
const [red, green, yellow, blue, magenta, cyan] = [31, 32, 33, 34, 35, 36];

// Only the terminal's own palette is used, and no background, so the screen follows the user's colour scheme.
const dark: Theme['codes'] = {
  dim: [faint],
  strong: [bold],
  keyword: [magenta],
  number: [cyan],
  comment: [faint],
  O: [yellow],
  P: [cyan],
  good: [green],
  bad: [red],
  doubt: [yellow],
  accent: [cyan],
  changed: [bold, green],
  marked: [underline],
  inverse: [inverse],
};

/** Yellow and cyan are hard to read on white. */
const light: Theme['codes'] = { ...dark, number: [blue], O: [magenta], P: [blue], doubt: [magenta], accent: [blue] };

export function themeFor(environment: Environment): Theme {
  const { HOLI_THEME, COLORFGBG = '' } = environment;
  const codes = (HOLI_THEME ? HOLI_THEME === 'light' : /;(7|15)$/.test(COLORFGBG)) ? light : dark;
  return { ascii: wantsAscii(environment), codes: colourWish(environment) === false ? withoutColour(codes) : codes };
}

/** With no locale at all, as in a container or on Windows, the terminal is most likely a modern one. */
function wantsAscii({ HOLI_ASCII, LC_ALL, LC_CTYPE, LANG, TERM = '' }: Environment): boolean {
  if (HOLI_ASCII) return HOLI_ASCII !== '0';
  const locale = LC_ALL || LC_CTYPE || LANG;
  return /^(linux|vt\d+|dumb)$/.test(TERM) || (!!locale && !/utf-?8/i.test(locale));
}

function withoutColour(codes: Theme['codes']): Theme['codes'] {
  const entries = Object.entries(codes).map(([tone, all]) => [tone, all.filter((code) => code < red)]);
  return Object.fromEntries(entries) as Theme['codes'];
}

const spellings: ReadonlyMap<string, string> = new Map(
  '≤<= ≥>= ≠!= ∧&& ∨|| −- ×* ·. …~ ←< →> ↑^ ↓v ↻@ ▶> ◀< ◆+ ○o ●* ✓v ✗x ❯> •_ ─- ╌. │| ┊: ┃# ╭+ ╮+ ╰+ ╯+ ├+ ┤+'
    .split(' ')
    .map((entry): [string, string] => [entry.charAt(0), entry.slice(1)]),
);

/** The line as this terminal can show it. It may get wider, so this comes before any clipping. */
export function spell(pieces: Line, { ascii }: Theme): Line {
  if (!ascii) return pieces;
  const standIn = (sign: string): string => spellings.get(sign) ?? '?'.repeat(columnsOf(sign));
  return pieces.map((piece) => ({ ...piece, text: piece.text.replace(/[^ -~]/gu, standIn) }));
}

/** The text with its escape codes. */
export function paint(pieces: Line, theme: Theme): string {
  const painted = spell(pieces, theme).map(({ text, tones }) => {
    const codes = tones.flatMap((tone) => theme.codes[tone]);
    // Bold and faint are one attribute, and the outer tone wins.
    const weight = codes.findLast((code) => code <= faint);
    const start = codes.filter((code) => code > faint || code === weight).map((code) => `\x1b[${code}m`);
    return start.length > 0 && text ? `${start.join('')}${text}\x1b[0m` : text;
  });
  return painted.join('');
}
