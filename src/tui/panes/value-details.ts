import { showPlace } from '../../core/diagnostic.js';
import { lineOf, type Span } from '../../core/source.js';
import { refType } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { capturedBy, showTypeAt, showValue } from '../../front-end/show.js';
import { ownerOf } from '../../machine/configuration.js';
import { isKnown, nameOf } from '../../machine/knowledge.js';
import { type Cell, leaves, type Method, typeOfMethod, type Value } from '../../machine/value.js';
import { sourceLine } from '../drawing/syntax.js';
import { dim, line, type StyledLine, toned } from '../drawing/text.js';
import { type Scene, symbolic } from '../scene.js';
import { itemLines } from './item-rows.js';
import { field } from './phrases.js';

/** A value in full, its number in the model, and each method and cell in it. */
export function valueDetails(label: string, value: Value, scene: Scene): StyledLine[] {
  const { at, style, model } = scene;
  const text = showValue(value, at, symbolic(style));
  const numbers = showValue(value, at, { ...style, model });
  const type = scene.sourceView?.typeOf(value);
  const head = [
    field(label, text),
    ...(type ? [field('type', type)] : []),
    ...(numbers === text ? [] : [field('in model', numbers)]),
  ];
  return [...head, ...itemLines(value, scene), ...namedDetails(value, scene)];
}

export function namedDetails(value: Value, scene: Scene): StyledLine[] {
  return [...new Set(leaves(value))].flatMap((leaf) => {
    switch (leaf.kind) {
      case 'int':
      case 'unit':
        return [];
      case 'cell':
        return [[], ...cellDetails(leaf, scene)];
      case 'closure':
      case 'abstract':
        return [[], ...methodDetails(leaf, scene)];
      default:
        return unreachable(leaf);
    }
  });
}

export function cellDetails(cell: Cell, { at, style }: Scene): StyledLine[] {
  const content = at.store.get(cell.address);
  const isShared = isKnown(cell, at.known, at.build);
  return [
    line(toned('strong', nameOf(cell, at)), dim(` : ${showTypeAt(refType(cell.content), at)}`)),
    ...(content ? [field('holds', showValue(content, at, style))] : []),
    field('shared', isShared ? 'yes: O knows this cell, and may write to it at each of its moves' : 'no'),
  ];
}

export function methodDetails(method: Method, { at, style, sourceView }: Scene): StyledLine[] {
  const routine = sourceView?.routine(method);
  if (routine) {
    const place = method.kind === 'closure' ? at.build.program.origins.span(method.lambda) : undefined;
    return [toned('strong', routine.signature), ...(place ? quoted('source', place) : [])];
  }
  const owner = ownerOf(method);
  const known = isKnown(method, at.known, at.build) ? 'knows' : 'does not know';
  const head = [
    line(toned('strong', nameOf(method, at)), dim(` : ${showTypeAt(typeOfMethod(method), at)}`)),
    field('owner', owner === 'O' ? `O, the client. P ${known} it.` : `P, the library. O ${known} it.`),
  ];
  if (method.kind === 'abstract') return [...head, field('source', 'none: it may do anything that a client can')];
  const captured = capturedBy(method, at).map(({ name, value }) => `${name} = ${showValue(value, at, style)}`);
  return [
    ...head,
    field('captured', captured.join(', ') || 'nothing'),
    ...quoted('source', at.build.program.origins.span(method.lambda)),
  ];
}

const mostQuoted = 200;

/** A place, and its lines. */
export function quoted(label: string, span: Span, mark?: Span): StyledLine[] {
  const first = lineOf(span.source, span.start);
  const count = lineOf(span.source, span.end) - first + 1;
  const lines = Array.from({ length: Math.min(count, mostQuoted) }, (_, at) =>
    line(dim(String(first + at).padStart(6), '  '), sourceLine(span.source, first + at, mark, 'marked')),
  );
  return [field(label, showPlace(span)), ...lines, ...(count > mostQuoted ? [dim('     …')] : [])];
}
