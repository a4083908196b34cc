import { showPosition } from '../../core/source.js';
import { showCuts } from './cuts.js';
import type { AssertionReport } from './report.js';

// What a reader must know beside a verdict of `holds` or `proved`, in the same words for reports and the debugger.

/** Whether the verdict is true, but a tick beside it would mislead. */
export function isHollow({ beyond, stuckAt, reached, cutAt, atAllBounds }: AssertionReport): boolean {
  return Boolean(beyond || stuckAt || (reached === false && cutAt && !atAllBounds));
}

/** The end of the sentence that gives the verdict. */
export function qualification({ verdict, beyond, reached, cutAt, stuckAt }: AssertionReport): string {
  if (beyond) return ', but fails beyond these bounds';
  if (stuckAt)
    return reached === false ? ', but only because no path gets to it' : ', but only on paths that do not get stuck';
  if (reached !== false) return '';
  if (verdict === 'proved') return ', but only because nothing reaches it';
  return cutAt ? ', but is not reached within these bounds' : ', and is never reached';
}

/** Sentences on the paths that were not followed to their end. */
export function unfollowedPaths({ cutAt, atAllBounds, stuckAt }: AssertionReport): string[] {
  const covered = atAllBounds ? ' A proof shows that it holds on those too.' : '';
  const stuck = stuckAt?.map((place) => showPosition(place)).join(', ');
  return [
    ...(cutAt ? [`Paths were cut ${showCuts(cutAt)}.${covered}`] : []),
    ...(stuck ? [`A path gets stuck at ${stuck}, and what would come after that was not checked.`] : []),
  ];
}
