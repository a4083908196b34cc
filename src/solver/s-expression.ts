export type SExpression = string | readonly SExpression[];

/** Reads Z3's replies. */
export function parseSExpressions(text: string): readonly SExpression[] {
  const open: SExpression[][] = [];
  let current: SExpression[] = [];
  for (const [word] of text.matchAll(/[()]|"[^"]*"|\|[^|]*\||;.*|[^\s()]+/g)) {
    if (word === '(') {
      open.push(current);
      current = [];
    } else if (word === ')') {
      const list = current;
      current = open.pop() ?? [];
      current.push(list);
    } else if (!word.startsWith(';')) current.push(word);
  }
  return current;
}

export function numberOf(expression: SExpression | undefined): bigint | undefined {
  if (typeof expression === 'string') return /^[0-9]+$/.test(expression) ? BigInt(expression) : undefined;
  const magnitude = expression?.length === 2 && expression[0] === '-' ? numberOf(expression[1]) : undefined;
  return magnitude === undefined ? undefined : -magnitude;
}
