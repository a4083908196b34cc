import type { Player } from '../../core/term.js';
import { currentSite } from '../../front-end/evaluate.js';
import { sourceViewOf } from '../../front-end/load.js';
import { type CheckFrame, type Configuration, isCallFrame, ownerOf, type Site } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { bindArgument } from '../../machine/reductions.js';
import type { Method, Value } from '../../machine/value.js';

/** A call that has not returned, as a user thinks of it: a question and the box that it opens are one call. */
export interface Call {
  readonly player: Player;
  /** A linked client's `main` is no method, nor is the check of an invariant. */
  readonly method: Method | undefined;
  readonly isCheck?: boolean;
  readonly argument: Value | undefined;
  /** Where its code stands, with its variables. O's own methods have no code, so there it is where P waits. */
  readonly site: Site | undefined;
  /** O made this call while the library was in the middle of another. */
  reentrant: boolean;
  /** The depth of the run, as a `TreeNode` counts it, just inside this call. */
  readonly depth: number;
}

/** The innermost first. */
export function callsOf(at: Configuration): Call[] {
  const calls: Call[] = [];
  // A throw or a revert may have left the call in which it began.
  let site = at.control.kind === 'raised' && at.frames?.kind === 'try' ? at.frames : currentSite(at);
  let depth = depthOf(at);
  let isOpened = false;
  let askedByO: Call | undefined;
  for (let frame = at.frames; frame; frame = frame.next) {
    if (frame.kind === 'check') {
      calls.push({
        player: 'P',
        method: undefined,
        isCheck: true,
        argument: undefined,
        site: site ?? frame,
        reentrant: false,
        depth,
      });
      site = siteUnder(frame);
      depth--;
    }
    if (!isCallFrame(frame)) continue;
    const { method, argument } = frame;
    if (!isOpened || frame.kind === 'box') {
      if (method.kind === 'abstract') site = frame.site;
      else if (frame.kind === 'question') {
        // Just before its box opens and just after it closes, a method stands at its own body.
        site = { term: method.lambda.body, environment: bindArgument(method, argument) };
      }
      calls.push({ player: ownerOf(method), method, argument, site, reentrant: false, depth });
    }
    if (frame.kind === 'question' && frame.player === 'O') {
      if (askedByO) askedByO.reentrant = true;
      askedByO = calls.at(-1);
    }
    isOpened = frame.kind === 'box' && !frame.site;
    site = frame.site;
    depth--;
  }
  if (site && at.build.program.client) {
    calls.push({
      player: site.term.owner,
      method: undefined,
      argument: undefined,
      site,
      reentrant: false,
      depth: 0,
    });
  }
  return calls;
}

/** What the source calls a method. */
export function titleOf(method: Method, at: Configuration): string {
  return sourceViewOf(at.build.program)?.routine(method)?.name ?? nameOf(method, at);
}

/** Where a linked client stands while an invariant is checked, as far as its frames say. */
function siteUnder({ next }: CheckFrame): Site | undefined {
  return next && !isCallFrame(next) ? next : undefined;
}

function depthOf({ frames }: Configuration): number {
  let depth = 0;
  for (let frame = frames; frame; frame = frame.next) if (isCallFrame(frame) || frame.kind === 'check') depth++;
  return depth;
}
