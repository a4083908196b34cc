import { sameType, type Type } from '../../src/core/type.js';

/** An atom that is in scope, with its type. */
export interface Known {
  readonly text: string;
  readonly type: Type;
  /** A global reference, which is read and written but never passed around. */
  readonly isGlobal?: boolean;
}

export type Scope = readonly Known[];

/** The scope with a name and all that can be reached from it by `fst`, `snd` and `!`. */
export function including(scope: Scope, known: Known): Scope {
  const { text, type } = known;
  const parts: Known[] = [];
  if (type.kind === 'pair') parts.push({ text: `(fst ${text})`, type: type.left });
  if (type.kind === 'pair') parts.push({ text: `(snd ${text})`, type: type.right });
  if (type.kind === 'ref')
    parts.push({ text: type.content.kind === 'int' ? `!${text}` : `(!${text})`, type: type.content });
  return parts.reduce(including, [...scope, known]);
}

export function ofType(scope: Scope, wanted: Type): Scope {
  return scope.filter(({ type }) => sameType(type, wanted));
}

export function ofKind(scope: Scope, kind: Type['kind']): Scope {
  return scope.filter(({ type }) => type.kind === kind);
}
