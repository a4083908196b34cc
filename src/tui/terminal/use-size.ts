import { useStdout } from 'ink';
import { useLayoutEffect, useReducer } from 'react';
import type { Size } from '../drawing/pane.js';

/** The window's size, kept up to date. */
export function useSize(): Size {
  const { stdout } = useStdout();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useLayoutEffect(() => {
    stdout.on('resize', redraw);
    return () => void stdout.off('resize', redraw);
  }, [stdout]);
  return { width: stdout.columns || 80, height: stdout.rows || 24 };
}
