import { type Chain, lengthOf, toArray } from '../../core/chain.js';
import type { Unary } from '../../core/term.js';
import type { Aside } from '../../front-end/reentrancy-rules.js';
import type { Configuration, Draw, Frame, Move } from '../../machine/configuration.js';
import type { Rules } from './rules.js';
import type { Moment } from './strand.js';

/** One of O's moves, and P's turn after it. */
export interface Turn {
  /** With its bare value. */
  readonly move: Move;
  readonly asides: readonly Aside[];
  /** The configurations before and after O's move, and after P's. */
  readonly before: Configuration;
  readonly start: Configuration;
  readonly end: Configuration;
}

export interface Call {
  /** The first is O's call, and each of the others O's answer to the question that ends the one before. */
  readonly turns: readonly Turn[];
  /** How many of O's calls were open when it began. */
  readonly depth: number;
  readonly reverts: boolean;
}

/** An outermost call of O's, with all that happened in it. */
export interface Transaction {
  readonly start: Configuration;
  readonly end: Configuration;
  /** In the order in which they began. */
  readonly calls: readonly Call[];
  /** The turns at whose start a revert has left things as they were: a `try` or a call around them undid it. */
  readonly undone: ReadonlySet<Turn>;
}

export function firstTurn({ turns }: Call): Turn {
  return turns[0] as Turn;
}

/** The moments since O's last outermost call. */
export function sinceOutermost(log: Chain<Moment>): Moment[] {
  let link = log;
  while (link && !(link.last.kind === 'move' && !link.last.before.frames)) link = link.before;
  return toArray(log, lengthOf(link) - 1);
}

interface OpenCall {
  readonly turns: Turn[];
  readonly depth: number;
  reverts: boolean;
}

/** The last transaction of a log, which has just ended. */
export function lastTransaction(log: Chain<Moment>, rules: Rules): Transaction {
  const calls: OpenCall[] = [];
  const open: OpenCall[] = [];
  const turns: Turn[] = [];
  const undone = new Set<Turn>();
  const undo = (frame: Frame | undefined): void => {
    for (const turn of turns) if (isBeneath(frame, turn.before)) undone.add(turn);
  };
  let begun: Omit<Turn, 'end'> | undefined;
  for (const moment of sinceOutermost(log)) {
    if (moment.kind === 'undo') {
      undo(moment.at.frames);
      if (begun && isBeneath(moment.at.frames, begun.before)) begun = { ...begun, asides: [] };
      continue;
    }
    const { move, before, at } = moment;
    if (move.player === 'O') {
      const { bare, asides } = rules.split(move, before.frames && before);
      begun = { move: { ...move, value: bare }, asides, before, start: at };
      if (move.kind !== 'call') continue;
      open.push({ turns: [], depth: open.length, reverts: false });
      calls.push(open.at(-1) as OpenCall);
      continue;
    }
    const call = open.at(-1) as OpenCall;
    const turn = { ...(begun as Turn), end: at };
    call.turns.push(turn);
    turns.push(turn);
    call.reverts = move.kind === 'revert';
    if (call.reverts) undo(before.frames);
    if (move.kind !== 'call') open.pop();
  }
  return { start: (turns[0] as Turn).before, end: (turns.at(-1) as Turn).end, calls, undone };
}

export function isBeneath(wanted: Frame | undefined, { frames }: Configuration): boolean {
  for (let frame = frames; frame; frame = frame.next) if (frame === wanted) return true;
  return false;
}

export interface NamedDraw extends Draw {
  readonly operation: string;
}

/** Those of an operation that keeps no record of its own, from one configuration of a path to a later one. */
export function drawsBetween(from: Configuration, to: Configuration): NamedDraw[] {
  return toArray(to.pc, lengthOf(from.pc)).flatMap(({ origin }) => {
    const foreign = origin.kind === 'given' ? (origin.term as Unary).foreign : undefined;
    if (origin.kind !== 'given' || !origin.draw || !foreign || foreign.remembers) return [];
    return [{ ...origin.draw, operation: foreign.name }];
  });
}
