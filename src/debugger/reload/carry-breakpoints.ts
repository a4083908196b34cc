import type { Program } from '../../core/program.js';
import type { Source } from '../../core/source.js';
import { makeSource } from '../../core/source.js';
import { sourcesOf } from '../../front-end/load.js';
import { breakableLines } from '../state/breakable.js';
import type { LineBreakpoint, Trigger } from '../state/breakpoints.js';
import { Edit } from './edits.js';

/**
 * Moves each breakpoint to where its line is in the edited program. One whose line is gone is set aside with the text
 * that it was set in, so that it comes back with the line. Gives what becomes of each.
 */
export function carryBreakpoints(breakpoints: readonly LineBreakpoint[], program: Program): Map<Trigger, Trigger> {
  const carried = new Map<Trigger, LineBreakpoint>();
  const followers = new Map<Source, Follower>();
  // Where two come to the same line, the one that was in use keeps it.
  for (const breakpoint of breakpoints.toSorted(
    (a, b) => Number(a.isSetAside ?? false) - Number(b.isSetAside ?? false),
  )) {
    const source = sourcesOf(program).findLast(({ name }) => name === breakpoint.source.name) ?? makeSource('', '');
    const follow = followers.get(breakpoint.source) ?? followerInto(program, source, breakpoint.source);
    followers.set(breakpoint.source, follow);
    const line = follow(breakpoint.line);
    const isTaken = [...carried.values()].some((other) => other.source === source && other.line === line);
    if (line === undefined || isTaken) carried.set(breakpoint, { ...breakpoint, isSetAside: true });
    else carried.set(breakpoint, { ...breakpoint, source, line, isSetAside: false });
  }
  return carried;
}

type Follower = (line: number) => number | undefined;

function followerInto(program: Program, source: Source, before: Source): Follower {
  const edit = new Edit(before, source);
  const breakable = new Set(breakableLines(program, source));
  return (line) => edit.follow(line, (other) => breakable.has(other));
}
