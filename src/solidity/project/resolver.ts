import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../core/diagnostic.js';
import { foldersAbove, foldersIn, isFile, isProjectRoot, realPath } from '../../files/project.js';
import { type Remapping, readSettings, type Settings } from './settings.js';

/** How far dependencies of dependencies are searched. */
const deepest = 4;

/** Finds the file that an import means, as Foundry or Hardhat would. Paths in and out are absolute. */
export class Resolver {
  private readonly known = new Map<string, Settings | undefined>();

  constructor(private readonly project: Settings) {
    this.known.set(project.root, project);
  }

  find(path: string, importer: string): string | undefined {
    for (const candidate of this.candidates(path, importer)) if (isFile(candidate)) return candidate;
    return undefined;
  }

  /** Where the file should have been, if only one place is likely. */
  expected(path: string, importer: string): string | undefined {
    return isRelative(path) ? resolve(dirname(importer), path) : remapped(this.project.remappings, path, importer)[0];
  }

  private *candidates(path: string, importer: string): Generator<string> {
    // A package manager may link to a package, whose own dependencies then lie beside the real one.
    const folders = [...new Set([importer, realPath(importer)].map((each) => dirname(each)))];
    if (isRelative(path)) return yield* folders.map((folder) => resolve(folder, path));
    const above = folders.flatMap(foldersAbove);
    yield* remapped(this.project.remappings, path, importer);
    yield resolve(this.project.root, path);
    yield* above.map((folder) => join(folder, 'node_modules', path));
    yield* this.inDependencies(this.project, path);
    // The importer may be in a dependency with settings of its own, or the project inside another.
    for (const other of above.filter(isProjectRoot).flatMap((root) => this.settingsAt(root) ?? [])) {
      yield* remapped(other.remappings, path, importer);
      yield resolve(other.root, path);
      yield* this.inDependencies(other, path);
    }
    yield* above.map((folder) => join(folder, path));
  }

  /** The remappings that forge makes by itself: a dependency's name, and those that it declares. The nearest come first. */
  private *inDependencies(project: Settings, path: string): Generator<string> {
    const [name, ...rest] = path.split('/');
    let level = [project];
    for (let depth = 0; depth < deepest; depth++) {
      const libs = level.flatMap((each) => each.libs);
      const folders = libs.filter((lib) => basename(lib) !== 'node_modules').flatMap(foldersIn);
      for (const folder of folders.filter((each) => basename(each) === name)) {
        yield* ['src', 'contracts', ''].map((inner) => join(folder, inner, ...rest));
      }
      yield* libs.map((lib) => join(lib, path));
      level = folders.flatMap((folder) => this.settingsAt(folder) ?? []);
      for (const { remappings, root } of level) yield* remapped(remappings, path, root);
    }
  }

  /** Broken settings in somebody else's project matter only if an import is then missing, which is reported. */
  private settingsAt(root: string): Settings | undefined {
    if (!this.known.has(root)) {
      try {
        this.known.set(root, readSettings(root));
      } catch (thrown) {
        if (!(thrown instanceof InputError)) throw thrown;
        this.known.set(root, undefined);
      }
    }
    return this.known.get(root);
  }
}

export function isRelative(path: string): boolean {
  return /^\.\.?(\/|$)/.test(path);
}

/** The longest context wins, and then the longest prefix. */
function remapped(remappings: readonly Remapping[], path: string, importer: string): string[] {
  return remappings
    .filter(({ context, prefix }) => importer.startsWith(context) && path.startsWith(prefix))
    .sort((a, b) => b.context.length - a.context.length || b.prefix.length - a.prefix.length)
    .slice(0, 1)
    .flatMap(({ prefix, target }) => [join(target, path.slice(prefix.length)), target + path.slice(prefix.length)]);
}
