import type { Model } from '../arithmetic/model.js';
import type { Binder } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import type { Selector } from '../front-end/source-view.js';
import type { Constraint } from '../machine/configuration.js';
import type { Cell } from '../machine/value.js';
import { type Cause, type Causes, causesOfConstraint, plainCauses } from './causes.js';
import type { History } from './history.js';
import { SourceCauses } from './source-causes.js';
import { type Story, storyOf } from './story.js';
import { settledBy } from './watch.js';
import type { Words } from './words.js';

/** What can be asked about at the end of a play. */
export type Subject =
  /** The rule that is due, which may be a failure. */
  | { readonly kind: 'rule' }
  /** A transaction that no order explains: the cells that differ, and what there is to say of it. */
  | { readonly kind: 'reentry'; readonly cells: readonly Cell[]; readonly remarks: readonly string[] }
  | { readonly kind: 'cell'; readonly cell: Cell; readonly path?: readonly Selector[] }
  /** `depth` counts the calls that have not returned, from 0 for the innermost. */
  | { readonly kind: 'variable'; readonly binder: Binder; readonly depth: number }
  | { readonly kind: 'constraint'; readonly constraint: Constraint };

export interface Inquiry {
  readonly history: History;
  readonly subject: Subject;
  readonly causes: readonly Cause[];
  readonly story: Story | undefined;
}

/** A story needs a `model`: the numbers for which the play is known to fail. */
export function inquire(subject: Subject, words: Words, model: Model | undefined): Inquiry {
  const history = model ? settledBy(model, words.history) : words.history;
  const story = subject.kind === 'rule' && model ? storyOf(history, model) : undefined;
  return { history, subject, causes: causesOfSubject(subject, words.about(history)), story };
}

export function causesIn(words: Words): Causes {
  return words.view ? new SourceCauses(words, words.view) : plainCauses(words);
}

function causesOfSubject(subject: Subject, words: Words): Cause[] {
  const { due } = words.history;
  const causes = causesIn(words);
  switch (subject.kind) {
    case 'rule':
      return due ? causes.ofUse(due) : [];
    case 'reentry':
      return subject.cells.flatMap((cell) => causes.ofCell(cell, []) ?? []);
    case 'cell':
      return [causes.ofCell(subject.cell, subject.path ?? []) ?? []].flat();
    case 'variable':
      return [causes.ofVariable(subject.binder, subject.depth) ?? []].flat();
    case 'constraint':
      return causesOfConstraint(subject.constraint, words, causes);
    default:
      return unreachable(subject);
  }
}
