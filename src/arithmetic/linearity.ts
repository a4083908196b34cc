import { unreachable } from '../core/unreachable.js';
import type { Integer } from './integer.js';
import { type Atom, type Formula, isConcrete } from './integer.js';

/** Whether a solver can decide it quickly: it multiplies and divides only by numbers. */
export function isLinear(formula: Formula): boolean {
  return formula.kind === 'relation' ? isLinearSum(formula.difference) : formula.parts.every(isLinear);
}

function isLinearSum({ summands }: Integer): boolean {
  return summands.every(({ atom }) => isLinearAtom(atom));
}

function isLinearAtom(atom: Atom): boolean {
  switch (atom.kind) {
    case 'symbol':
      return true;
    case 'test':
      return isLinear(atom.formula);
    case 'choice':
      return isLinear(atom.formula) && isLinearSum(atom.yes) && isLinearSum(atom.no);
    case 'entry':
      return atom.keys.every(isLinearSum);
    case 'operation':
      return isConcrete(atom.right) && isLinearSum(atom.left);
    default:
      return unreachable(atom);
  }
}
