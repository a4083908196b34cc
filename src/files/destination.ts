import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';

const mostLinks = 40;

/** Where a write to this path would land, through every link, even if the file or some of its folders are yet to be made. */
export function destinationOf(path: string, linksFollowed = 0): string {
  if (linksFollowed > mostLinks) throw new Error('its links form a loop');
  try {
    return realpathSync.native(path);
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ENOENT' || dirname(path) === path) throw thrown;
  }
  const folder = destinationOf(dirname(path), linksFollowed);
  const place = join(folder, basename(path));
  if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return place;
  const target = readlinkSync(place);
  // `join` would cancel a `..` against the name before it, which may be a link.
  return destinationOf(isAbsolute(target) ? target : folder + sep + target, linksFollowed + 1);
}

/** Whether two paths name one file, by any spelling, link or hard link. */
export function isSameFile(one: string, other: string): boolean {
  const identity = identityOf(one);
  return identity !== undefined && identity === identityOf(other);
}

function identityOf(path: string): string | undefined {
  try {
    const destination = destinationOf(path);
    const stats = statSync(destination, { bigint: true, throwIfNoEntry: false });
    // Some file systems give every file the number 0.
    return stats?.ino ? `${stats.dev}:${stats.ino}` : destination;
  } catch {
    return undefined;
  }
}
