// Holds a line against a move of P's. What the line leaves out is not compared.

import { asSymbol, compare, type Formula } from '../../arithmetic/integer.js';
import { InputError } from '../../core/diagnostic.js';
import type { KnownLabels, SpokenMove } from '../../front-end/dialect.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { partsOf, type Value } from '../../machine/value.js';
import { bytesFromHex } from '../data/bytes.js';
import type { ContractModel } from '../model.js';
import { carriedBy, meaningOf, modelOfProgram } from '../models.js';
import { address, bytesInMemory, uint256 } from '../types.js';
import { Blanks } from './choose.js';
import { type AnswerLine, type CallLine, clauseOf, type MoveLine } from './lines.js';
import { decodedCall, outlineOf, type Typed, valuesIn } from './outline.js';
import type { Phrase } from './phrases.js';
import { resultPhrases } from './play-line.js';
import { errorIn, readRevertData } from './read-revert.js';
import { isBlank, ValueReader } from './read-value.js';
import { decodeBySelector, encodeNumbers, errorsOf, functionsOf } from './signatures.js';

export function matchLine(line: MoveLine, after: Configuration, labels: KnownLabels): ReturnType<SpokenMove['match']> {
  const move = after.trace?.last;
  if (move?.kind !== line.kind) return undefined;
  const matcher = new LineMatcher(modelOfProgram(after.build.program), labels);
  try {
    const isMatch = line.kind === 'call' ? matcher.call(line, move) : matcher.answer(line, move);
    return isMatch ? { equalities: matcher.equalities, labels: matcher.blanks.labelsOf(matcher.reader) } : undefined;
  } catch (thrown) {
    // A value of another type is one more way to differ from the move.
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}

/** `bob.call()` may be written `bob.call("")`. */
const noData: readonly Typed[] = [[bytesFromHex(''), bytesInMemory]];

class LineMatcher {
  readonly equalities: Formula[] = [];
  readonly blanks = new Blanks();
  readonly reader: ValueReader;

  constructor(
    private readonly model: ContractModel,
    labels: KnownLabels,
  ) {
    this.reader = new ValueReader(model, labels);
  }

  call(line: CallLine, move: Move): boolean {
    const carried = carriedBy(move, this.model);
    const raw = outlineOf(meaningOf(move, this.model), carried);
    const outline = [raw, decodedCall(raw, carried, this.model, {})].find((each) => each?.name === line.name);
    const data = carried.get('data');
    const { target, sender, ether } = raw;
    return (
      (outline
        ? this.all(line.values, outline.values.length > 0 ? outline.values : noData.slice(0, line.values.length))
        : data !== undefined && this.encoded(line, data)) &&
      this.one(line.target, [target, address]) &&
      this.one(clauseOf(line, 'from')?.value, [sender, address]) &&
      this.one(clauseOf(line, 'value')?.value, [ether, uint256])
    );
  }

  /** For calldata with symbols that do not decode by themselves. */
  private encoded(line: CallLine, data: Value): boolean {
    const signature = functionsOf(this.model).find(
      ({ name, parameters }) => name === line.name && parameters.length === line.values.length,
    );
    const values = signature && this.reader.all(line.values, signature.parameters, line, '');
    const written = signature && values && encodeNumbers(signature, values);
    return written !== undefined && this.unify(written, data);
  }

  answer(line: AnswerLine, move: Move): boolean {
    if (!line.value) return true;
    if (line.kind === 'ret') {
      const results = valuesIn(carriedBy(move, this.model));
      return this.all(resultPhrases(line, meaningOf(move, this.model).name, results.length), results);
    }
    const written = errorIn(line.value);
    const error = written && decodeBySelector(move.value, errorsOf(this.model), {});
    if (error) return error.name === written.name && this.all(written.items, error.parts);
    return written
      ? this.unify(readRevertData(line.value, this.reader), move.value)
      : this.one(line.value, [move.value, bytesInMemory]);
  }

  private all(phrases: readonly Phrase[], values: readonly Typed[]): boolean {
    return phrases.length === values.length && values.every((value, at) => this.one(phrases[at], value));
  }

  private one(phrase: Phrase | undefined, [value, type]: Typed): boolean {
    return !phrase || this.unify(this.reader.value(phrase, type), value);
  }

  private unify(written: Value, played: Value): boolean {
    if (written.kind === 'int' && played.kind === 'int') {
      const name = asSymbol(written) ?? '';
      const { filled } = this.blanks;
      if (isBlank(name) && !filled.has(name)) filled.set(name, played);
      else this.equalities.push(compare('==', filled.get(name) ?? written, played));
      return true;
    }
    if (written.kind !== 'pair' && written.kind !== 'list') return written.kind === 'unit';
    const parts = played.kind === written.kind ? partsOf(played) : undefined;
    const expected = partsOf(written);
    return parts?.length === expected.length && expected.every((part, at) => this.unify(part, parts[at] as Value));
  }
}
