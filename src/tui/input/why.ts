import { explainReentry } from '../../analysis/reentrancy/explain.js';
import { showCount } from '../../core/limits.js';
import { inquire, type Subject } from '../../why/inquiry.js';
import { historyOf, mostSteps } from '../../why/watch.js';
import { Words } from '../../why/words.js';
import { cached } from '../cached.js';
import { type Scene, symbolic } from '../scene.js';
import { type CauseTree, causeTreeOf, isUnfolded, unfold } from '../state/cause-tree.js';
import { activeSurface } from '../state/view-state.js';
import { change, type Effect, refuse } from './effects.js';
import { selectedRow } from './selection.js';

const historyAt = cached(historyOf);

/** Opens the Why view, and in it goes one cause further back. */
export function why(scene: Scene): Effect[] {
  const { view } = scene;
  const surface = activeSurface(view);
  if (surface === 'why' && view.why) return furtherBack(view.why, view.cursors.why ?? 0);
  return open(selectedRow(scene, surface)?.subject ?? { kind: 'rule' }, scene);
}

function open(subject: Subject, scene: Scene): Effect[] {
  const { session, at, style, model } = scene;
  const nothing = 'Nothing fails here. To ask about a value or a constraint, press tab and select it.';
  const reentry = subject.kind === 'rule' && at === session.current.configuration && session.reentryAt(session.current);
  if (reentry) return open({ kind: 'reentry', cells: reentry.cells, remarks: explainReentry(reentry) }, scene);
  if (subject.kind === 'rule' && at.control.kind === 'opponent') return refuse(nothing);
  const history = historyAt(at);
  if (!history) return refuse(`This path is too long to explain: it has more than ${showCount(mostSteps)} steps.`);
  if (subject.kind === 'rule' && !history.due) return refuse(nothing);
  const isConfirmed = subject.kind === 'reentry' || session.endingAt(session.current)?.kind === 'fails';
  const inquiry = inquire(subject, new Words(history, symbolic(style)), isConfirmed ? model : undefined);
  return change({ kind: 'showCauses', tree: causeTreeOf(inquiry), row: 0 });
}

/** The cause that is then selected shows its own causes too, as the first did. */
function furtherBack(tree: CauseTree, row: number): Effect[] {
  const opened = unfold(tree, row);
  if (!isUnfolded(opened, row)) return refuse('No earlier cause lies behind this. Select another row, or press esc.');
  return change({ kind: 'showCauses', tree: unfold(opened, row + 1), row: row + 1 });
}
