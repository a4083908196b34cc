import type { TextProps } from 'ink';
import { colourWish, type EnvironmentVariables } from './colour.js';
import { columnsOf, isSameTones, type StyledLine, type Tone } from './text.js';

type TextStyle = Pick<TextProps, 'color' | 'bold' | 'dimColor' | 'underline' | 'inverse'>;

export interface Theme {
  readonly ascii: boolean;
  readonly styles: Readonly<Record<Tone, TextStyle>>;
}

// A terminal has one attribute for both of these, so each turns the other off.
const bold: TextStyle = { bold: true, dimColor: false };
const faint: TextStyle = { bold: false, dimColor: true };

// Only the terminal's own palette is used, and no background, so the screen follows the user's colour scheme.
const dark: Theme['styles'] = {
  dim: faint,
  strong: bold,
  keyword: { color: 'magenta' },
  number: { color: 'cyan' },
  comment: faint,
  O: { color: 'yellow' },
  P: { color: 'cyan' },
  good: { color: 'green' },
  bad: { color: 'red' },
  doubt: { color: 'yellow' },
  accent: { color: 'cyan' },
  changed: { ...bold, color: 'green' },
  marked: { underline: true },
  found: { ...bold, color: 'yellow', underline: true, inverse: true },
  inverse: { inverse: true },
};

/** Yellow and cyan are hard to read on white. */
const light: Theme['styles'] = {
  ...dark,
  number: { color: 'blue' },
  O: { color: 'magenta' },
  P: { color: 'blue' },
  doubt: { color: 'magenta' },
  found: { ...dark.found, color: 'magenta' },
  accent: { color: 'blue' },
};

export function themeFor(environment: EnvironmentVariables): Theme {
  const { HOLI_THEME, COLORFGBG = '' } = environment;
  const isLight = HOLI_THEME ? HOLI_THEME === 'light' : /;(7|15)$/.test(COLORFGBG);
  const styles = isLight ? light : dark;
  return { ascii: wantsAscii(environment), styles: colourWish(environment) === false ? withoutColour(styles) : styles };
}

/** With no locale at all, as in a container or on Windows, the terminal is most likely a modern one. */
function wantsAscii({ HOLI_ASCII, LC_ALL, LC_CTYPE, LANG, TERM = '' }: EnvironmentVariables): boolean {
  if (HOLI_ASCII) return HOLI_ASCII !== '0';
  const locale = LC_ALL || LC_CTYPE || LANG;
  return /^(linux|vt\d+|dumb)$/.test(TERM) || (!!locale && !/utf-?8/i.test(locale));
}

function withoutColour(styles: Theme['styles']): Theme['styles'] {
  const entries = Object.entries(styles).map(([tone, { color, ...rest }]) => [tone, rest]);
  return Object.fromEntries(entries) as Theme['styles'];
}

const spellings: ReadonlyMap<string, string> = new Map(
  '≤<= ≥>= ≠!= ∧&& ∨|| −- ×* ·. …~ ←< →> ↑^ ↓v ↻@ ▶> ▸+ ▾- ◀< ◆+ ○o ●* ✓v ✗x ❯> •_ ─- ╌. │| ┊: ┃# ╭+ ╮+ ╰+ ╯+ ├+ ┤+'
    .split(' ')
    .map((entry): [string, string] => [entry.charAt(0), entry.slice(1)]),
);

/** The line as this terminal can show it. It may get wider, so this comes before any clipping. */
export function spell(pieces: StyledLine, { ascii }: Theme): StyledLine {
  if (!ascii) return pieces;
  const standIn = (sign: string): string => spellings.get(sign) ?? '?'.repeat(columnsOf(sign));
  // Between two values, `>` alone would read as a comparison.
  const inAscii = (text: string): string => text.replace(/(?<=\S) → (?=\S)/g, ' -> ').replace(/[^ -~]/gu, standIn);
  return pieces.map((piece) => ({ ...piece, text: inAscii(piece.text) }));
}

interface StyledRun {
  readonly text: string;
  /** Plain text has none. */
  readonly style: TextStyle | undefined;
}

/** The outer tone wins. */
function styleOf(tones: readonly Tone[], { styles }: Theme): TextStyle | undefined {
  return tones.length > 0 ? Object.assign({}, ...tones.map((tone) => styles[tone])) : undefined;
}

/** The line as the props of `<Text>` elements, with neighbours of the same tones joined. */
export function styledRuns(pieces: StyledLine, theme: Theme): StyledRun[] {
  const runs: { text: string; style: TextStyle | undefined }[] = [];
  let lastTones: readonly Tone[] = [];
  for (const { text, tones } of pieces) {
    if (text === '') continue;
    const last = runs.at(-1);
    if (last && isSameTones(tones, lastTones)) last.text += text;
    else runs.push({ text, style: styleOf(tones, theme) });
    lastTones = tones;
  }
  return runs;
}
