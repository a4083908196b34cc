import type { Module, Program } from '../../core/program.js';
import type { Source } from '../../core/source.js';
import { type Breakpoint, type Breakpoints, breakableLines } from '../state/breakpoints.js';
import { Edit } from './edits.js';

type Carried = Pick<Breakpoints, 'lines' | 'linesSetAside'>;

/**
 * Moves each breakpoint to where its line is in the edited program. One whose line is gone is set aside with the text
 * that it was set in, so that it comes back with the line.
 */
export function carryBreakpoints(breakpoints: Carried, program: Program): Carried {
  const lines: Breakpoint[] = [];
  const linesSetAside: Breakpoint[] = [];
  const followers = new Map<Source, Follower>();
  for (const breakpoint of [...breakpoints.lines, ...breakpoints.linesSetAside]) {
    const { client, library } = program;
    const module = client?.source.name === breakpoint.source.name ? client : library;
    const follow = followers.get(breakpoint.source) ?? followerInto(program, module, breakpoint.source);
    followers.set(breakpoint.source, follow);
    const line = follow(breakpoint.line);
    const isTaken = lines.some((other) => other.source === module.source && other.line === line);
    if (line === undefined || isTaken) linesSetAside.push(breakpoint);
    else lines.push({ ...breakpoint, source: module.source, line });
  }
  return { lines, linesSetAside };
}

type Follower = (line: number) => number | undefined;

function followerInto(program: Program, module: Module, before: Source): Follower {
  const edit = new Edit(before, module.source);
  const breakable = new Set(breakableLines(program, module));
  return (line) => edit.follow(line, (other) => breakable.has(other));
}
