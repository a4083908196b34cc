// The branches of the lowered code, in words.

import { constant } from '../../arithmetic/integer.js';
import type { Term } from '../../core/term.js';
import type { Fork } from '../../front-end/source-view.js';
import type { Constraint } from '../../machine/configuration.js';
import { pair } from '../../machine/value.js';
import type { LoweredContract } from '../lower/program.js';
import { panicCodes, panicSelector } from '../lower/reverts.js';
import { revertAndMeaning } from '../notation/spell.js';

export function forkOf(term: Term, model: LoweredContract): Fork {
  const note = model.forks.get(term.id);
  if (note) {
    const [yes, no] = note.sides ?? ['true', 'false'];
    return { isWritten: note.test !== undefined, usual: note.usual, yes, no };
  }
  const data = dataOfRevert(term);
  if (!data) return { isWritten: false, yes: 'this case', no: 'another case' };
  const [length, content] = numbersIn(data);
  const bytes = length !== undefined && content !== undefined && pair(constant(length), constant(content));
  const [, meaning = 'reverts'] = bytes ? revertAndMeaning(bytes, model, {}) : [];
  return { isWritten: false, yes: 'goes on', no: meaning };
}

/** For an `if` that does nothing but revert where its condition is false. */
function dataOfRevert(term: Term): Term | undefined {
  return term.kind === 'if' && term.no.kind === 'unary' && term.no.operator === 'revert' ? term.no.operand : undefined;
}

function numbersIn(data: Term): (bigint | undefined)[] {
  return data.kind === 'binary'
    ? [data.left, data.right].map((half) => (half.kind === 'int' ? half.value : undefined))
    : [];
}

const overflow = (panicSelector << 256n) + BigInt(panicCodes.overflow);

/** What the chain takes for granted, that a result fits its type, and that O does nothing unusual. */
export function goesWithoutSaying({ origin }: Constraint, model: LoweredContract): boolean {
  if (origin.kind !== 'branch') return origin.kind === 'given';
  if (model.forks.get(origin.term.id)?.usual === (origin.side ? 'yes' : 'no')) return true;
  const data = dataOfRevert(origin.term);
  return origin.side && data !== undefined && numbersIn(data)[1] === overflow;
}
