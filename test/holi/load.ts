import { plainDiagnostic } from '../../src/core/diagnostic.js';
import { loadProgram } from '../../src/front-ends.js';

/** A library whose one method has this body. It starts on line 2, at column 1. */
export function method(body, declarations = '') {
  return `${declarations} public f (x:int) :(unit) = {\n${body}\n}`;
}

export function diagnose(text, strict = false) {
  return loadProgram({ library: { name: 'a.holi', text }, strict }).diagnostics.map(plainDiagnostic);
}

/** Each diagnostic as `code line:column`. */
export function places(text, strict = false) {
  return diagnose(text, strict).map(({ code, line, column }) => `${code} ${line}:${column}`);
}
