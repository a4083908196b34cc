import type { Dialect } from '../../front-end/dialect.js';
import type { Move } from '../../machine/configuration.js';
import type { Value } from '../../machine/value.js';
import { lengthAndContent } from '../data/bytes.js';
import { wireParts } from '../data/wire.js';
import { parseTraceExpression } from '../debug/expression/expression.js';
import type { ContractModel } from '../model.js';
import { carriedBy, modelOfProgram } from '../models.js';
import { bytesInMemory, type SolidityType } from '../types.js';
import { parseValues } from './conditions.js';
import { drawWords, naturalValues, wordForDraw } from './draws.js';
import { formFor } from './forms.js';
import { preludeWords, readMoveLine } from './lines.js';
import { spokenMove, TraceReader } from './reader.js';
import { showMove, transcribe } from './write-move.js';

/** How the moves of a contract's game are written. docs/solidity.md has the lines. */
export const dialect: Dialect = {
  kind: 'dialect',
  words: ['call', 'ret', 'revert', 'invariant', ...preludeWords, ...drawWords],
  showMove,
  transcribe,
  placesOf: (move, program) => placesOf(move, modelOfProgram(program)),
  wordForDraw,
  formFor,
  reader: (program) => new TraceReader(modelOfProgram(program)),
  readMove: (line) => spokenMove(readMoveLine(line), 'O'),
  parseValues,
  parseCondition: parseTraceExpression,
  naturalValues,
};

function placesOf(move: Move, model: ContractModel): (readonly [string, Value])[] {
  if (move.kind === 'revert') return named('reason', move.value, bytesInMemory);
  return carriedBy(move, model).parts.flatMap(([{ name, type }, value]) => named(name, value, type));
}

/** A struct's members go by their own names. */
function named(name: string, value: Value, type: SolidityType): (readonly [string, Value])[] {
  // A word that starts with `_` would be taken for a blank.
  const word = name.replace(/^_+/, '') || 'argument';
  if (type.kind === 'bytes')
    return lengthAndContent(value).map((part, at) => [at === 0 ? `${word}_length` : word, part]);
  if (type.kind !== 'struct') return [[word, value]];
  return (wireParts(value, type) ?? []).flatMap((part, at) =>
    named(type.definition.members[at]?.name ?? word, ...part),
  );
}
