// Plays a line as a move of O's. Each function throws an `IllegalMove` or an `InputError`.

import { constant, decided, isConcrete, nonZero, one } from '../../arithmetic/integer.js';
import type { KnownLabels, Spoken } from '../../front-end/dialect.js';
import { type Configuration, type Invariant, isEnabled, read } from '../../machine/configuration.js';
import { startCheck } from '../../machine/invariants.js';
import { type Opening, pendingQuestion, playWith } from '../../machine/opponent.js';
import { fresh, IllegalMove } from '../../machine/symval.js';
import { type Closure, unit, type Value } from '../../machine/value.js';
import { createdAddress } from '../addresses.js';
import { decoder, encoder } from '../data/abi.js';
import { bytesFromHex } from '../data/bytes.js';
import { onNumbers } from '../data/on-numbers.js';
import { asInteger, partsOfTuple, tupleOf } from '../data/tuples.js';
import { zeroOnWire } from '../data/wire.js';
import type { Callee, ContractModel, Entry } from '../model.js';
import { meaningOf, modelOfProgram } from '../models.js';
import { address, boolean, bytesInMemory, uint256, type ValueType } from '../types.js';
import { Blanks } from './choose.js';
import { deployedArguments } from './deployed.js';
import { fillFields, type Given } from './fill-fields.js';
import { findEntry, kindCalled } from './find-entry.js';
import { type AnswerLine, type CallLine, type Clause, clauseOf, type MoveLine } from './lines.js';
import { parametersOf } from './outline.js';
import { lastNameOf, type Phrase, refuseText } from './phrases.js';
import { readRevertData } from './read-revert.js';
import { inOrder, showParameters, ValueReader } from './read-value.js';
import { isNumbers } from './signatures.js';
import { spellAddress } from './spell.js';
import { standingAt } from './standing.js';

export function playLine(line: MoveLine, at: Configuration, labels: KnownLabels): Spoken {
  if (at.control.kind !== 'opponent') throw new IllegalMove("it is not O's turn");
  const player = new LinePlayer(at, labels);
  return line.kind === 'call' ? player.call(line) : player.answer(line);
}

export function playCheck(
  invariant: number,
  clauses: readonly Clause[],
  at: Configuration,
  labels: KnownLabels,
): Spoken {
  const model = modelOfProgram(at.build.program);
  const reader = new ValueReader(model, labels);
  const { fields } = meaningOf(at.build.invariants[invariant] as Invariant, model);
  const blanks = new Blanks();
  const chooser = blanks.chooserOf(tupleOf(fillFields(fields, clauses, {}, standingAt(at), reader)));
  return { transition: startCheck(at, invariant, chooser), labels: blanks.labelsOf(reader) };
}

/** The values after `ret`. As in HOLi, they may stand in brackets after the name of what returns. */
export function resultPhrases({ value }: AnswerLine, name: string, count: number): readonly Phrase[] {
  if (!value) return [];
  const isNamed = value.kind === 'call' && lastNameOf(value.callee) === name;
  const [inner = value, ...others] = isNamed ? value.items : [];
  if (isNamed && (others.length > 0 || value.items.length === 0)) return value.items;
  return inner.kind === 'tuple' && (count !== 1 || inner.items.length === 0) ? inner.items : [inner];
}

class LinePlayer {
  private readonly model: ContractModel;
  private readonly reader: ValueReader;

  constructor(
    private readonly at: Configuration,
    private readonly labels: KnownLabels,
  ) {
    this.model = modelOfProgram(at.build.program);
    this.reader = new ValueReader(this.model, labels);
  }

  call(line: CallLine): Spoken {
    const { at, model, reader } = this;
    const kind = kindCalled(line, model);
    if (kind === undefined) throw new IllegalMove('O calls only the contract and those that it has created');
    const [name, entry] = findEntry(line, kind, model, this.labels);
    const method = at.build.interface.get(name) as Closure;
    const target = line.target && reader.integer(line.target, address);
    this.refuseAbsent(method, entry, target && isConcrete(target) ? target.constant : undefined);
    const playGiven = ({ values, others }: Given): Spoken =>
      this.play(
        method,
        fillFields(entry.fields, line.clauses, { values, others: { target, ...others } }, standingAt(at), reader),
      );
    const parameters = parametersOf(entry);
    if (entry.form === 'fallback') return playGiven({ others: { data: this.calldata(line, entry) } });
    // What is out of scope has no fields, and ends the path whatever it is given.
    if (entry.fields.length === 0) return playGiven({});
    if (entry.form !== 'constructor' || line.values.length > 0 || parameters.length === 0)
      return playGiven({
        values: reader.all(inOrder(line.values, parameters), parameters, line, `\`${entry.name}\` takes`),
      });
    if (!model.added.deploy)
      refuseText(
        line,
        `The constructor takes (${showParameters(parameters)}). Write \`call constructor(…)\` first, or give --deploy.`,
      );
    const tried = playGiven({ values: parameters.map(({ type }) => zeroOnWire(type)) });
    const values = deployedArguments(at, tried.transition.configuration, parameters.length, reader);
    return values ? playGiven({ values }) : tried;
  }

