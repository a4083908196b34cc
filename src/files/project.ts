import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

// Where a project of contracts lies. Paths are absolute.

export const hardhatConfigs = ['ts', 'js', 'cjs', 'mjs', 'cts', 'mts'].map((ending) => `hardhat.config.${ending}`);

export function isProjectRoot(folder: string): boolean {
  return ['foundry.toml', 'remappings.txt', ...hardhatConfigs].some((name) => isFile(join(folder, name)));
}

/** The root of the Foundry or Hardhat project that a folder is in, or else of its package or repository. */
export function findProjectRoot(folder: string): string | undefined {
  const above = foldersAbove(folder);
  const isPackage = (each: string): boolean => ['package.json', '.git'].some((name) => existsSync(join(each, name)));
  return above.find(isProjectRoot) ?? above.find(isPackage);
}

/** With no project, the working folder stands for one if it holds this folder. */
export function projectRoot(folder: string): string {
  return findProjectRoot(folder) ?? foldersAbove(folder).find((each) => each === process.cwd()) ?? folder;
}

/** At a project's root, these hold its dependencies, its scripts and what its tools make. */
const notSources = ['lib', 'dependencies', 'script', 'scripts', 'out', 'cache', 'artifacts', 'broadcast'];
const mostFolders = 2000;

/** The folders that may hold the contracts of the Foundry or Hardhat project around a folder, less its tests. */
export function sourceFoldersAround(folder: string): string[] {
  const root = foldersAbove(folder).find(isProjectRoot);
  const found = root === undefined ? [] : [root];
  // A loop over a list also visits what is added on the way.
  for (const each of found) {
    if (found.length > mostFolders) break;
    const isWanted = (name: string): boolean =>
      !/^(\..*|node_modules|tests?)$/.test(name) && !(each === root && notSources.includes(name));
    const entries = orElse(() => readdirSync(each, { withFileTypes: true }), []);
    found.push(
      ...entries.filter((entry) => entry.isDirectory() && isWanted(entry.name)).map(({ name }) => join(each, name)),
    );
  }
  return found.sort();
}

/** The folder itself comes first. */
export function foldersAbove(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAbove(dirname(folder))];
}

export function foldersIn(folder: string): string[] {
  const entries = orElse(() => readdirSync(folder, { withFileTypes: true }), []);
  return entries.flatMap((entry) => (entry.isFile() ? [] : join(folder, entry.name))).sort();
}

export function isFile(path: string): boolean {
  return orElse(() => statSync(path, { throwIfNoEntry: false })?.isFile() === true, false);
}

/** The path through every link. One that names nothing stays as it is. */
export function realPath(path: string): string {
  return orElse(() => realpathSync.native(path), path);
}

function orElse<T>(look: () => T, otherwise: T): T {
  try {
    return look();
  } catch {
    return otherwise;
  }
}
