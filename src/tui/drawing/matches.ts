import type { Row } from './listing.js';
import { type Piece, plain, type StyledLine, toned } from './text.js';

const typedSigns: Readonly<Record<string, string>> = {
  '<=': '≤',
  '>=': '≥',
  '!=': '≠',
  '&&': '∧',
  '||': '∨',
  '->': '→',
};

/** A query is plain text in either case. A sign that is on no keyboard is found by its usual spelling. */
function spellingsOf(query: string): string[] {
  const text = query.toLowerCase();
  return [...new Set([text, text.replace(/[<>!]=|&&|\|\||->/g, (sign) => typedSigns[sign] ?? sign)])];
}

export function rowMatches({ text, under = [], notes = [] }: Row, query: string): boolean {
  const whole = [text, ...under, ...notes].map(plain).join('\n').toLowerCase();
  return spellingsOf(query).some((spelling) => whole.includes(spelling));
}

export function withMatchesMarked<Item extends Row>(row: Item, query: string): Item {
  const mark = (text: StyledLine): StyledLine => marked(text, query);
  return { ...row, text: mark(row.text), under: row.under?.map(mark), notes: row.notes?.map(mark) };
}

function marked(pieces: StyledLine, query: string): StyledLine {
  const inMatch = matchedOffsets(plain(pieces).toLowerCase(), query);
  if (inMatch.size === 0) return pieces;
  const parts: Piece[] = [];
  let offset = 0;
  for (const piece of pieces) {
    for (let start = 0, end = 1; end <= piece.text.length; end++) {
      const isMatch = inMatch.has(offset + start);
      if (end < piece.text.length && inMatch.has(offset + end) === isMatch) continue;
      parts.push(...toned(isMatch && 'found', [{ ...piece, text: piece.text.slice(start, end) }]));
      start = end;
    }
    offset += piece.text.length;
  }
  return parts;
}

function matchedOffsets(text: string, query: string): Set<number> {
  const offsets = new Set<number>();
  for (const spelling of spellingsOf(query).filter(Boolean)) {
    for (let at = text.indexOf(spelling); at >= 0; at = text.indexOf(spelling, at + spelling.length)) {
      for (let inside = 0; inside < spelling.length; inside++) offsets.add(at + inside);
    }
  }
  return offsets;
}
