import type { Theme } from './drawing/theme.js';

/** What the debugger needs from whoever runs it. */
export interface Host {
  readonly theme: Theme;
  readonly quit: () => void;
  readonly suspend: () => void;
  /** Milliseconds between the moves of automatic play. */
  readonly pause: number;
}
