import { symbolsOf } from '../../arithmetic/model.js';
import type { Style } from '../../arithmetic/show.js';
import { showFormula } from '../../arithmetic/show.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { toArray } from '../../core/chain.js';
import type { Player } from '../../core/term.js';
import { printable } from '../../core/text.js';
import { showMove } from '../../front-end/show.js';
import type { Configuration } from '../../machine/configuration.js';
import { encodeFormula } from '../../solver/smtlib.js';
import { changesByMove, showChange } from './changes.js';
import { originOf } from './explain.js';

/** The path condition as a script for any SMT solver. The only names in it are the game's own `x1` and `t1`. */
export function writeSmt(end: Configuration): string {
  const constraints = toArray(end.pc);
  const played = inputNames(end.symbols);
  const symbols = new Set([...played, ...constraints.flatMap(({ formula }) => symbolsOf(formula))]);
  const lines = [
    `; The path condition of ${printable(end.build.program.library.source.name)} at step ${end.steps}`,
    '(set-option :produce-models true)',
    '(set-logic ALL)',
    ...[...symbols].map((name) => `(declare-const ${name} Int)`),
    ...constraints.flatMap((constraint) => [
      `; ${originOf(constraint, end.build.program)}: ${showFormula(constraint.formula)}`,
      `(assert ${encodeFormula(constraint.formula, (name) => name)})`,
    ]),
    '(check-sat)',
    '(get-model)',
  ];
  return `${lines.join('\n')}\n`;
}

/** The trace as a Mermaid sequence diagram. `note` says how it ends. */
export function writeMermaid(end: Configuration, style: Style, note?: string): string {
  const lines = ['participant O as O, the client', 'participant P as P, the library'];
  const active: Player[] = [];
  const changes = changesByMove(end);
  for (const [index, move] of toArray(end.trace).entries()) {
    const other = move.player === 'O' ? 'P' : 'O';
    if (move.kind === 'call') active.push(other);
    else active.pop();
    lines.push(
      `${move.player}${move.kind === 'call' ? '->>+' : '-->>-'}${other}: ${escaped(showMove(move, end, style))}`,
    );
    for (const change of changes[index] ?? [])
      lines.push(`Note over ${change.isUndoing ? move.player : other}: ${escaped(showChange(change, end, style))}`);
  }
  if (note) lines.push(`Note over P: ${escaped(note)}`);
  // Mermaid draws an activation only when it ends.
  lines.push(...active.reverse().map((player) => `deactivate ${player}`));
  return `sequenceDiagram\n${lines.map((text) => `    ${text}\n`).join('')}`;
}

/** `#`, `;`, `%`, `:` and `<` all mean something to Mermaid, so all but the plainest signs become entity codes. */
function escaped(text: string): string {
  return text.replace(/[^\w (),.=+*/→-]/gu, (sign) => `#${sign.codePointAt(0)};`);
}
