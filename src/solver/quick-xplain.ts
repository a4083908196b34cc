export interface SubsetQuestion<Item> {
  /** Whether these items are enough. If some are, then so are those with any more. */
  readonly suffice: (items: readonly Item[]) => boolean;
  /** Which end of the candidates to choose from, where either would do. */
  readonly prefer: 'early' | 'late';
}

/**
 * Junker's QuickXplain: candidates that suffice beside `kept`, none of which can be left out, in their own order.
 * `kept` must not suffice alone, and must with all the candidates.
 *
 * It halves the candidates. With all of the preferred half taken for granted, it finds what is needed of the other
 * half, and then, with only that, what is needed of the preferred half. A half that is not needed costs one question.
 */
export function quickXplain<Item>(
  kept: readonly Item[],
  candidates: readonly Item[],
  question: SubsetQuestion<Item>,
): Item[] {
  if (candidates.length <= 1) return [...candidates];
  const middle = Math.floor(candidates.length / 2);
  const early = candidates.slice(0, middle);
  const late = candidates.slice(middle);
  const prefersEarly = question.prefer === 'early';
  const preferred = prefersEarly ? early : late;
  const other = prefersEarly ? late : early;
  const neededOf = (half: readonly Item[], granted: readonly Item[]): Item[] => {
    const base = [...kept, ...granted];
    if (granted.length > 0 && question.suffice(base)) return [];
    return quickXplain(base, half, question);
  };
  const ofOther = neededOf(other, preferred);
  const ofPreferred = neededOf(preferred, ofOther);
  return prefersEarly ? [...ofPreferred, ...ofOther] : [...ofOther, ...ofPreferred];
}
