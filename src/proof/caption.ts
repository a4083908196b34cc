import { positionOf } from '../language/source.js';
import type { Conditional, Lambda } from '../language/syntax.js';
import type { Layout, Shape } from './shape.js';

/** Words for something in the encoding. They are final only once the encoding is. */
export type Caption = () => string;

/** A fact may be true of one shape and not of another, so things that the same words would describe are numbered. */
export class Captions {
  private readonly counts = new Map<string, number>();

  of(words: string): Caption {
    const number = (this.counts.get(words) ?? 0) + 1;
    this.counts.set(words, number);
    return () => (this.counts.get(words) === 1 ? words : `${words} (form ${number} of ${this.counts.get(words)})`);
  }
}

/** A lambda with no name of its own has the same label as the others in its method, so it needs its line. */
export function titleOf({ label, span }: Lambda): string {
  return label.endsWith('_fun') ? `${label} of line ${positionOf(span).line}` : label;
}

export function describeShape(shape: Shape | undefined, holder: string): string {
  switch (shape?.kind) {
    case 'declared':
      return shape.value.label === holder ? 'its first method' : shape.value.label;
    case 'closure':
    case 'folded':
      return `the closure of line ${positionOf(shape.lambda.span).line}`;
    case 'abstract':
      return "a method of the client's";
    case 'int':
      return 'an integer';
    case 'unit':
      return '()';
    case 'pair':
      return 'a pair';
    default:
      return 'a cell';
  }
}

/** The methods that a procedure is given, directly or through what its own closure captured. */
function methodsIn({ shapes: [own, ...others] }: Layout): string {
  const inside = (shape: Shape): string[] => {
    if (shape.kind === 'pair') return [...inside(shape.left), ...inside(shape.right)];
    if (shape.kind === 'cell') return inside(shape.content);
    if (shape.kind === 'declared') return [shape.value.label];
    if (shape.kind !== 'closure' && shape.kind !== 'folded') return [];
    const captured = shape.kind === 'closure' ? shape.captured.flatMap(inside) : ['...'];
    const name = titleOf(shape.lambda);
    return [captured.length > 0 ? `${name} (${captured.join(', ')})` : name];
  };
  return [...(own?.kind === 'closure' ? own.captured : []), ...others].flatMap(inside).join(', ');
}

export function describeEvent(code: Lambda | Conditional, inputs: Layout, event: 'entry' | 'exit'): string {
  const methods = methodsIn(inputs);
  const name = code.kind === 'fun' ? titleOf(code) : `the \`if\` on line ${positionOf(code.span).line}`;
  const verbs = code.kind === 'fun' ? { entry: 'is called', exit: 'returns' } : { entry: 'starts', exit: 'ends' };
  return `whenever ${name}${methods && `, with ${methods},`} ${verbs[event]}`;
}
