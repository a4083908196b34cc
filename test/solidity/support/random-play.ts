// Random plays of a contract with numbers, each held against the EVM and against a run with symbols.

import { unbounded } from '../../../src/core/bounds.js';
import { toArray } from '../../../src/core/chain.js';
import type { Program } from '../../../src/core/program.js';
import type { Foreign } from '../../../src/core/term.js';
import { initialConfiguration } from '../../../src/machine/build.js';
import { type ChosenMove, type Configuration, read } from '../../../src/machine/configuration.js';
import { pendingQuestion, play, publicMethods } from '../../../src/machine/opponent.js';
import type { Transition } from '../../../src/machine/outcome.js';
import { step } from '../../../src/machine/step.js';
import { type Closure, sameValue, type Value } from '../../../src/machine/value.js';
import { bytesType } from '../../../src/solidity/data/bytes.js';
import { isSwallowed, readBalance, readCodeSize } from '../../../src/solidity/data/effects.js';
import { solidity } from '../../../src/solidity/front-end.js';
import type { Callee, ContractModel, Entry, Field } from '../../../src/solidity/model.js';
import { modelOfProgram, stateCellsOf } from '../../../src/solidity/models.js';
import { entriesOfMap, numberOfValue } from '../../../src/solidity/play/plain-values.js';
import { playOfRun } from '../../../src/solidity/play/play-of-run.js';
import { bytesInMemory } from '../../../src/solidity/types.js';
import type { Dice } from '../../support/random-dice.js';
import { bareAccount, randomField, randomValue, tuple } from './random-choices.js';
import { symbolicDifference } from './symbolic-run.js';

/** What the plays of one contract came to. */
export class Findings {
  readonly differences: string[] = [];
  /** Each is a function's name and a message, from a call that was then taken back. */
  readonly outOfScope = new Set<string>();
  /** The functions that showed them, which later plays leave out so as to find others. */
  readonly blamed = new Set<string>();
  /** The functions that returned at least once. */
  readonly returned = new Set<string>();
  readonly counts = { calls: 0, reverts: 0, callbacks: 0, symbolicMoves: 0 };
}

const mostDepth = 2;
/** In one outermost call. */
const mostSteps = 300_000;

interface Rule {
  readonly rule: string;
  readonly from: Configuration;
  readonly to: Configuration;
}

class Player {
  /** How each configuration came about. */
  readonly rules = new WeakMap<Configuration, Rule>();
  /** Whether to take back a call that reverts but leaves something behind, such as forced ether. */
  avoidsCommits = false;
  private readonly model: ContractModel;
  private time = 1n;
  private continues = false;

  constructor(
    program: Program,
    private readonly dice: Dice,
    private readonly findings: Findings,
  ) {
    this.model = modelOfProgram(program);
  }

  /** Undefined if the rules refuse the call, or if it cannot be followed to its end. */
  outermostCall(from: Configuration, method: Closure): Configuration | undefined {
    this.continues = this.dice.percent(30);
    if (!this.continues) this.time += BigInt(this.dice.below(3));
    const end = this.call(from, method, 0);
    if (!end) this.time += 1n;
    return end;
  }

  private call(from: Configuration, { label }: Closure, depth: number): Configuration | undefined {
    const { dice, findings } = this;
    const { fields, kind } = this.model.entries.get(label) as Entry;
    let at = this.move(from, { kind: 'call', method: label, value: this.choose(fields, kind), store: [] });
    while (at && pendingQuestion(at) && at.trace?.last.kind === 'call') {
      for (let calls = 0; depth < mostDepth && calls < 2 && dice.percent(35) && publicMethods(at).length > 0; calls++)
        at = this.call(at, dice.pick(publicMethods(at)), depth + 1) ?? at;
      at = this.move(at, this.answer(at));
    }
    if (!at || (this.avoidsCommits && at.trace?.last.kind !== 'ret' && !hasSameGlobals(from, at))) return undefined;
    findings.counts[depth > 0 ? 'callbacks' : 'calls']++;
    if (at.trace?.last.kind === 'ret') findings.returned.add(label);
    else findings.counts.reverts++;
    return at;
  }

  private choose(fields: readonly Field[], kind = 0): ChosenMove['value'] {
    const { time, continues } = this;
    return tuple(fields.map((field) => randomField(this.dice, field, { kind, time, continues })));
  }

  private answer(at: Configuration): ChosenMove {
    const callee = pendingQuestion(at)?.method;
    const method = callee?.label ?? '';
    const { results } = this.model.callees.get(method) as Callee;
    if (!this.dice.percent(20)) return { kind: 'ret', method, value: this.choose(results), store: [] };
    const hasData = callee?.kind === 'abstract' && callee.revertsWith === bytesType;
    return { kind: 'revert', method, value: hasData ? randomValue(this.dice, bytesInMemory) : tuple([]), store: [] };
  }

