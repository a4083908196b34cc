import { boolType, fitsBool, type Type } from '../core/type.js';
import type { Move } from './configuration.js';
import { partsAtBool, typeOfMethod, type Value } from './value.js';

// A `bool` is an `int` for which O plays only 0 or 1. In an open game symval sees to that. A linked client is code,
// and can compute any number.

/** Why a move that a linked client has made is none of O's, if it is none. */
export function wrongBoolIn({ kind, method, value, store }: Move): string | undefined {
  const { parameter, result } = typeOfMethod(method);
  const played: (readonly [Value, Type])[] = store.map(([cell, content]) => [content, cell.content]);
  played.push([value, kind === 'call' ? parameter : result]);
  const wrong = played
    .flatMap(([whole, type]) => partsAtBool(whole, type))
    .find(({ constant }) => !fitsBool(constant, boolType));
  return wrong && `a client plays only 0 or 1 for a \`bool\`, but this gives ${wrong.constant}`;
}
