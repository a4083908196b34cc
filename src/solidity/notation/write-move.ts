// Moves as lines. A field that has its usual value is left out. In a trace, a symbol never is.

import { asSymbol, constant, type Integer, isConcrete, sameInteger, symbol, zero } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { isInputName } from '../../arithmetic/symbols.js';
import { toArray } from '../../core/chain.js';
import type { TranscribedMove, Transcript } from '../../front-end/dialect.js';
import type { CheckFrame, Configuration, Invariant, Move } from '../../machine/configuration.js';
import { drawsOf } from '../../machine/foreign.js';
import { checkIn } from '../../machine/invariants.js';
import { mapIntegers } from '../../machine/map-integers.js';
import { leaves, type Value } from '../../machine/value.js';
import { defaultSender, kindAt, ownAddress } from '../addresses.js';
import { asInteger, partsOfTuple } from '../data/tuples.js';
import type { Callee, ContractModel, Entry } from '../model.js';
import { Carried, carriedBy, meaningOf, modelOfProgram } from '../models.js';
import { asideId } from '../reentrancy/asides.js';
import { address, boolean, bytesInMemory, type SolidityType, uint256 } from '../types.js';
import { drawLines } from './draws.js';
import { type CallOutline, calledAs, decodedCall, integerIn, outlineOf, type Typed, valuesIn } from './outline.js';
import { numberIn, revertAndMeaning, spellValue } from './spell.js';
import { type Standing, standingAt, standingBefore, usualCircumstance, wordFor } from './standing.js';

export function showMove(move: Move, at: Configuration, style: Style): string {
  if (move.method.id === asideId) return new MoveWriter(at, style).forcedAside(move);
  const { text, before } = new MoveWriter(at, style).move(move, standingBefore(move, at));
  const said = style.isBrief && leavesAllOpen(move, at) ? before.filter((line) => line.startsWith('continue')) : before;
  return [text, ...said].join(' ');
}

function leavesAllOpen(move: Move, { build }: Configuration): boolean {
  const parts = move.kind === 'revert' ? [] : carriedBy(move, modelOfProgram(build.program)).parts;
  return parts.every(([{ role }, value]) => !/^(circumstance|forced)/.test(role) || !isConcrete(asInteger(value)));
}

export function transcribe(end: Configuration, style: Style, isForFile = false): Transcript {
  const writer = new MoveWriter(end, style);
  const moves = toArray(end.trace);
  const check = checkIn(end);
  const draws = drawsOf(end);
  const turns = [...moves.filter(({ player }) => player === 'O'), ...(check ? [check] : [])].map(({ step }) => step);
  const drawnAfter = (from: number): string[] => {
    const to = (draws.length > 0 && turns.find((step) => step > from)) || Number.POSITIVE_INFINITY;
    const drawn = draws.filter(({ step }) => step >= from && step < to);
    return drawLines(drawn, end, style);
  };
  const lines = moves.map((move) => {
    const shown = isForFile && move.player === 'P' ? { ...move, value: mapIntegers(move.value, readable) } : move;
    const line = writer.move(shown, standingBefore(move, end));
    return move.player === 'O' ? { ...line, before: [...line.before, ...drawnAfter(move.step)] } : line;
  });
  return { moves: lines, check: check && writer.check(check, drawnAfter(check.step)) };
}

function readable(integer: Integer): Integer {
  return isConcrete(integer) || isInputName(asSymbol(integer) ?? '') ? integer : symbol('_');
}

function tupleText(parts: readonly string[]): string {
  return parts.length === 1 ? `${parts[0]}` : `(${parts.join(', ')})`;
}

function withoutEnums(type: SolidityType): SolidityType {
  if (type.kind === 'array') return { ...type, item: withoutEnums(type.item) };
  if (type.kind === 'struct') return { ...type, members: () => type.members().map(withoutEnums) };
  return type.kind === 'enum' ? uint256 : type;
}

class MoveWriter {
  private readonly model: ContractModel;

  constructor(
    private readonly at: Configuration,
    private readonly style: Style,
  ) {
    this.model = modelOfProgram(at.build.program);
  }

  move(move: Move, standing: Standing): TranscribedMove {
    const meaning = meaningOf(move, this.model);
    if (move.kind === 'call')
      return 'form' in meaning
        ? this.opponentCall(meaning, carriedBy(move, this.model), standing)
        : this.playerCall(meaning, carriedBy(move, this.model));
    const question = standing.open && this.outline(meaning, carriedBy(standing.open.last, this.model));
    const sender = this.spell(question?.target ?? constant(ownAddress), address);
    const answer = move.kind === 'ret' ? this.results(carriedBy(move, this.model), standing) : this.revert(move.value);
    return { method: question?.name ?? meaning.name, sender, ether: '0', ...answer };
  }

  check({ choice, argument }: CheckFrame, drawn: readonly string[]): Transcript['check'] {
    const { fields } = meaningOf(this.at.build.invariants[choice.invariant] as Invariant, this.model);
    const carried = new Carried(fields, argument);
    const sender = integerIn(carried, 'sender');
    const from = this.is(sender, defaultSender) ? '' : ` from ${this.spell(sender, address)}`;
    const before = [...this.circumstances(carried, standingAt(this.at)), ...drawn];
    return { before, text: `invariant ${choice.invariant + 1}${from}`, isUsual: from === '' && before.length === 0 };
  }

  /** In an order of calls, forced ether is a step of its own. */
  forcedAside({ value }: Move): string {
    const [amount = zero, target = zero] = partsOfTuple(value, 2).map(asInteger);
    return this.forcing(amount, target)[0] ?? 'force 0';
  }

