import type { ReactElement } from 'react';
import { commands } from '../../debugger/actions/commands.js';
import { Pane } from '../components/pane.js';
import { pageOf } from '../drawing/listing.js';
import { line, pad, type StyledLine, toned, widthOf, wrap } from '../drawing/text.js';
import { spell, type Theme } from '../drawing/theme.js';
import type { KeyBinding } from '../keymap.js';
import { keymap, spellingOf } from '../keymap.js';
import type { PaneListing, Scene, SurfaceProps } from '../scene.js';

export function HelpView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Help" layout={layout} />;
}

type Entry = readonly [label: string, meaning: string];

const signs: readonly Entry[] = [
  ['O  P', 'the opponent, any client; the proponent, the library'],
  ['m  m2', 'symbols, named after parameters: any integers the path allows'],
  ['OQ  PQ', 'the rules for a question: O calls the library, or P calls O'],
  ['OA  PA', 'the rules for an answer: O returns, or P returns'],
  ['INT', 'an internal step, which the other player does not see'],
  ['k', 'library calls that have not returned, and their bound'],
  ['l', "O's calls in a row at this level, and their bound"],
  ['f#1  f@1', 'a method or a cell that a move has carried; a private one'],
  ['▶ ● ◆ ○', 'the current line; a breakpoint; with a condition; switched off'],
  ['↻', 'a re-entrant call: O calls the library while it waits for O'],
  ['▸ ▾', 'a map or a list, folded and unfolded'],
  ['↑3  ↓3', 'rows that are out of sight'],
];

export function helpListing({ theme }: Scene, width: number): PaneListing {
  return pageOf(width >= 150 ? twoColumns(width, theme) : oneColumn(width, theme));
}

/** A wide window has room for everything at once. */
function twoColumns(width: number, theme: Theme): StyledLine[] {
  const column = (width - 4) >> 1;
  const keys = keySections(column, theme);
  const left = [...keys.slice(0, 3).flat(), ...commandSummary(column, theme), ...mouseSummary(column, theme)];
  const right = [...keys.slice(3).flat(), ...section('Signs', signs, 11, column, theme)].slice(0, -1);
  return Array.from({ length: Math.max(left.length, right.length) }, (_, at) =>
    line(pad(left[at] ?? [], column + 4), right[at]),
  );
}

/** The first screen has every key and command in a word, and the sentences follow. */
function oneColumn(width: number, theme: Theme): StyledLine[] {
  const brief = (binding: KeyBinding): StyledLine => line(toned('accent', spellingOf(binding)), ' ', binding.brief);
  return [
    ...Object.entries(keymap).flatMap(([title, all]) => summary(title, all.map(brief), width, theme)),
    ...commandSummary(width, theme),
    ...mouseSummary(width, theme),
    [],
    ...keySections(width, theme).flat(),
    ...section('Signs', signs, 11, width, theme).slice(0, -1),
  ];
}

function commandSummary(width: number, theme: Theme): StyledLine[] {
  const names = commands.map(({ name }) => toned('accent', `:${name}`));
  return summary('Commands', [...names, line('(:help NAME explains one)')], width, theme);
}

function mouseSummary(width: number, theme: Theme): StyledLine[] {
  const uses = ['a click selects,', 'a second one is enter,', 'the wheel scrolls'];
  return summary(
    'Mouse',
    uses.map((use) => line(use)),
    width,
    theme,
    ' ',
  );
}

const summaryIndent = 10;

/** A title, and beside it as many items to a line as fit whole. */
function summary(title: string, items: readonly StyledLine[], width: number, theme: Theme, gap = '  '): StyledLine[] {
  const lines = [pad(toned('strong', title), summaryIndent - gap.length)];
  for (const item of items.map((one) => spell(one, theme))) {
    const longer = line(lines.at(-1), gap, item);
    if (widthOf(longer) <= width) lines.splice(-1, 1, longer);
    else lines.push(line(' '.repeat(summaryIndent), item));
  }
  return lines.flatMap((text) => wrap(text, width, summaryIndent));
}

function keySections(width: number, theme: Theme): StyledLine[][] {
  const entry = (binding: KeyBinding): Entry => [spellingOf(binding), binding.does];
  return Object.entries(keymap).map(([title, all]) => section(title, all.map(entry), 15, width, theme));
}

function section(title: string, entries: readonly Entry[], indent: number, width: number, theme: Theme): StyledLine[] {
  const linesOfEntry = ([label, meaning]: Entry): StyledLine[] =>
    wrap(line(pad(spell(toned('accent', label, ' '), theme), indent), spell(line(meaning), theme)), width, indent);
  return [toned('strong', title), ...entries.flatMap(linesOfEntry), []];
}
