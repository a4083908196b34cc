// Puts the lines of a trace together: those that set the scene go with O's next move.

import { excerpt, type Span } from '../../core/source.js';
import type { Player } from '../../core/term.js';
import type { DialectReader, KnownLabels, SpokenCheck, SpokenMove, WrittenDraw } from '../../front-end/dialect.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Transition } from '../../machine/outcome.js';
import type { ContractModel } from '../model.js';
import { drawWords, readDraw } from './draws.js';
import { kindCalled } from './find-entry.js';
import { type Clause, type MoveLine, preludeWords, readClauses, readMoveLine } from './lines.js';
import { matchLine } from './match-line.js';
import { Phrases, refuseText } from './phrases.js';
import { playCheck, playLine } from './play-line.js';

export function spokenMove(line: MoveLine, player: Player | undefined, draws: readonly WrittenDraw[] = []): SpokenMove {
  return {
    kind: 'spoken',
    span: line.span,
    moveKind: line.kind,
    player,
    draws,
    play: (at, labels) => playLine(line, at, labels),
    match: (after, labels) => matchLine(line, after, labels),
  };
}

export class TraceReader implements DialectReader {
  private clauses: Clause[] = [];
  private draws: WrittenDraw[] = [];
  private hasBegun = false;

  constructor(private readonly model: ContractModel) {}

  read(span: Span, player: Player | undefined): (SpokenMove | SpokenCheck)[] {
    const words = new Phrases(span);
    if (words.takes('invariant')) return [...this.opening(span), this.check(words, span)];
    if (drawWords.includes(words.peek())) this.draws.push(readDraw(words, this.model));
    else if (preludeWords.includes(words.peek())) this.clauses.push(...readClauses(words, preludeWords));
    else {
      const line = readMoveLine(span);
      if (line.kind === 'call' && line.name === 'constructor') this.hasBegun = true;
      return [...this.opening(span), this.move(line, player)];
    }
    return [];
  }

  opening(span: Span): SpokenMove[] {
    if (this.hasBegun) return [];
    this.hasBegun = true;
    return [spokenMove({ kind: 'call', span, name: 'constructor', nameSpan: span, values: [], clauses: [] }, 'O')];
  }

  startCheck(at: Configuration, invariant: number, isAtEnd: boolean, labels: KnownLabels): Transition {
    return playCheck(invariant, isAtEnd ? this.clauses : [], at, labels).transition;
  }

  private move(line: MoveLine, given: Player | undefined): SpokenMove {
    const { clauses, draws } = this.takePrelude();
    const whole = { ...line, clauses: [...clauses, ...line.clauses] };
    const isOs = draws.length > 0 || whole.clauses.some(({ word }) => word !== 'from' && word !== 'value');
    const caller = line.kind === 'call' && (kindCalled(line, this.model) === undefined ? 'P' : 'O');
    const player = given ?? (caller || (isOs ? 'O' : undefined));
    if (player === 'P' && isOs)
      refuseText(line, `\`${excerpt(line.span)}\` is the contract's move, and only a move of O's can set the scene.`);
    return spokenMove(whole, player, draws);
  }

  private check(words: Phrases, span: Span): SpokenCheck {
    if (!/^[1-9][0-9]*$/.test(words.peek()))
      refuseText({ span }, "Write `invariant N`, to check the contract's Nth invariant.");
    const number = Number(words.next());
    const { clauses, draws } = this.takePrelude();
    const all = [...clauses, ...readClauses(words, ['from', ...preludeWords])];
    return { kind: 'check', span, number, draws, play: (at, labels) => playCheck(number - 1, all, at, labels) };
  }

  private takePrelude(): { clauses: Clause[]; draws: WrittenDraw[] } {
    const { clauses, draws } = this;
    [this.clauses, this.draws] = [[], []];
    return { clauses, draws };
  }
}
