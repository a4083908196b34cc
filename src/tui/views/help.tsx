import type { ReactElement } from 'react';
import { commands, usageOf } from '../../debugger/actions/commands.js';
import { Pane } from '../components/pane.js';
import { pageOf } from '../drawing/listing.js';
import { columnsOf, line, pad, type StyledLine, toned, wrap } from '../drawing/text.js';
import { spell, type Theme } from '../drawing/theme.js';
import { keymap, spellingOf } from '../keymap.js';
import type { PaneListing, Scene, SurfaceProps } from '../scene.js';

export function HelpView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Help" layout={layout} />;
}

const signs: readonly (readonly [string, string])[] = [
  ['O  P', 'the opponent, any client; the proponent, the library'],
  ['m  m2', "symbols, by their parameter's name: any integers that the path allows"],
  ['OQ  PQ', 'the rules for a question: O calls the library, or P calls O'],
  ['OA  PA', 'the rules for an answer: O returns, or P returns'],
  ['INT', 'an internal step, which the other player does not see'],
  ['k', 'library calls that have not returned, and their bound'],
  ['l', "O's calls in a row at this level, and their bound"],
  ['f#1  f@1', 'a method or a cell that a move has carried; a private one'],
  ['▶ ● ◆ ○', 'the current line; a breakpoint; one with a condition; one that is off'],
  ['↻', 'a re-entrant call: O calls the library while it waits for O'],
  ['↑3  ↓3', 'rows that are out of sight'],
];

export function helpListing({ theme }: Scene, width: number): PaneListing {
  return pageOf(helpLines(width, theme));
}

/** Every key and command. A wide window has two columns, so that nothing needs scrolling. */
function helpLines(width: number, theme: Theme): StyledLine[] {
  const column = width >= 150 ? (width - 4) >> 1 : width;
  const section = (title: string, rows: readonly (readonly [string, string])[], indent: number): StyledLine[] => [
    toned('strong', title),
    ...rows.flatMap(([keys, does]) => {
      const label = toned('accent', keys);
      const isLong = columnsOf(keys) >= indent - 1;
      const text = line(pad(isLong ? [] : spell(label, theme), indent), does);
      return [...(isLong ? [label] : []), ...wrap(spell(text, theme), column, indent)];
    }),
    [],
  ];
  const keys = Object.entries(keymap).map(([title, all]) =>
    section(
      title,
      all.map((binding) => [spellingOf(binding), binding.does]),
      15,
    ),
  );
  const sections = [
    ...keys,
    section(
      'Commands',
      commands.map((command) => [`:${usageOf(command)}`, command.does]),
      23,
    ),
    section('Signs', signs, 11),
  ];
  if (column === width) return sections.flat().slice(0, -1);
  const left = sections.slice(0, -3).flat();
  const right = sections.slice(-3).flat();
  return Array.from({ length: Math.max(left.length, right.length) - 1 }, (_, at) =>
    line(pad(left[at] ?? [], column + 4), right[at]),
  );
}
