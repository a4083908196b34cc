import { refuse } from '../../core/diagnostic.js';
import type { Span } from '../../core/source.js';
import { textOf } from '../../core/source.js';
import { onlyThese, trimmed } from './lines.js';
import type { TraceDraft } from './read-notation.js';

// HOLiK's line: `T ==K ( call withdraw _1 ~> call send _1 ~> ret send () )`, which its terminal may have wrapped.

export function isHolik(line: Span): boolean {
  return /~>|==K/.test(textOf(line));
}

/** Reads from the first move to the bracket that closes the wrapping. Words before it, such as `trace:`, are skipped. */
export function readHolik(lines: readonly Span[], { source, entries, notation }: TraceDraft): void {
  const text = onlyThese(lines);
  let start = text.search(/(?<![\w'])(?:call|ret)\s+[\w'#@]+(?![\w'#@]|\s*:)/);
  if (start < 0) refuse('bad-trace', lines.find(isHolik) as Span, 'This has no moves.');
  let depth = 0;
  const signs = /~>|[()]|#(?:And|Or)|\bT\s*==K|$/g;
  signs.lastIndex = start;
  for (const { 0: sign, index } of text.matchAll(signs)) {
    if (sign === '(') depth++;
    else if (sign === ')' && depth > 0) depth--;
    else {
      const written = text.slice(start, index);
      const move = { source, start: index - written.trimStart().length, end: start + written.trimEnd().length };
      // K ends a list with a dot.
      if (!/^(\.K?)?$/.test(written.trim())) entries.push(notation.parseMove(trimmed(move)));
      if (sign !== '~>') return;
      start = index + sign.length;
    }
  }
}
