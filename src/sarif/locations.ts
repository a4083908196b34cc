import { isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ArtifactLocation, Location, Message } from 'sarif';
import type { Position } from '../core/source.js';

/** What relative addresses start from: the working folder. */
export const rootId = '%SRCROOT%';

/** `main` is the file that the report is about. A flag's text is in no file, so its places are at the top of that one. */
export function locationOf({ file, line, column }: Position, main: string): Location {
  const isInFlag = isFlag(file);
  const region = isInFlag ? { startLine: 1, startColumn: 1 } : { startLine: line, startColumn: column };
  return { physicalLocation: { artifactLocation: artifactOf(isInFlag ? main : (file ?? main)), region } };
}

export function isFlag(file: string | undefined): boolean {
  return file !== undefined && /^--[a-z]+$/.test(file);
}

function artifactOf(file: string): ArtifactLocation {
  const path = relative('', resolve(file));
  const parts = path.split(sep);
  if (isAbsolute(path) || parts[0] === '..') return { uri: pathToFileURL(file).href };
  return { uri: parts.map(encodeURIComponent).join('/'), uriBaseId: rootId };
}

/** In a message `[words](1)` is a link, which a call through an array would otherwise become. */
export function messageOf(text: string): Message {
  return { text: text.replace(/\[([^[\]]*)\]\(/g, '\\[$1\\](') };
}
