import { type Position, positionOf, type Span } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import type { Configuration, LoopFrame } from '../../machine/configuration.js';
import { pendingQuestion, publicMethods } from '../../machine/opponent.js';
import type { Bound } from '../../machine/outcome.js';
import type { Closure } from '../../machine/value.js';

/** A place at which a bound ended a path. */
export interface Cut extends Position {
  readonly bound: Bound;
}

const boundNames: Readonly<Record<Bound, string>> = {
  k: 'k',
  l: 'l',
  loops: 'the bound on loops',
  moves: 'the bound on moves',
  lengths: 'the fixed choice of lengths of bytes',
};
const allBounds = Object.keys(boundNames) as Bound[];
/** For each bound. The first that are met are enough to show a reader where to look. */
const mostPlaces = 8;

/** Where the paths of a search were cut. */
export class Cuts {
  private readonly places = new Map(allBounds.map((bound) => [bound, new Set<Span>()]));

  add(bound: Bound, place: Span | undefined): void {
    const places = this.places.get(bound);
    if (place && places && places.size < mostPlaces) places.add(place);
  }

  /** Those of several searches together, by bound and then in the order of the source. */
  static list(searches: readonly Cuts[]): Cut[] {
    return allBounds.flatMap((bound) => {
      const places = new Set(searches.flatMap((cuts) => [...(cuts.places.get(bound) ?? [])]));
      const first = [...places].slice(0, mostPlaces).sort((a, b) => a.start - b.start);
      return first.map((place) => ({ bound, ...positionOf(place) }));
    });
  }
}

/** Then bounds alone do not say which plays a search has covered, and a shorter play may have been left out. */
export function skipsLengths(cuts: readonly Cut[] = []): boolean {
  return cuts.some(({ bound }) => bound === 'lengths');
}

/** Where a path stands in the code: at P's next step, at the callback in which O has control, or at the method that O would call. */
export function placeOfCut(at: Configuration, wanted?: Closure): Span | undefined {
  const term = termOfCut(at, wanted);
  return term && at.build.program.origins.span(term);
}

/** The bound on loops cuts in the middle of a round, but it is the loop that a reader looks for. */
export function placeOfStop(bound: Bound, at: Configuration, wanted?: Closure): Span | undefined {
  let loop: LoopFrame | undefined;
  for (let frame = at.frames; bound === 'loops' && frame && frame.kind !== 'question'; frame = frame.next)
    if (frame.kind === 'loop' && (!loop || frame.rounds > loop.rounds)) loop = frame;
  const isAtLoop = at.control.kind === 'redex' && (at.control.rounds ?? 0) > (loop?.rounds ?? 0);
  return loop && !isAtLoop ? at.build.program.origins.span(loop.term) : placeOfCut(at, wanted);
}

function termOfCut(at: Configuration, wanted?: Closure): Term | undefined {
  const { control, frames } = at;
  if (control.kind === 'redex') return control.term;
  if (control.kind === 'enter') return control.method.lambda;
  if (control.kind === 'value' && frames?.kind === 'question' && frames.method.kind === 'closure')
    return frames.method.lambda;
  return pendingQuestion(at)?.site?.term ?? (wanted ?? publicMethods(at)[0])?.lambda;
}

/** Such as `by k at lines 4 and 7, and by l at line 6`. */
export function showCuts(cuts: readonly Cut[]): string {
  const phrases = allBounds.flatMap((bound) => {
    const own = cuts.filter((cut) => cut.bound === bound).sort((a, b) => a.line - b.line);
    const lines = [...new Set(own.map(({ file, line }) => (file === undefined ? `${line}` : `${file}:${line}`)))];
    return lines.length > 0 ? [`by ${boundNames[bound]} at ${showLines(lines)}`] : [];
  });
  return phrases.join(', and ');
}

function showLines(lines: readonly string[]): string {
  return lines.length === 1 ? `line ${lines[0]}` : `lines ${lines.slice(0, -1).join(', ')} and ${lines.at(-1)}`;
}
