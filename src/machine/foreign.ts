import { constant, decided, type Formula, type Integer, symbol, truth } from '../arithmetic/integer.js';
import type { Style } from '../arithmetic/show.js';
import { inputName } from '../arithmetic/symbols.js';
import { append, toArray } from '../core/chain.js';
import { limits, showCount } from '../core/limits.js';
import type { Foreign, Term, Unary } from '../core/term.js';
import { byCases, type Decide } from './branching.js';
import type { Configuration, Draw, Frames, Redex, Saved } from './configuration.js';
import { plug } from './context.js';
import { savedAt } from './exceptions.js';
import { limit, next, type Outcome, type Stop } from './outcome.js';
import { withinLimit } from './result.js';
import { leaves, type Value } from './value.js';

// The rule for an operation that a front end brings. It is one step, like any other primitive.

export interface ForeignOperation extends Foreign {
  /** It may be begun several times for one step, so it changes nothing but through `context`. */
  apply(operand: Value, context: ForeignContext): Value;
  /** For one that is `sometimes` unsupported: false only of operands on which it is not. Left out, it may be on any. */
  mayBeUnsupported?(operand: Value): Formula;
  /** What the step does, as a sentence, if a user would care. */
  describe?(operand: Value, at: Configuration, style: Style): string;
}

/** Thrown from any depth of an operation. */
class Ended {
  constructor(readonly stop: Stop) {}
}

export interface ForeignContext {
  /** Whether a condition holds. On symbols that is a branch, so it must not mention what this step has drawn. */
  readonly decide: Decide;
  readonly lengths: readonly number[];
  given(formula: Formula): void;
  /** Any integer. With `compute` it only stands in for one that numbers would settle, and a concrete run needs none. */
  draw(inputs: readonly Integer[], compute?: Draw['compute']): Integer;
  /** What O's call has written so far stays, even if the call reverts. */
  commit(): void;
  /** The operation follows only some of the lengths that O may have chosen, and this path has another. */
  cut(): never;
  getStuck(message: string): never;
  meetLimit(message: string): never;
}

class StepContext implements ForeignContext {
  constructor(
    public at: Configuration,
    private readonly term: Unary,
    readonly decide: Decide,
  ) {}

  get lengths(): readonly number[] {
    return this.at.build.program.library.lengths ?? [];
  }

  given(formula: Formula): void {
    if (decided(formula) === false) throw new Ended({ kind: 'excluded', term: this.term });
    this.at = given(this.at, this.term, formula);
  }

  draw(inputs: readonly Integer[], compute?: Draw['compute']): Integer {
    const { build, symbols, definitions, pc, steps } = this.at;
    // A concrete run names no large results, so it can count its draws with that counter.
    const value = build.drawn ? constant(build.drawn[definitions] ?? 0n) : symbol(inputName(symbols + 1));
    const counts = build.drawn ? { definitions: definitions + 1 } : { symbols: symbols + 1 };
    const origin = { kind: 'given', term: this.term, draw: { value, inputs, compute } } as const;
    this.at = { ...this.at, ...counts, pc: append(pc, { formula: truth, step: steps, origin }) };
    return value;
  }

  commit(): void {
    this.at = { ...this.at, frames: withSaved(this.at.frames, savedAt(this.at)) };
  }

  cut(): never {
    throw new Ended({ kind: 'cut', bound: 'lengths' });
  }

  meetLimit(message: string): never {
    throw new Ended(limit(this.term, message));
  }

  getStuck(message: string): never {
    throw new Ended({ kind: 'stuck', term: this.term, message });
  }
}

function withSaved(frames: Frames, saved: Saved): Frames {
  if (!frames || frames.kind === 'check') return frames;
  return frames.kind === 'question'
    ? { ...frames, saved, isCommitted: true }
    : { ...frames, next: withSaved(frames.next, saved) };
}

export function given(from: Configuration, term: Term, formula: Formula): Configuration {
  if (decided(formula)) return from;
  // Part by part, since bounds are compared and dropped one at a time.
  if (formula.kind === 'and') return formula.parts.reduce((at, part) => given(at, term, part), from);
  return { ...from, pc: append(from.pc, { formula, step: from.steps, origin: { kind: 'given', term } }) };
}

export function applyForeign(from: Configuration, term: Unary, focus: Redex): Outcome {
  try {
    return byCases(from, focus, (decide) => {
      const context = new StepContext(from, term, decide);
      const value = (term.foreign as ForeignOperation).apply(focus.first, context);
      if (leaves(value).some((leaf) => leaf.kind === 'int' && !withinLimit(leaf.constant)))
        return limit(term, `an integer has more than ${showCount(limits.digits)} digits`);
      return next('INT foreign', plug(context.at, value, context.at.frames));
    });
  } catch (thrown) {
    if (thrown instanceof Ended) return thrown.stop;
    throw thrown;
  }
}

export type PlacedDraw = Draw & { readonly term: Term; readonly step: number };

/** Every draw of a play, in order, but for those among its first `skip` constraints. */
export function drawsOf({ pc }: Configuration, skip = 0): PlacedDraw[] {
  return toArray(pc, skip).flatMap(({ origin, step }) =>
    origin.kind === 'given' && origin.draw ? [{ ...origin.draw, term: origin.term, step }] : [],
  );
}
