import type { TermWatch } from '../../debugger/state/breakpoints.js';
import { enclosed, showWatched, watchedValue } from '../../debugger/state/watched-term.js';
import type { Configuration } from '../../machine/configuration.js';
import { dim, line, toned } from '../drawing/text.js';
import type { PaneRow, Scene } from '../scene.js';
import { field } from './phrases.js';

/** The store's row for a watched term: `TERM = VALUE`. */
export function watchedTermRow(watch: TermWatch, { at, before, style }: Scene): PaneRow {
  const textAt = (configuration: Configuration): string => {
    const value = watchedValue(watch, configuration);
    return 'missing' in value ? value.missing : showWatched(value, configuration, style);
  };
  const old = textAt(before);
  const now = textAt(at);
  const isMissing = 'missing' in watchedValue(watch, at);
  const value = isMissing ? dim(`: ${now}`) : line(' = ', toned(old !== now && 'changed', now));
  return {
    text: line(isMissing ? watch.text : enclosed(watch.text), value),
    notes: watch.isOff ? [dim('○ off'), dim('○')] : [toned('bad', '● watched'), toned('bad', '●')],
    trigger: watch,
    details: () => [field('watch', watch.text), field('value', now)],
  };
}
