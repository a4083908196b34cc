import { isCharacter, type Key } from '../terminal/events.js';

/** A line that is being typed, split at the cursor. */
export interface PromptDraft {
  readonly before: string;
  readonly after: string;
}

export function draftOf(text: string): PromptDraft {
  return { before: text, after: '' };
}

export function textOf({ before, after }: PromptDraft): string {
  return before + after;
}

/** A draft is one line, so each break or tab becomes a space. A break at the very end was only copied along. */
export function insert({ before, after }: PromptDraft, pasted: string): PromptDraft {
  return {
    before: before + pasted.replace(/(?<![\r\n])[\r\n]+$/, '').replace(/\r\n|[\t-\r\u2028\u2029]/g, ' '),
    after,
  };
}

/** The shell's editing keys. Any other key leaves the draft as it is. */
export function edit(draft: PromptDraft, key: Key): PromptDraft {
  const { before, after } = draft;
  const [, head = '', previous = ''] = before.match(/^(.*)(.)$/su) ?? [];
  const [, next = '', tail = ''] = after.match(/^(.)(.*)$/su) ?? [];
  switch (key) {
    case 'backspace':
      return { before: head, after };
    case 'delete':
    case 'ctrl-d':
      return { before, after: tail };
    case 'left':
    case 'ctrl-b':
      return { before: head, after: previous + after };
    case 'right':
    case 'ctrl-f':
      return { before: before + next, after: tail };
    case 'home':
    case 'ctrl-a':
      return { before: '', after: before + after };
    case 'end':
    case 'ctrl-e':
      return draftOf(before + after);
    case 'ctrl-u':
      return { before: '', after };
    case 'ctrl-k':
      return draftOf(before);
    case 'ctrl-w':
      return { before: before.replace(/\S*\s*$/, ''), after };
    default:
      return isCharacter(key) ? { before: before + key, after } : draft;
  }
}
