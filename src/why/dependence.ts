import { unreachable } from '../core/unreachable.js';
import { sourceViewOf } from '../front-end/load.js';
import type { Access, CellRead, CellWrite, Derivation, Guard, History, Traced, Use } from './history.js';
import { writesIn } from './pending-write.js';

/** Something that a value or a rule rests on. */
type Ground = Derivation | Guard | CellWrite;

function groundsOf(ground: Ground): (Ground | undefined)[] {
  switch (ground.kind) {
    case 'constant':
    case 'chosen':
    case 'quantified':
      return [];
    case 'computed':
      return ground.operands.map(sourceOf);
    case 'picked':
      return [ground.guard, ground.side.source];
    case 'returned':
      return [ground.callee.source, ground.result.source];
    case 'bound':
      return [ground.to.source];
    case 'read':
      return [ground.reference.source, ground.write];
    case 'item':
      return [ground.read, ...ground.indices.map(sourceOf)];
    case 'write': {
      const { content, reference, indices = [], at, part } = ground;
      return [content.source, reference?.source, ...indices.map(sourceOf), at.guard, part && ground.previous];
    }
    case 'then':
    case 'else':
    case 'call':
    case 'throw':
    case 'revert':
      return [ground.subject.source, ground.at.guard];
    default:
      return unreachable(ground);
  }
}

function sourceOf({ source }: Traced): Derivation {
  return source;
}

/** The roots and all that they rest on, without going to a ground that `follows` rejects. */
function reach(roots: readonly (Ground | undefined)[], follows: (ground: Ground) => boolean): Set<Ground> {
  const found = new Set(roots.filter((root) => root !== undefined));
  // A set's iterator also visits what is added on the way.
  for (const ground of found) for (const next of groundsOf(ground)) if (next && follows(next)) found.add(next);
  return found;
}

function rootsOf({ at, operands }: Use): (Ground | undefined)[] {
  return [...operands.map(sourceOf), at.guard];
}

/** Every read and write that a rule's operands came from, or that decided whether one of those ran. In order. */
export function accessesBehind(use: Use, history: History): Access[] {
  const accesses = [...reach([...rootsOf(use), ...omissionsBehind(use, history)], () => true)]
    .filter((ground) => ground.kind === 'read' || ground.kind === 'write')
    .map((access) => (access.kind === 'write' ? history.store.asWritten(access) : access));
  // A story tells nothing of a lowering's own cells. Its variables and its memory are out of any other call's reach.
  const view = sourceViewOf(history.end.build.program);
  const isTold = ({ address }: Access): boolean => !view || view.roleOf(history.store.placeAt(address)[0]) === 'state';
  return [...new Set(accesses)].filter(isTold).sort((a, b) => a.at.step - b.at.step);
}

/** Each pair of a decision and a read takes work, so only those nearest to the rule are tried. */
const mostOmissions = 200;
const mostReads = 200;

/** The decisions by which a visit skipped a write that the rule would have seen. */
function omissionsBehind(use: Use, history: History): Guard[] {
  const reads = [...relianceOf([use]).reads].slice(0, mostReads);
  return (use.at.visit?.skipped ?? []).slice(-mostOmissions).flatMap(({ guard, side }) => {
    const { step } = guard.at;
    const open = reads.filter(({ at, write }) => write.at.step < step && step < at.step);
    const skipped = open.length > 0 ? [...writesIn(side, history)] : [];
    return skipped.some(({ address }) => open.some((read) => read.address === address)) ? guard : [];
  });
}

export interface Reliance {
  readonly reads: ReadonlySet<CellRead>;
  /** Those of the reads that an `if` tested. */
  readonly checked: ReadonlySet<CellRead>;
}

/** The reads whose values reach these rules through variables and decisions, and not by way of the store. */
export function relianceOf(uses: readonly Use[], writes: readonly CellWrite[] = []): Reliance {
  const staysOutOfStore = (ground: Ground): boolean => ground.kind !== 'write';
  const readsIn = (grounds: Set<Ground>): Set<CellRead> => new Set([...grounds].filter((each) => each.kind === 'read'));
  const grounds = reach([...uses.flatMap(rootsOf), ...writes], staysOutOfStore);
  const conditions = [...grounds].flatMap((each) =>
    each.kind === 'then' || each.kind === 'else' ? each.subject.source : [],
  );
  return { reads: readsIn(grounds), checked: readsIn(reach(conditions, staysOutOfStore)) };
}
