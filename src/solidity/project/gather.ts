import { isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { type Diagnostic, error, refuse } from '../../core/diagnostic.js';
import { limits, showCount } from '../../core/limits.js';
import { importedSource, type Source, type Span } from '../../core/source.js';
import { FileError } from '../../files/file-error.js';
import { realPath } from '../../files/project.js';
import { readTextFile } from '../../files/read.js';
import { directivesOf } from './directives.js';
import { applyPragmas } from './pragmas.js';
import { isRelative, Resolver } from './resolver.js';
import type { Settings } from './settings.js';

/** A file and all that it imports. */
export interface Gathered {
  /** By the compiler's name for each. The file itself comes first. */
  readonly sources: ReadonlyMap<string, Source>;
  /** Their texts for the compiler, with every byte in its place. */
  readonly units: ReadonlyMap<string, string>;
  /** One for each import, which sends the compiler to the file that we found. So two spellings are one source. */
  readonly remappings: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Throws an `InputError` past the limit on size. */
export function gather(main: Source, settings: Settings): Gathered {
  const resolver = new Resolver(settings);
  const nameOf = (path: string): string => (isAbsolute(main.name) ? path : relative('', path));
  const sources = new Map([[unitName(main.name), main]]);
  const units = new Map<string, string>();
  const remappings: string[] = [];
  const diagnostics: Diagnostic[] = [];
  let bytes = countBytes(0, main, { source: main, start: 0, end: 0 });
  // A loop over a map also visits what is added on the way.
  for (const [unit, source] of sources) {
    const directives = directivesOf(source);
    const { text, diagnostics: ofPragmas } = applyPragmas(source, directives);
    units.set(unit, text);
    diagnostics.push(...ofPragmas.filter(({ message }) => !diagnostics.some((said) => said.message === message)));
    for (const { path, span } of directives.imports) {
      const found = resolver.find(path, resolve(source.name));
      if (found === undefined) {
        const expected = resolver.expected(path, resolve(source.name));
        diagnostics.push(missingImport(path, expected && nameOf(expected), span));
        continue;
      }
      if (path.includes('=')) refuse('import', span, 'holi cannot import a path that has `=` in it.');
      const target = unitName(found);
      remappings.push(`${unit}:${isRelative(path) ? posix.join(posix.dirname(unit), path) : path}=${target}`);
      if (sources.has(target)) continue;
      const imported = readImport(nameOf(found), span);
      bytes = countBytes(bytes, imported, span);
      sources.set(target, imported);
    }
  }
  return { sources, units, remappings, diagnostics };
}

/** The real path, less the two characters that mean something in a remapping. */
function unitName(path: string): string {
  return realPath(resolve(path)).replaceAll(sep, '/').replace(/[:=%]/g, encodeURIComponent);
}

function countBytes(before: number, { text }: Source, span: Span): number {
  const bytes = before + Buffer.byteLength(text);
  if (bytes <= limits.solidityBytes) return bytes;
  return refuse(
    'limit',
    span,
    `The file and its imports are past the limit of ${showCount(limits.solidityBytes)} bytes.`,
  );
}

function readImport(name: string, span: Span): Source {
  try {
    return importedSource(name, readTextFile(name).text);
  } catch (thrown) {
    if (!(thrown instanceof FileError)) throw thrown;
    return refuse('import', span, `${name}: ${thrown.message}`);
  }
}

function missingImport(path: string, expected: string | undefined, span: Span): Diagnostic {
  const advice = /^\w+:\/\//.test(path)
    ? 'holi downloads nothing: install the package, and import it by its name.'
    : "It is not under the project's root, its remappings, lib or node_modules. Are the dependencies installed?";
  return error('import', span, `\`${path}\` is not found. ${expected ? `There is no file ${expected}.` : advice}`);
}
