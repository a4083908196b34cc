import type { Configuration, Control, Frame, Raised } from '../machine/configuration.js';
import { undoes } from '../machine/exceptions.js';
import type { Activation } from './activation.js';
import type { Guard } from './history.js';
import type { StoreLog } from './store-log.js';

/** How things stood when a `try` or a question began. */
interface Outset {
  readonly step: number;
  readonly gate: Guard | undefined;
}

/** Follows each `throw` and `revert` from where it began to the `try` or the question that stops it. */
export class Exits {
  private readonly causes = new WeakMap<Control, Guard>();
  private readonly outsets = new WeakMap<Frame, Outset>();

  constructor(private readonly store: StoreLog) {}

  note(raised: Raised, cause: Guard | undefined): void {
    if (cause) this.causes.set(raised, cause);
  }

  /** Where an exit that is under way began. */
  under(control: Control): Guard | undefined {
    return this.causes.get(control);
  }

  /** A rule has begun a `try` or a question. */
  open(from: Configuration, to: Configuration, activation: Activation): void {
    let frame = to.frames;
    while (frame && frame.next !== from.frames) frame = frame.next;
    if (frame) this.outsets.set(frame, { step: from.steps, gate: activation.gate });
    if (frame?.kind === 'try') activation.noteCatch(frame.term, undefined);
  }

  /** A rule has ended one. */
  close({ control, frames: frame, steps }: Configuration, to: Configuration, activation: Activation): void {
    const outset = frame && this.outsets.get(frame);
    if (!outset || (frame.kind !== 'try' && frame.kind !== 'question')) return;
    if (frame.kind === 'try' && !frame.term.isFinally) {
      // What follows a `catch` runs whatever the body decided.
      activation.gate = outset.gate;
      activation.noteCatch(frame.term, this.under(control));
    }
    if (control.kind !== 'raised') return;
    const isUndone = frame.kind === 'try' ? undoes(control, frame) : frame.player === 'O' && control.how === 'revert';
    if (isUndone) this.store.noteRevert(frame.saved, outset.step, to.store, steps);
  }
}
