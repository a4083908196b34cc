import type { Program } from '../../core/program.js';
import { lineOf, lineText } from '../../core/source.js';
import { addTo } from '../../core/table.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import { pendingQuestion } from '../../machine/opponent.js';
import type { Flow } from '../flow/flow.js';
import { Code, closureOf } from '../flow/graph.js';

// Where a call to O is listed. One that imported code makes is listed at the user's own call that led to it: the innermost
// in the file that is checked, or failing that in the file of the method that O called.

/** Of a call so chosen and one that is made inside it. */
function listed(outer: Term | undefined, inner: Term, { origins }: Program): Term {
  const { source } = origins.site(inner);
  return !outer || !source.isImported || source === origins.site(outer).source ? inner : outer;
}

function hasAllowComment(call: Term, { origins }: Program): boolean {
  return [origins.site(call), origins.span(call)].some(({ source, start }) =>
    /\bholi:\s*allow-reentrancy\b/.test(lineText(source, lineOf(source, start))),
  );
}

/** The call of P's that waits for O's answer, after the calls of the helpers that made it. */
function openCalls(at: Configuration): Term[] {
  const calls = [pendingQuestion(at)?.site?.term as Term];
  for (let frame = at.frames?.next; frame && frame.kind !== 'question'; frame = frame.next)
    if (frame.kind === 'box' && frame.site) calls.push(frame.site.term);
  return calls.reverse();
}

/** Where the call that waits for O's answer is listed. */
export function siteAt(at: Configuration): Term {
  return openCalls(at).reduce((outer, inner) => listed(outer, inner, at.build.program));
}

/** Whether the comment is on the call that waits for O's answer, or on a call of a helper that made it. */
export function isAllowed(at: Configuration): boolean {
  return openCalls(at).some((call) => hasAllowComment(call, at.build.program));
}

/** All that `siteAt` can give and that have no comment to allow re-entrancy, in the order of the source. */
export function sitesOf(flow: Flow, program: Program): Term[] {
  const { origins } = program;
  const reached = closureOf(flow.entries, (code) => code.callees);
  const calls = flow.callsOut.filter(({ code }) => reached.has(code)).map(({ term }) => term);
  const isImported = (term: Term): boolean => Boolean(origins.site(term).source.isImported);
  const own = calls.filter((term) => !isImported(term) && !hasAllowComment(term, program));
  const sites = new Set([...own, ...(calls.some(isImported) ? sitesBeneathEntries(flow, program) : [])]);
  return [...sites].sort(
    (a, b) => Number(isImported(a)) - Number(isImported(b)) || origins.site(a).start - origins.site(b).start,
  );
}

function sitesBeneathEntries(flow: Flow, program: Program): Term[] {
  const callsIn = new Map<Code, Flow['calls'][number][]>();
  for (const call of flow.calls) if (!hasAllowComment(call.term, program)) addTo(callsIn, call.code, call);
  const sites: Term[] = [];
  const visited = new Map<Code, Set<Term | undefined>>();
  const waiting: (readonly [Code, Term | undefined])[] = flow.entries.map((code) => [code, undefined]);
  for (const [code, outer] of waiting) {
    const before = visited.get(code) ?? new Set();
    if (before.has(outer)) continue;
    visited.set(code, before.add(outer));
    for (const { term, callee } of callsIn.get(code) ?? [])
      for (const shape of callee.shapes) {
        if (shape instanceof Code) waiting.push([shape, listed(outer, term, program)]);
        else if (shape.kind === 'abstract') sites.push(listed(outer, term, program));
      }
  }
  return sites;
}
