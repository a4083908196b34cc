import type { Action } from '../../debugger/state/session.js';
import type { ViewAction } from '../state/reducer.js';

/** What a key asks for, as data. The controller carries it out. */
export type Effect =
  | { readonly kind: 'change'; readonly action: ViewAction }
  | { readonly kind: 'run'; readonly action: Action }
  /** The selected choice is the session's, since its actions play it. */
  | { readonly kind: 'pick'; readonly choice: number | undefined }
  | { readonly kind: 'say'; readonly text: string }
  /** Says why the key cannot act. */
  | { readonly kind: 'refuse'; readonly reason: string }
  /** Stops the action that is under way. */
  | { readonly kind: 'stop' }
  | { readonly kind: 'quit' }
  | { readonly kind: 'suspend' };

export function change(...actions: readonly ViewAction[]): Effect[] {
  return actions.map((action) => ({ kind: 'change', action }));
}

export function run(action: Action): Effect[] {
  return [{ kind: 'run', action }];
}

export function say(text: string): Effect[] {
  return [{ kind: 'say', text }];
}

export function refuse(reason: string): Effect[] {
  return [{ kind: 'refuse', reason }];
}
