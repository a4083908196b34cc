import { refuse } from '../../core/diagnostic.js';
import { lineStart, makeSource, type Source } from '../../core/source.js';
import { anyOf } from './lines.js';

// A trace inside a message or a bug report: quoted with `> `, or between fences, with prose around it.

interface MessageLine {
  readonly number: number;
  /** With blanks for the marks of quotation, so that columns stay as they are. */
  readonly text: string;
}

interface Block {
  readonly isFenced: boolean;
  readonly lines: MessageLine[];
}

const quotationMarks = /^(?:\s*>)+/;
const fence = /^\s*(?:`{3,}|~{3,})[^`~]*$/;

/** Lines that could be nothing but a trace's. A sentence, too, may start with "call" or "where". */
const plainMove = /^\s*(?:call|ret|throw|revert)\s+[\w'#@]+\s*(?:\(.*\)\s*|[-\w#@]+\s*)?(?:with\s.*:=.*)?(?:\/\/.*)?$/;
const settings = anyOf(
  /holi-trace\s+\S+/,
  /(?:bounds|steps|invariant)(?:\s+\d+)+/,
  /sides(?:\s+(?:yes|no))+/,
  /where\s+\w+\s*=\s*-?\w+(?:\s*,\s*\w+\s*=\s*-?\w+)*/,
);
const setting = new RegExp(`^\\s*(?:${settings.source})\\s*(?://.*)?$`);
const jsonField = /"(?:moves|kind)"\s*:/;
/** A printed move, HOLiK's arrow, or the paper's brackets and dots. */
const otherSpelling = anyOf(
  /^\s*(?:\d+\s+)?[OP]\s+(?:call|ret)\s/,
  /~>/,
  /\b(?:call|ret)\s*(?:[⟨〈<(]|\\pair|\\langle)/,
  /[·⋅∙•]\s*(?:call|ret)\s/,
);

/**
 * The text with all but its quoted or fenced trace blanked out, so that each line keeps its number. Undefined if no
 * such block holds moves. Throws an `InputError` if several do.
 */
export function quotedTrace(source: Source): Source | undefined {
  const lines = source.text.split('\n');
  const [block, second] = blocksOf(lines).filter(holdsMoves);
  if (!block) return undefined;
  if (second) {
    const start = lineStart(source, second.lines[0]?.number ?? 1);
    refuse(
      'bad-trace',
      { source, start, end: start + 1 },
      'This is a second block of moves. Keep only the one to play.',
    );
  }
  const kept = new Map(
    (block.isFenced ? block.lines : withoutProse(block.lines)).map(({ number, text }) => [number, text]),
  );
  // A move or a `where` that stands just outside the block must not be lost without a word.
  const stray = (text: string): string => (plainMove.test(text) || setting.test(text) ? text : '');
  return makeSource(source.name, lines.map((text, at) => kept.get(at + 1) ?? stray(unquoted(text))).join('\n'));
}

function unquoted(text: string): string {
  return text.replace(quotationMarks, (marks) => ' '.repeat(marks.length));
}

function blocksOf(lines: readonly string[]): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  const begin = (isFenced: boolean): Block => {
    const block = { isFenced, lines: [] };
    blocks.push(block);
    return block;
  };
  lines.forEach((raw, at) => {
    const text = unquoted(raw);
    if (fence.test(text)) open = open?.isFenced ? undefined : begin(true);
    else if (open?.isFenced || text !== raw) {
      open ??= begin(false);
      open.lines.push({ number: at + 1, text });
    } else if (text.trim() !== '') open = undefined;
  });
  return blocks;
}

function holdsMoves({ lines }: Block): boolean {
  return lines.some(
    ({ text }) => plainMove.test(text) || jsonField.test(text) || otherSpelling.test(text.normalize('NFKC')),
  );
}

/** A quoted message has its prose quoted too. It is dropped only before and after the moves, never between them. */
function withoutProse(lines: readonly MessageLine[]): readonly MessageLine[] {
  // The readers of the other spellings find their own way through prose.
  if (lines.some(({ text }) => otherSpelling.test(text.normalize('NFKC')))) return lines;
  const belongs = lines.some(({ text }) => jsonField.test(text)) ? mayBeJson : mayBeTrace;
  return lines.slice(lines.findIndex(belongs), lines.findLastIndex(belongs) + 1);
}

function mayBeJson({ text }: MessageLine): boolean {
  return /^\s*(?:[[\]{}]\s*$|\[?\s*\{\s*")/.test(text);
}

/** A mistyped line, such as `retrun send(())`, is kept too, so that it gets its error. */
function mayBeTrace({ text }: MessageLine): boolean {
  return (
    plainMove.test(text) || setting.test(text) || /^\s*(?:\w+\s+[\w'#@]+\(.*[^.:!?\s]\s*$|assume\s.*[<>=])/.test(text)
  );
}
