import { type Configuration, isCallFrame, type Site } from '../machine/configuration.js';
import { sourceViewOf } from './load.js';

/**
 * Where the source stands while a method runs that the lowering made up, as for a write through a pointer: at the call
 * of it. Undefined in any other code.
 */
export function callOfHelper({ frames, build }: Configuration): Site | undefined {
  const view = sourceViewOf(build.program);
  let site: Site | undefined;
  for (let frame = view && frames; frame; frame = frame.next) {
    if (!isCallFrame(frame)) continue;
    if (view?.routine(frame.method)) break;
    site = frame.site;
  }
  return site;
}
