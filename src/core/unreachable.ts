/** Ends a `switch` that has a case for every kind. When a kind is added, the type checker points to each such place. */
export function unreachable(missed: never): never {
  throw new Error(`there is no case for ${String((missed as { kind?: unknown } | undefined)?.kind ?? missed)}`);
}
