import type { Style } from '../../arithmetic/show.js';
import { showFormula } from '../../arithmetic/show.js';
import type { Player } from '../../core/term.js';
import { sideName } from '../../debugger/describe/explain.js';
import { nameOfCheck } from '../../debugger/state/checks.js';
import type { PathEnding } from '../../debugger/state/ending.js';
import type { TreeNode } from '../../debugger/state/tree.js';
import { showMove } from '../../front-end/show.js';
import type { Configuration, Constraint, Move } from '../../machine/configuration.js';
import type { Answer } from '../../solver/solver.js';
import { dim, line, type StyledLine, type Tone, toned } from '../drawing/text.js';

// The small things that several panes say in the same way.

export function playerMark(player: Player): StyledLine {
  return toned(player, player);
}

export function moveText(move: Move, at: Configuration, style: Style): StyledLine {
  return line(toned(move.player, move.kind), showMove(move, at, style).slice(move.kind.length));
}

/** The side or the assumption that led to a node. */
export function sideText(node: TreeNode, { formula }: Constraint, style: Style): StyledLine {
  return line(toned('keyword', sideName(node)), ' ', showFormula(formula, style));
}

export function checkText({ configuration }: TreeNode): StyledLine {
  return line(toned('keyword', 'check'), ` the invariant ${nameOfCheck(configuration)}`);
}

export function statusOf(answer: Answer | undefined): StyledLine {
  if (!answer) return dim('checking');
  return toned(({ sat: 'good', unsat: 'bad', unknown: 'doubt' } as const)[answer.status], answer.status);
}

interface EndingMark {
  readonly tone: Tone;
  readonly sign: string;
  readonly word: string;
}

const endings: Readonly<Record<PathEnding['kind'], EndingMark>> = {
  fails: { tone: 'bad', sign: '✗', word: 'fails' },
  unconfirmed: { tone: 'doubt', sign: '?', word: 'may fail' },
  excluded: { tone: 'dim', sign: '×', word: 'excluded' },
  unsat: { tone: 'dim', sign: '×', word: 'unsat' },
  cut: { tone: 'doubt', sign: '┤', word: 'cut' },
  stuck: { tone: 'doubt', sign: '!', word: 'stuck' },
  limit: { tone: 'doubt', sign: '!', word: 'limit' },
  finished: { tone: 'good', sign: '✓', word: 'finished' },
  passed: { tone: 'good', sign: '✓', word: 'holds' },
  escaped: { tone: 'doubt', sign: '!', word: 'not caught' },
};

/** An ending's sign and colour, with its own word unless a sentence is given. */
export function endingMark({ kind }: PathEnding, sentence?: string): StyledLine {
  const { tone, sign, word } = endings[kind];
  return toned(tone, sign, ' ', sentence ?? word);
}

/** `label  text`, for a page of details. */
export function field(label: string, text: StyledLine | string): StyledLine {
  return line(dim(label.padEnd(10), ' '), text);
}
