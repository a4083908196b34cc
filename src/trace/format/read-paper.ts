import { InputError, refuse } from '../../core/diagnostic.js';
import { makeSource, part, type Source, type Span, textOf } from '../../core/source.js';
import { type WrittenMove, writtenLabels } from '../../front-end/written.js';
import { anyOf, linesOf, onlyThese, trimmed } from './lines.js';
import { isSetting, pin, readLine, type TraceDraft } from './read-notation.js';

// The paper's notation: `call⟨withdraw,x₁⟩ · call⟨send,x₁⟩`, as it is typed, or copied from the PDF or its LaTeX.

const bracketedMove = /(?<![\w'#@])(?:call|ret)\s*[⟨〈<(]\s*[\w'#@]+\s*[,⟩〉>]/;
const dot = /[·⋅∙•]/;
const moveStart = /(?<![\w'#@])(?:call|ret)(?:\s*[⟨〈<(]\s*[\w'#@]+\s*[,⟩〉>]|\s+[\w'#@]+\s*\()/;

/** The text with plain letters and digits for the paper's italics and subscripts, and signs for LaTeX's commands. */
export function withoutTypesetting({ name, text }: Source): Source {
  const plain = text
    .normalize('NFKC')
    .replace(/_\{(\d+)\}/g, '_$1')
    .replace(/\\pair\{([^{}]*)\}/g, '⟨$1⟩')
    .replace(/\\langle/g, '⟨')
    .replace(/\\rangle/g, '⟩')
    .replace(/\\cdot(?!s)/g, '·')
    .replace(/\\\\(?:\[.*?\])?|\\q?quad|\$|(?<!&)&(?!&)/g, ' ');
  return makeSource(name, plain);
}

export function isPaper(line: Span): boolean {
  const text = textOf(line);
  return bracketedMove.test(text) || (dot.test(text) && moveStart.test(text));
}

/** Reads one run of moves. Sentences may stand before and after it, and may give its symbols values. */
export function readPaper(draft: TraceDraft): void {
  const { lines } = linesOf(draft.source);
  const settings = new Set(lines.filter((line) => isSetting(line) && !isSentence(line)));
  for (const line of settings) readLine(line, draft);
  const text = onlyThese(lines.filter((line) => !settings.has(line)));
  const whole = { source: draft.source, start: 0, end: text.length };
  const first = Math.max(0, text.search(moveStart));
  const moves: WrittenMove[] = [];
  let end = first;
  for (let start: number | undefined = first; start !== undefined; start = nextMove(text, end)) {
    end = endOfMove(text, start);
    moves.push(readMove(trimmed(part(whole, start, end)), text.slice(start, end).trimEnd(), draft));
  }
  for (const move of moves) draft.entries.push(move);
  const labels = new Set(moves.flatMap(writtenLabels));
  readProse(part(whole, 0, first), text.slice(0, first), labels, draft);
  readProse(part(whole, end), text.slice(end), labels, draft);
}

/** The paper goes on with "where x₁ is the original call parameter", which is no `where` line. */
function isSentence(line: Span): boolean {
  return /^where\s/.test(textOf(line)) && /\sand\s|\.$|^where\s+[^\s=]+\s+[^\s=]/.test(textOf(line));
}

const gapBeforeMove = new RegExp(`(?:[\\s,;]|\\.(?!\\.)|${dot.source})*(?=${moveStart.source})`, 'y');

function nextMove(text: string, from: number): number | undefined {
  gapBeforeMove.lastIndex = from;
  return gapBeforeMove.test(text) ? gapBeforeMove.lastIndex : undefined;
}

const sharedCells = new RegExp(`\\s+with\\s+[\\w'#@]+\\s*:=.*?(?=${dot.source}|${moveStart.source}|$)`, 'y');

/** After the bracket that closes the move, and what it writes to shared cells. */
function endOfMove(text: string, start: number): number {
  const brackets = /[⟨〈<(]|[⟩〉>)]|[·⋅∙•]|$/g;
  brackets.lastIndex = start;
  let depth = 0;
  for (const { 0: sign, index } of text.matchAll(brackets)) {
    if (sign === '' || dot.test(sign)) return index;
    depth += /[⟨〈<(]/.test(sign) ? 1 : -1;
    if (depth > 0) continue;
    sharedCells.lastIndex = index + 1;
    return sharedCells.test(text) ? sharedCells.lastIndex : index + 1;
  }
  return text.length;
}

/** `call⟨f,1⟩` is read as `call f(1)`, which is as long, so that an error still points into the user's own line. */
function readMove(span: Span, text: string, { notation }: TraceDraft): WrittenMove {
  const usual = text
    .replace(/^(call|ret)(\s*)[⟨〈<(](\s*[\w'#@]+\s*)[⟩〉>]/, '$1$2 $3 ')
    .replace(/^(call|ret)(\s*)[⟨〈<(](\s*[\w'#@]+\s*),/, '$1$2 $3(')
    .replace(/[⟨〈<]/g, '(')
    .replace(/[⟩〉>]/g, ')');
  const { source, start, end } = span;
  const respelled = { ...source, text: source.text.slice(0, start) + usual };
  try {
    return { ...notation.parseMove({ source: respelled, start, end }), span };
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    throw new InputError(thrown.diagnostics.map((each) => ({ ...each, span: { ...each.span, source } })));
  }
}

const strayMove = anyOf(
  // Any word with the paper's brackets.
  /(?<![\w'#@])[\w'#@]+(?:\s*[⟨〈]|<\w+,)/,
  // Anything but an ellipsis after a dot.
  /[^\s.·⋅∙•](?<=[·⋅∙•]\s*.)/,
  /\b(?:call|ret)(?:\s*[<(]|\s+[\w'#@]+\()/,
  /\bassume\s+\S+\s*[<>=!]|\bsteps\s+\d/,
);

/** To pass over a mistyped move, or a second run of moves, would quietly play another trace than was meant. */
function readProse(span: Span, text: string, labels: ReadonlySet<string>, draft: TraceDraft): void {
  const stray = text.search(strayMove);
  if (stray >= 0)
    refuse(
      'bad-trace',
      part(span, stray, stray + 1),
      'Expected a move, such as `call⟨f,1⟩` or `ret⟨f,()⟩`, straight after the one before.',
    );
  for (const found of text.matchAll(/(?<![\w'#@])(\w+)\s*=\s*([-−–]?)([0-9]+)/g)) {
    const [all, name = '', minus, digits = ''] = found;
    const value = BigInt(minus ? `-${digits}` : digits);
    if (labels.has(name))
      pin(name, { kind: 'int', value, span: part(span, found.index, found.index + all.length) }, draft);
  }
}
