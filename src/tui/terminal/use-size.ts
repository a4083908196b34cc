import { useStdout } from 'ink';
import { useCallback, useMemo, useSyncExternalStore } from 'react';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A terminal that does not say is taken to be 80 by 24. */
export function sizeOf({ columns, rows }: NodeJS.WriteStream): Size {
  return { width: columns || 80, height: rows || 24 };
}

/** The window's size, kept up to date. */
export function useSize(): Size {
  const { stdout } = useStdout();
  const subscribe = useCallback(
    (listener: () => void) => {
      stdout.on('resize', listener);
      return () => void stdout.off('resize', listener);
    },
    [stdout],
  );
  const width = useSyncExternalStore(subscribe, () => sizeOf(stdout).width);
  const height = useSyncExternalStore(subscribe, () => sizeOf(stdout).height);
  return useMemo(() => ({ width, height }), [width, height]);
}
