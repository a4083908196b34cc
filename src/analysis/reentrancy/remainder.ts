import type { Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { type Configuration, type Frame, read } from '../../machine/configuration.js';
import { bitsOf, type Footprint, union } from './footprint.js';
import { passesGlobals, type Stretch, stretchOf } from './stretch.js';

// From any state, a loop that a global counts has no last round, so its paths cannot all be listed. What the rest of
// such a call may do is read off its code instead: see stretch.ts.
//
// Say the rest is `while … do { pay(i) }; lock := 0`. Only the loop can call O, and it does not name `lock`. So at each
// callback that is still to come, `lock` is what it is now.

/** What a call may yet do. */
export interface Remainder {
  readonly footprint: Footprint;
  /** Of all that may come before its last callback. Left out if it has no more. */
  readonly beforeCallback?: Footprint;
  /** Whether a `try` may undo something. */
  readonly mayUndo: boolean;
}

/** Of the innermost call of O's. Undefined if its code does not tell. */
export function remainderOf(at: Configuration): Remainder | undefined {
  const { control, build } = at;
  if ((control.kind !== 'redex' && control.kind !== 'value') || passesGlobals(build.program)) return undefined;
  const stretches = control.kind === 'redex' ? [stretchOf(control.term, build)] : [];
  for (let frame = at.frames; frame && frame.kind !== 'question'; frame = frame.next)
    stretches.push(...leftIn(frame, at));
  if (stretches.some(({ isObscure }) => isObscure)) return undefined;
  const footprints = stretches.map(({ footprint }) => footprint);
  const last = stretches.findLastIndex(({ callsOut }) => callsOut);
  return {
    footprint: union(footprints),
    beforeCallback: last < 0 ? undefined : union(footprints.slice(0, last + 1)),
    mayUndo: stretches.some(({ mayUndo }) => mayUndo),
  };
}

/** In the order in which they run. */
function leftIn(frame: Frame, at: Configuration): Stretch[] {
  switch (frame.kind) {
    case 'term': {
      const terms = frame.term.kind === 'let' ? statementsOf(frame.term.body) : [frame.term];
      return terms.map((term) => stretchOf(term, at.build));
    }
    case 'loop':
      return [stretchOf(frame.term, at.build)];
    case 'try': {
      const undone = bitsOf(
        at.build.references.filter((cell) => frame.saved.store.get(cell.address) !== read(at, cell)),
      );
      const handler = stretchOf(frame.term.handler, at.build);
      return [{ ...handler, footprint: union([handler.footprint, { uses: undone, writes: undone }]), mayUndo: true }];
    }
    case 'finally':
    case 'box':
    case 'question':
    case 'check':
      return [];
    default:
      return unreachable(frame);
  }
}

function statementsOf(body: Term): Term[] {
  const statements: Term[] = [];
  let rest = body;
  for (; rest.kind === 'let'; rest = rest.body) statements.push(rest.bound);
  return [...statements, rest];
}
