import type { Span } from '../../core/source.js';
import {
  binary,
  branch,
  type Code,
  call,
  type ForkNote,
  type Local,
  local,
  no,
  noValue,
  numberIn,
  op,
  read,
  unary,
  write,
  yes,
} from './code.js';

/**
 * Builds code one effect at a time, in the order in which they are to happen. What it gives back is stable: it has no
 * effect and always the same value, so it can be used later, twice, or not at all.
 */
export class Builder {
  /** Each puts one more step before the rest of the code. */
  private steps: ((rest: Code) => Code)[] = [];
  /** The source that the steps being added come from. */
  span: Span | undefined;
  /** The innermost that is in the file of the method being built. Code from other files may be inlined in it. */
  private home: Span | undefined;

  /** The steps that `build` adds, and then the code that it gives. */
  nested(build: () => Code): Code {
    const outer = this.steps;
    const steps: typeof outer = [];
    this.steps = steps;
    try {
      const last = this.placed(build());
      return steps.reduceRight((rest, step) => step(rest), last);
    } finally {
      this.steps = outer;
    }
  }

  from<Result>(span: Span, build: () => Result): Result {
    const { span: outer, home } = this;
    this.span = span;
    if (!home || home.source === span.source) this.home = span;
    try {
      return build();
    } finally {
      this.span = outer;
      this.home = home;
    }
  }

  /** Makes a call. If it was inlined from another file, a report places it at the call that was inlined. */
  call(callee: Code, argument: Code): Code {
    const { span, home } = this;
    const code = call(callee, argument);
    return this.bind(span && span !== home ? { kind: 'at', origin: { span, site: home }, code } : code);
  }

  run(effect: Code): void {
    if (!takesNoStep(effect)) this.add(undefined, effect);
  }

  /** `range` is one that the value is sure to be in. It spares the prover finding that out. */
  bind(code: Code, range?: Local['range']): Code {
    return takesNoStep(code) ? code : this.declare(local('tmp', { range }), code);
  }

  declare(variable: Local, code: Code): Local {
    this.add(variable, code);
    return variable;
  }

  /** A step that does nothing, at which stepping by line and breakpoints stop. */
  markStatement(head: Span): void {
    const origin = { span: head, isStatement: true };
    this.steps.push((body) => ({ kind: 'at', origin, code: { kind: 'let', bound: noValue, body } }));
  }

  /** Builds only the side that is needed, if the text settles the condition. */
  choose(condition: Code, then: () => Code, otherwise: () => Code, fork?: ForkNote): Code {
    const known = numberIn(condition);
    if (known !== undefined) return known === 0n ? otherwise() : then();
    return branch(condition, this.nested(then), this.nested(otherwise), fork);
  }

  when(condition: Code, build: () => void): void {
    const effects = (): Code => {
      build();
      return noValue;
    };
    this.run(this.choose(condition, effects, () => noValue));
  }

  /** For writes that O could as well make with its next move. See `Binary.isAmbient`. */
  ambient(build: () => void): void {
    const { span } = this;
    const code = this.nested(() => {
      build();
      return noValue;
    });
    this.run(span && !takesNoStep(code) ? { kind: 'at', origin: { span }, code, isAmbient: true } : code);
  }

  /** The condition and the body are built once, and run in every round. */
  repeat(count: Code, build: (index: Code) => void): void {
    const counter = this.bind(unary('ref', no, { label: 'index' }));
    const body = this.nested(() => {
      const index = this.bind(read(counter));
      build(index);
      this.run(write(counter, op(index, '+', yes)));
      return yes;
    });
    this.run({ kind: 'loop', condition: binary(read(counter), '<', count), body });
  }

  private add(variable: Local | undefined, code: Code): void {
    const { span } = this;
    this.steps.push((body) => {
      const step: Code = { kind: 'let', local: variable, bound: code, body };
      return span ? { kind: 'at', origin: { span }, code: step } : step;
    });
  }

  private placed(code: Code): Code {
    return this.span && !takesNoStep(code) && code.kind !== 'at'
      ? { kind: 'at', origin: { span: this.span }, code }
      : code;
  }
}

function takesNoStep(code: Code): boolean {
  if (code.kind === 'binary' && code.operator === ',') return takesNoStep(code.left) && takesNoStep(code.right);
  return code.kind === 'int' || code.kind === 'unit' || code.kind === 'local' || code.kind === 'global';
}
