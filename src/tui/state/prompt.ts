import { unreachable } from '../../core/unreachable.js';
import { type Completions, sharedRest } from '../../debugger/actions/completion.js';
import type { Action } from '../../debugger/state/session.js';
import { dim, type StyledLine } from '../drawing/text.js';
import type { Key } from '../terminal/events.js';
import { draftOf, edit, insert, type PromptDraft, textOf } from './draft.js';

export type HistoryName = 'commands' | 'values' | 'searches';

/** What a prompt asks for. */
export interface PromptRequest {
  readonly label: StyledLine;
  readonly complete: (text: string) => Completions;
  /** Shown above the line as it is typed. */
  readonly advise: (text: string) => StyledLine;
  /** Giving undefined keeps the prompt open, so that the text can be put right. A search has none: it is the view's alone. */
  readonly accept?: (text: string) => Action | undefined;
  /** For one question of several: the next, if the text will do. */
  readonly next?: (text: string) => PromptRequest | undefined;
  readonly history: HistoryName;
}

/** An open prompt. */
export interface Prompt {
  readonly request: PromptRequest;
  readonly draft: PromptDraft;
  /** The completions that the last `tab` could not choose among. */
  readonly offered: readonly string[];
  readonly history: readonly string[];
  /** How far back in the history the draft is from. */
  readonly recalled: number;
  /** What was typed before going back in the history. */
  readonly unsent: string;
}

export type PromptAction =
  { readonly kind: 'key'; readonly key: Key } | { readonly kind: 'paste'; readonly text: string };

const mostOffered = 100;

export function openPrompt(request: PromptRequest, history: readonly string[]): Prompt {
  return { request, draft: draftOf(''), offered: [], history, recalled: 0, unsent: '' };
}

export function isSearch({ request }: Prompt): boolean {
  return request.history === 'searches';
}

export function typedText({ draft }: Prompt): string {
  return textOf(draft).trim();
}

export function adviceOf({ offered, request, draft }: Prompt): StyledLine {
  if (offered.length > 1) return dim(offered.map((word) => word.trim()).join('  '));
  return request.advise(textOf(draft));
}

export function reducePrompt(before: Prompt, action: PromptAction): Prompt {
  const prompt: Prompt = { ...before, offered: [] };
  switch (action.kind) {
    case 'key':
      return afterKey(prompt, action.key);
    case 'paste':
      return { ...prompt, draft: insert(prompt.draft, action.text) };
    default:
      return unreachable(action);
  }
}

function afterKey(prompt: Prompt, key: Key): Prompt {
  if (key === 'tab') return complete(prompt);
  if (key === 'up') return recall(prompt, prompt.recalled + 1);
  if (key === 'down') return recall(prompt, prompt.recalled - 1);
  return { ...prompt, draft: edit(prompt.draft, key) };
}

function complete(prompt: Prompt): Prompt {
  const { request, draft } = prompt;
  const completions = request.complete(draft.before);
  return {
    ...prompt,
    draft: { ...draft, before: draft.before + sharedRest(completions) },
    offered: completions.words.slice(0, mostOffered),
  };
}

function recall(prompt: Prompt, recalled: number): Prompt {
  const { history } = prompt;
  if (recalled < 0 || recalled > history.length) return prompt;
  const unsent = prompt.recalled === 0 ? textOf(prompt.draft) : prompt.unsent;
  return { ...prompt, recalled, unsent, draft: draftOf(history[history.length - recalled] ?? unsent) };
}
