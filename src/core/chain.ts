/** A list that grows at its end. A longer chain shares all of the shorter one, so a play keeps its history for free. */
export type Chain<T> = { readonly last: T; readonly before: Chain<T>; readonly length: number } | undefined;

export function append<T>(before: Chain<T>, last: T): NonNullable<Chain<T>> {
  return { last, before, length: lengthOf(before) + 1 };
}

export function lengthOf(chain: Chain<unknown>): number {
  return chain?.length ?? 0;
}

/** The items after the first `skip`, the oldest first. */
export function toArray<T>(chain: Chain<T>, skip = 0): T[] {
  const items: T[] = [];
  for (let link = chain; link && link.length > skip; link = link.before) items.push(link.last);
  return items.reverse();
}

export function chainOf<T>(items: readonly T[]): Chain<T> {
  return items.reduce<Chain<T>>((chain, item) => append(chain, item), undefined);
}
