import type { Source } from '../core/source.js';
import type { FrontEnd, Highlight } from './front-end.js';

const languages = new WeakMap<Source, FrontEnd>();
const found = new WeakMap<Source, readonly Highlight[]>();

/** Says which language a text is in. The files of a program that was loaded have been told already. */
export function highlightWith(frontEnd: FrontEnd, source: Source): void {
  languages.set(source, frontEnd);
}

/** The parts of a text to colour. They are looked for only when the text is first drawn. */
export function highlightsOf(source: Source): readonly Highlight[] {
  const highlights = found.get(source) ?? languages.get(source)?.highlight(source) ?? [];
  found.set(source, highlights);
  return highlights;
}
