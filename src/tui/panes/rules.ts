import type { Advance } from '../../machine/path.js';
import { dim, line, type StyledLine } from '../drawing/text.js';

const meanings: Readonly<Record<Advance['rule'], string>> = {
  OQ: 'O asks',
  OA: 'O answers',
  PQ: 'P asks',
  PA: 'P answers',
  'INT let': 'binds or moves on',
  'INT letrec': 'makes a method',
  'INT fun': 'makes a method',
  'INT call': 'enters a method',
  'INT return': 'leaves a method',
  'INT then': 'the test is true',
  'INT else': 'the test is false',
  'INT assert': 'it holds',
  'INT assume': 'it is taken to hold',
  'INT violation': 'a check fails',
  'INT operation': 'computes',
  'INT projection': 'takes half a pair',
  'INT read': 'reads a cell',
  'INT write': 'writes a cell',
  'INT ref': 'makes a cell',
  'INT case': 'settles a case',
  'INT write item': 'writes an item',
  'INT round': 'starts a round',
  'INT end round': 'ends a round',
  'INT try': 'enters a try',
  'INT end try': 'leaves a try',
  'INT throw': 'leaves, keeping writes',
  'INT revert': 'leaves, to undo writes',
  'INT catch': 'enters the handler',
  'INT finally': 'enters the last block',
  'INT foreign': 'a built-in operation',
  'INT invariant': 'starts a check',
  assume: 'your condition',
};

/** The paper's name for a rule, with its meaning: `PQ (P asks)`. */
export function ruleText(rule: Advance['rule']): StyledLine {
  return line(rule, dim(` (${meanings[rule]})`));
}
