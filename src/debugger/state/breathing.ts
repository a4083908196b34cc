import { setImmediate } from 'node:timers/promises';

const millisecondsBetweenBreaths = 10;

/** Gives a function to await in a long loop, so that keys are still read. Mostly it gives nothing to wait for. */
export function breathing(): () => Promise<void> | undefined {
  let last = performance.now();
  return () => {
    if (performance.now() - last < millisecondsBetweenBreaths) return undefined;
    last = performance.now();
    return setImmediate();
  };
}

/** The first item that passes the test, found while keys are still read. Undefined too if the signal comes first. */
export async function findPatiently<Item>(
  items: Iterable<Item>,
  test: (item: Item) => boolean,
  signal: AbortSignal,
): Promise<Item | undefined> {
  const breathe = breathing();
  for (const item of items) {
    if (test(item)) return item;
    // An `await` for each of a million items would take longer than the items do.
    const breath = breathe();
    if (!breath) continue;
    await breath;
    if (signal.aborted) break;
  }
  return undefined;
}
