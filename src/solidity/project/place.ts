/** Bytes of one source, as the compiler counts them. */
export interface Place {
  readonly id: number;
  readonly start: number;
  readonly end: number;
}

/** `src` is `START:LENGTH:SOURCE`, as a node of the tree and a source map have it. */
export function placeOf({ src }: { readonly src: string }): Place {
  const [start = 0, length = 0, id = -1] = src.split(':').map(Number);
  return { id, start, end: start + length };
}

export function srcOf({ id, start, end }: Place): string {
  return `${start}:${end - start}:${id}`;
}