  /** Makes a move, and runs to O's next turn. */
  private move(from: Configuration, move: ChosenMove): Configuration | undefined {
    for (let at = this.noted(from, play(from, move)); at.steps < from.steps + mostSteps; ) {
      const { control } = at;
      if (control.kind === 'redex' && control.term.kind === 'unary' && control.term.foreign)
        (at.build.drawn as bigint[])[at.definitions] = drawFor(control.term.foreign, control.first, at);
      const outcome = step(at, unbounded);
      if (outcome.kind === 'opponent') return at;
      if (outcome.kind === 'stuck') this.findings.outOfScope.add(`${move.method}: ${outcome.message}`);
      if (outcome.kind === 'fails') noteDifference(this.findings, at);
      if (outcome.kind !== 'next') return undefined;
      at = this.noted(at, outcome);
    }
    return undefined;
  }

  private noted(from: Configuration, { rule, configuration: to }: Transition): Configuration {
    this.rules.set(to, { rule, from, to });
    return to;
  }
}

function hasSameGlobals(before: Configuration, after: Configuration): boolean {
  return before.build.references.every((cell) => sameValue(read(before, cell), read(after, cell)));
}

/** A play of at most so many outermost calls, rule by rule, as test/proof/derivation.ts reads one. */
export function recordedPlay(program: Program, dice: Dice, calls: number): { rules: Rule[]; end: Configuration } {
  const player = new Player(program, dice, new Findings());
  player.avoidsCommits = true;
  const start = initialConfiguration(program);
  let end: Configuration = { ...start, build: { ...start.build, drawn: [] } };
  for (let made = 0; made < calls; made++) {
    const next = player.outermostCall(end, dice.pick(publicMethods(end)));
    if (next && (end.trace || next.trace?.last.kind === 'ret')) end = next;
  }
  const rules: Rule[] = [];
  for (let rule = player.rules.get(end); rule; rule = player.rules.get(rule.from)) rules.push(rule);
  return { rules: rules.reverse(), end };
}

function drawFor(foreign: Foreign, operand: Value, at: Configuration): bigint {
  if (foreign === readCodeSize)
    return numberOfValue(operand) === bareAccount || numberOfValue(operand) === 0n ? 0n : 7n;
  if (foreign !== readBalance) return foreign === isSwallowed ? 1n : 0n;
  const [cell] = stateCellsOf(at).find(([, { name }]) => name.startsWith("O's balances")) ?? [];
  const known = cell && entriesOfMap(read(at, cell)).find(({ key }) => numberOfValue(key) === numberOfValue(operand));
  return (numberOfValue(known?.item) || 51n) - 1n;
}

function noteDifference(findings: Findings, end: Configuration): boolean {
  const difference = solidity.realMachine?.disagreement(end);
  if (difference) findings.differences.push(`${difference}\n${showPlay(end)}`);
  if (difference) findings.blamed.add(end.trace?.last.method.label ?? '');
  return difference !== undefined;
}

function showPlay(end: Configuration): string {
  const show = (move: ReturnType<typeof playOfRun>['moves'][number]): string =>
    `${move.player} ${move.kind} ${'name' in move ? move.name : ''} ${move.data?.replace(/0{8,}/g, '…')}`;
  return playOfRun(end).moves.slice(-8).map(show).join('\n');
}

/** Plays so many outermost calls, of each function in turn, from one chosen at random. */
export function playAtRandom(program: Program, dice: Dice, calls: number, findings: Findings): void {
  const player = new Player(program, dice, findings);
  const start = initialConfiguration(program);
  let at: Configuration = { ...start, build: { ...start.build, drawn: [] } };
  const ends: Configuration[] = [];
  for (let made = 0, turn = dice.below(1000); made < calls; made++) {
    const methods = publicMethods(at).filter(({ label }) => !findings.blamed.has(label));
    turn += dice.percent(15) ? dice.below(1000) : 1;
    const method = methods[turn % methods.length];
    const next = method && player.outermostCall(at, method);
    // After a constructor that reverts, the game is over.
    if (next && (ends.length > 0 || next.trace?.last.kind === 'ret')) at = next;
    if (at === next) ends.push(at);
  }
  if (ends.length === 0) return;
  // The first call after which the two differ says the most.
  if (solidity.realMachine?.disagreement(at)) ends.find((end) => noteDifference(findings, end));
  const { difference, moves } = symbolicDifference(at, dice);
  findings.counts.symbolicMoves += moves;
  if (difference) findings.differences.push(`${difference} in ${toArray(at.trace)[moves]?.method.label}`);
}
