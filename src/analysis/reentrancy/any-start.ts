import { compare, type Formula, type Integer, join } from '../../arithmetic/integer.js';
import type { Program } from '../../core/program.js';
import { type Declaration, subterms, type Term } from '../../core/term.js';
import { initialConfiguration } from '../../machine/build.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { formulasOf } from '../../machine/path.js';
import { assume } from '../../machine/step.js';
import type { Cell, Closure } from '../../machine/value.js';
import { closureOf } from '../flow/graph.js';
import { withAnyIn } from './any-state.js';
import { all } from './likeness.js';
import { type Pieces, Unprovable } from './pieces.js';
import { type Strand, strandAt } from './strand.js';

/**
 * Stands for every state from which a call can begin, but for the first move. A global that no code changes has its first
 * value, and one that only the first move changes has a value that this move can leave.
 */
export function anyStart(program: Program, pieces: Pieces): Strand {
  const { firstMove, records, nesting } = pieces.rules;
  const start = initialConfiguration(program);
  const cells = changeable(start).filter((cell) => ![...records, ...nesting].includes(cell));
  const any = withAnyIn(cells, start);
  if (!firstMove) return strandAt(any);
  const later = changeable(start, firstMove);
  const fixed = cells.filter((cell) => !later.includes(cell) && read(start, cell).kind === 'int');
  return strandAt(afterFirstMove(any, firstMove, fixed, pieces));
}

/** The globals that the code of the public methods, or any that it names, does more with than read. */
export function changeable({ build }: Configuration, except?: Closure): Cell[] {
  const methods = build.program.library.declarations.filter(
    (each) => each.kind === 'method' && each.isPublic && build.globals.get(each) !== except,
  );
  const isRead = (term: Term): boolean =>
    term.kind === 'unary' && term.operator === '!' && term.operand.kind === 'name';
  const namedIn = (declaration: Declaration, enter?: (term: Term) => boolean): Declaration[] => {
    if (declaration.kind === 'import') return [];
    const terms = subterms([declaration.kind === 'method' ? declaration.lambda : declaration.initial], enter);
    return terms.flatMap((term) => (term.kind === 'name' && term.binding.kind !== 'local' ? term.binding : []));
  };
  const named = [...closureOf(methods, (each) => namedIn(each))].flatMap((each) =>
    namedIn(each, (term) => !isRead(term)),
  );
  return [...new Set(named)].filter(({ kind }) => kind === 'reference').map((each) => build.globals.get(each) as Cell);
}

/** It says nothing if the first move calls O, for other calls could then begin before it has ended. */
function afterFirstMove(any: Configuration, firstMove: Closure, fixed: readonly Cell[], pieces: Pieces): Configuration {
  const ways: Formula[] = [];
  let { symbols, definitions } = any;
  const giveUp = (): never => {
    throw new Unprovable();
  };
  try {
    for (const { strand } of pieces.calls(strandAt(initialConfiguration(any.build.program)), firstMove, giveUp)) {
      const values = fixed.map((cell) => compare('==', read(any, cell) as Integer, read(strand.at, cell) as Integer));
      ways.push(all([...formulasOf(strand.at), ...values]));
      symbols = Math.max(symbols, strand.at.symbols);
      definitions = Math.max(definitions, strand.at.definitions);
    }
  } catch (thrown) {
    if (thrown instanceof Unprovable) return any;
    throw thrown;
  }
  return assume({ ...any, symbols, definitions }, join('or', ways));
}
