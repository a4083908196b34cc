import { makeSource, wholeOf } from '../core/source.js';
import { printable } from '../core/text.js';
import { isSetting } from '../trace/format/read-notation.js';
import { phrasesOf } from '../why/words.js';

const label = 'Why: ';
/** With the label and a report's indentation, a line fits in 80 columns. */
const width = 72;

/** The explanation of a failure as `check`, `prove`, `replay` and `run` print it, with a blank line after it. */
export function showWhy(why: readonly string[] | undefined): string[] {
  if (!why) return [];
  const lines = why.map(printable).flatMap(wrapped).map(unlikeSetting);
  return [...lines.map((line, at) => (at === 0 ? label : '').padEnd(label.length) + line), ''];
}

/** A line that goes on is indented like its start. */
function wrapped(text: string): string[] {
  const indent = text.slice(0, text.length - text.trimStart().length);
  const lines: string[] = [];
  for (const phrase of phrasesOf(text.trimStart())) {
    const longer = `${lines.at(-1)} ${phrase}`;
    if (lines.length > 0 && longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(indent + phrase);
  }
  return lines;
}

/** A whole report can be pasted as a trace, where a line about a variable named `bounds` must not set them. */
function unlikeSetting(line: string): string {
  return isSetting(wholeOf(makeSource('', line.trimStart()))) ? line.replace(/\w+/, '`$&`') : line;
}
