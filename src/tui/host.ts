import type { MouseSwitch } from '../debugger/actions/commands.js';
import type { Theme } from './drawing/theme.js';

/** What the debugger needs from whoever runs it. */
export interface Host {
  readonly theme: Theme;
  readonly quit: () => void;
  readonly suspend: () => void;
  /** Lets the user edit a file, starting at a line. Throws a `Refusal` if the editor cannot start, or fails. */
  readonly edit: (path: string, line: number) => Promise<void>;
  readonly mouse: MouseSwitch;
  /** Milliseconds between the moves of automatic play. */
  readonly pause: number;
}