  private refuseAbsent(method: Closure, { form, kind }: Entry, target: bigint | undefined): void {
    const { at, model } = this;
    const count = at.build.switches.get(method);
    const isUnmade =
      kind > 0 && target !== undefined && count && target > createdAddress(kind, asInteger(read(at, count)).constant);
    if (isUnmade) throw new IllegalMove(`${spellAddress(target, model)} has not been created`);
    if (isEnabled(method, at)) return;
    if (form === 'constructor') throw new IllegalMove('the constructor is called only once');
    if (kind > 0) throw new IllegalMove(`no ${model.contracts[kind]?.name} has been created`);
    if (!at.trace) throw new IllegalMove('the first move is `call constructor(…)`');
    throw new IllegalMove(pendingQuestion(at) ? 'the constructor has not returned' : 'the constructor has reverted');
  }

  /** With none given, the shortest that gets to the fallback. */
  private calldata(line: CallLine, { kind }: Entry): Value {
    const parameters = [{ name: 'calldata', type: bytesInMemory }];
    if (line.values.length > 0) return tupleOf(this.reader.all(line.values, parameters, line, '`fallback` takes'));
    const receives = [...this.model.entries.values()].some((other) => other.kind === kind && other.form === 'receive');
    return bytesFromHex(receives ? 'ff' : '');
  }

  answer(line: AnswerLine): Spoken {
    const { at, reader } = this;
    const question = pendingQuestion(at);
    if (!question) throw new IllegalMove('the contract is not waiting for an answer');
    const callee = meaningOf(question, this.model) as Callee;
    const given = line.kind === 'ret' ? this.results(line, callee) : undefined;
    const values = fillFields(given ? callee.results : [], line.clauses, given ?? {}, standingAt(at), reader);
    if (given) return this.play(question, values);
    const reason = line.kind === 'revert' ? line.value : undefined;
    const isEmpty = !reason || (reason.kind === 'tuple' && reason.items.length === 0);
    return this.play({ kind: 'revert', question }, [isEmpty ? bytesFromHex('') : readRevertData(reason, reader)]);
  }

  /** Undefined for data that does not decode, where the caller cannot tell that from a revert with no data. */
  private results(line: AnswerLine, { name, results }: Callee): Given | undefined {
    const parameters = results.filter(({ role }) => role === 'argument').map(({ type }) => ({ name: '', type }));
    const phrases = resultPhrases(line, name, parameters.length);
    const raw = clauseOf(line, 'data')?.value;
    const data = raw && this.reader.value(raw, bytesInMemory);
    if (raw && line.value) refuseText(raw, 'Give values or `data`, but not both.');
    if (results.some(({ role }) => role === 'data')) return { others: { data: data ?? this.returnData(phrases) } };
    if (parameters.length === 0) return {};
    const malformed = results.some(({ role }) => role === 'malformed') ? { others: { malformed: one } } : undefined;
    if (!data && phrases.length === 0 && clauseOf(line, 'malformed')) return malformed;
    if (!data) return { values: this.reader.all(phrases, parameters, line, `\`${name}\` returns`) };
    const decoded = isNumbers(data) ? onNumbers(decoder(parameters.map(({ type }) => type)), data) : undefined;
    if (decoded?.kind !== 'pair') return refuseText(raw ?? line, 'Write this data in hex.');
    const isSound = decided(nonZero(asInteger(decoded.left)));
    return isSound ? { values: partsOfTuple(decoded.right, parameters.length) } : malformed;
  }

  /** Bytes stand for themselves, and any other values for their encoding. */
  private returnData(phrases: readonly Phrase[]): Value {
    const [only] = phrases.length === 1 ? phrases : [];
    const bytes = only && (lastNameOf(only) === '_' && only.kind === 'name' ? unit : this.reader.bytes(only));
    if (bytes) return bytes;
    const types = phrases.map(typeOfLiteral);
    const values = phrases.map((phrase, at) => this.reader.integer(phrase, types[at] ?? uint256));
    const open = phrases.find((_, at) => !isConcrete(values[at] ?? constant(0n)));
    if (open) refuseText(open, 'The call takes raw data, so this cannot be left open. Write `ret _` for any data.');
    return onNumbers(encoder(types, 'padded'), ...values) as Value;
  }

  private play(opening: Opening, values: readonly Value[]): Spoken {
    const blanks = new Blanks();
    const transition = playWith(this.at, opening, blanks.chooserOf(tupleOf(values)), () => fresh);
    return { transition, labels: blanks.labelsOf(this.reader) };
  }
}

function typeOfLiteral(phrase: Phrase): ValueType {
  if (phrase.kind === 'number') return { ...uint256, isSigned: phrase.value < 0n };
  return ['true', 'false'].includes(lastNameOf(phrase) ?? '') ? boolean : address;
}