  private outline(meaning: Entry | Callee, carried: Carried): CallOutline {
    const outline = outlineOf(meaning, carried);
    return 'form' in meaning ? outline : (decodedCall(outline, carried, this.model, this.style) ?? outline);
  }

  private opponentCall(entry: Entry, carried: Carried, standing: Standing): TranscribedMove {
    const outline = outlineOf(entry, carried);
    const target = this.spell(outline.target, address);
    const isNamed = target.includes('#') || entry.kind === 0;
    const owner = isNamed ? target : `${this.model.contracts[entry.kind]?.name}(${target})`;
    const called = `${entry.kind === 0 ? '' : `${owner}.`}${calledAs(entry, this.model)}`;
    const line = this.call(called, outline, carried.get('sender') !== undefined);
    const extra = this.spell(carried.get('extra') ?? zero, bytesInMemory);
    const text = carried.get('extra') && extra !== '0x' ? `${line.text} extra ${extra}` : line.text;
    return { ...line, text, before: this.circumstances(carried, standing) };
  }

  private playerCall(callee: Callee, carried: Carried): TranscribedMove {
    const outline = this.outline(callee, carried);
    const target = this.spell(outline.target, address);
    const owner = target.includes(' ') ? `(${target})` : target;
    return this.call(`${owner}.${outline.name}`, outline, !this.is(outline.sender, ownAddress));
  }

  private call(called: string, outline: CallOutline, saysSender: boolean): TranscribedMove {
    const values = outline.values.map((value) => this.spell(...value));
    const sender = this.spell(outline.sender, address);
    const ether = this.spell(outline.ether, uint256);
    const clauses = `${saysSender ? ` from ${sender}` : ''}${ether === '0' ? '' : ` value ${ether}`}`;
    const text = `call ${called}(${values.join(', ')})${clauses}`;
    const target = this.spell(outline.target, address);
    return { method: outline.name, value: this.plain(outline.values), sender, ether, target, text, before: [] };
  }

  private results(carried: Carried, standing: Standing): Pick<TranscribedMove, 'value' | 'text' | 'before'> {
    const malformed = this.flag('malformed', integerIn(carried, 'malformed'));
    const given = valuesIn(carried);
    const isMoot = malformed[0] === 'malformed' && given.every(([value]) => this.isNumbers(value));
    const value = tupleText(isMoot ? [] : given.map((each) => this.spell(...each)));
    const isEmpty = value === '()' || (value === '0x' && carried.get('data') !== undefined);
    const text = ['ret', ...(isEmpty ? [] : [value]), ...malformed].join(' ');
    return { value: isEmpty ? '()' : this.plain(given), text, before: this.circumstances(carried, standing) };
  }

  private revert(data: Value): Pick<TranscribedMove, 'value' | 'text' | 'before'> {
    const [reason, meaning] = revertAndMeaning(data, this.model, this.style);
    return { value: reason || '()', text: `revert ${reason}${meaning ? ` /* ${meaning} */` : ''}`.trim(), before: [] };
  }

  /** Where symbols have names, those of the scene would only repeat their words on every move: `time timestamp`. */
  private circumstances(carried: Carried, standing: Standing): string[] {
    const isShown = (integer: Integer): boolean => !this.style.names || this.isNumbers(integer);
    const counts = (integer: Integer): boolean => isShown(integer) && (!standing.open || !this.isNumbers(integer));
    const continues = integerIn(carried, 'continues');
    const chosen = carried.all('circumstance').flatMap(([{ name, type }, value]) => {
      const usual = usualCircumstance(name, standing, integerIn(carried, 'sender'), this.is(continues, 1n));
      const isSaid = counts(asInteger(value)) && !this.isSame(asInteger(value), usual);
      return isSaid ? [`${wordFor(name)} ${this.spell(value, type)}`] : [];
    });
    // The time reads better before the block's number.
    chosen.sort((a, b) => Number(b.startsWith('time ')) - Number(a.startsWith('time ')));
    return [
      ...(counts(continues) ? this.flag('continue', continues) : []),
      ...(chosen.length > 0 ? [chosen.join(' ')] : []),
      ...carried.forced.flatMap(([amount, target]) => (isShown(amount) ? this.forcing(amount, target) : [])),
    ];
  }

  private forcing(amount: Integer, target: Integer): string[] {
    const number = numberIn(target, this.style);
    const on = number === undefined || kindAt(number, this.model.contracts.length);
    if (this.is(amount, 0n) && number !== undefined) return [];
    return [`force ${this.spell(amount, uint256)}${on ? ` on ${this.spell(target, address)}` : ''}`];
  }

  private flag(word: string, value: Integer): string[] {
    if (this.is(value, 0n)) return [];
    return [this.is(value, 1n) ? word : `${word} ${this.spell(value, boolean)}`];
  }

  /** For JSON, where an enum is the integer that the ABI has. */
  private plain(values: readonly Typed[]): string {
    return tupleText(values.map(([value, type]) => this.spell(value, withoutEnums(type))));
  }

  private isNumbers(value: Value): boolean {
    return leaves(value).every((leaf) => leaf.kind !== 'int' || numberIn(leaf, this.style) !== undefined);
  }

  private is(integer: Integer, number: bigint): boolean {
    return numberIn(integer, this.style) === number;
  }

  private isSame(one: Integer, other: Integer): boolean {
    return this.style.model ? numberIn(one, this.style) === numberIn(other, this.style) : sameInteger(one, other);
  }

  private spell(value: Value, type: SolidityType): string {
    return spellValue(value, type, 'wire', this.style, this.model);
  }
}
