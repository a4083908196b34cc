import { explainRule } from '../../debugger/describe/explain.js';
import { clip, dim, type Line, line, toned, wrap } from '../drawing/text.js';
import { spell, type Theme } from '../drawing/theme.js';
import type { Prompt } from '../prompts.js';
import type { Scene } from '../scene.js';

/** What the last key did or why it could not, and else what the last rule did. */
export function statusText({ session, style }: Scene, prompt: Prompt | undefined, isSlow: boolean): Line {
  const { message, activity, question, current } = session;
  if (prompt) return prompt.advice;
  if (question) return toned('doubt', question.text);
  if (activity === 'searching') return toned('accent', 'Searching for a failure…');
  if (isSlow) return toned('accent', 'Working…');
  if (message) return message.kind === 'refusal' ? toned('bad', '✗ ', message.text) : toned('accent', message.text);
  return line(current.rule && toned('strong', current.rule, '  '), explainRule(current, style));
}

/** The text in at most `most` lines, and whether that cut it. */
export function statusLines(text: Line, width: number, most: number, theme: Theme): [lines: Line[], isCut: boolean] {
  const start = clip(spell(text, theme), width * (most + 1));
  const lines = wrap(start, width - 2).map((one) => line(' ', one));
  if (lines.length <= most) return [lines, false];
  const more = ' i shows all';
  const last = clip(line(lines[most - 1], ' '.repeat(width)), width - more.length - 1);
  return [[...lines.slice(0, most - 1), line(last, dim(more))], true];
}
