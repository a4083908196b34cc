import { showValue } from '../front-end/show.js';
import type { Configuration } from '../machine/configuration.js';
import type { Cause } from './causes.js';
import { causesIn } from './inquiry.js';
import { storyOf, tell } from './story.js';
import { historyOf } from './watch.js';
import { Words } from './words.js';

const mostOperands = 4;
const mostBehind = 3;

/**
 * Why a concrete run fails at `end`, as reports give it: a line for each operand, its own causes indented under it, and
 * then how the order of calls led there, if it did. Undefined if there is nothing to say.
 */
export function explainFailure(end: Configuration): string[] | undefined {
  const history = historyOf(end);
  if (!history?.failure) return undefined;
  const words = new Words(history, {});
  const lines = firstOf(causesIn(words).ofUse(history.failure), mostOperands, (cause) => [
    showCause(cause, words),
    ...firstOf(cause.behind(), mostBehind, (each) => [showCause(each, words)]).map((line) => `  ${line}`),
  ]);
  const story = storyOf(history, new Map());
  if (story) lines.push(tell(story, words));
  return lines.length > 0 ? lines : undefined;
}

/** What a failing assertion read, for a language whose own terms do not tell: the parts of the state, and all else. */
export function operandsOfFailure(end: Configuration): Record<'references' | 'variables', Record<string, string>> {
  const history = historyOf(end);
  const causes = history?.failure ? causesIn(new Words(history, {})).ofUse(history.failure) : [];
  const valuesOf = (inState: boolean): Record<string, string> =>
    Object.fromEntries(
      causes.flatMap(({ name, value, isState = false }) =>
        value && isState === inState ? [[name, showValue(value, end)]] : [],
      ),
    );
  return { references: valuesOf(true), variables: valuesOf(false) };
}

function firstOf(causes: readonly Cause[], most: number, show: (cause: Cause) => string[]): string[] {
  const lines = causes.slice(0, most).flatMap(show);
  return causes.length > most ? [...lines, `and ${causes.length - most} more`] : lines;
}

function showCause({ name, value, origin }: Cause, words: Words): string {
  return `${name}${value ? ` = ${words.value(value)}` : ''}, ${origin}`;
}
