import type { Model } from '../arithmetic/model.js';
import { unreachable } from '../core/unreachable.js';
import { inNumbers } from '../machine/map-integers.js';
import type { Value } from '../machine/value.js';
import { isMethod, sameValue } from '../machine/value.js';
import type { Agree, History } from './history.js';
import { type Access, type Callout, type CellWrite, type ClientCall, contentAt } from './history.js';
import { type Outlived, outlivedBy } from './outlived.js';
import type { LateWrite } from './pending-write.js';
import type { Staleness } from './stale.js';
import { type Change, type Overtaken, stalenessOf, type Unfinished } from './stale.js';
import type { Words } from './words.js';

const mostChanges = 3;

/** How the order of the client's calls led to a failure. */
export type Story = Staleness | Outlived;

/** Undefined if the run shows no such thing. `model` has the numbers for which it fails. */
export function storyOf(history: History, model: Model): Story | undefined {
  const { failure } = history;
  const numbersAt = (access: Access): Value => inNumbers(contentAt(access), model);
  const agree: Agree = (one, other) => sameValue(numbersAt(one), numbersAt(other));
  return failure && (stalenessOf(history, failure, agree) ?? outlivedBy(history, failure, agree));
}

export function tell(story: Story, words: Words): string {
  switch (story.kind) {
    case 'overtaken':
      return tellOvertaken(story, words);
    case 'unfinished':
      return tellUnfinished(story, words);
    case 'outlived':
      return tellOutlived(story, words);
    default:
      return unreachable(story);
  }
}

function tellOvertaken({ callout, known, isChecked, changes, late, gate }: Overtaken, words: Words): string {
  const opening = tellCallout(callout, [tellAccess(known, isChecked, words)], words);
  const inner = changes[0].after.at.visit;
  const told = changes.filter(({ after }) => after.at.visit === inner).slice(0, mostChanges);
  const changed = told.map((change) => tellChange(change, words));
  const last = tellVisit(inner, callout, words);
  const changer = told.every(isByOneVisit) ? last : `several calls, ending with ${last},`;
  const sentences = [
    opening,
    `Meanwhile ${changer} changed ${listed(changed)}, so ${isChecked ? 'the check' : `the earlier ${words.cell(known.address)}`} was stale.`,
  ];
  if (late) {
    sentences.push(
      `${tellLateWrite(late, words)} came too late, after ${words.method(callout.method, callout.at.term)} returned.`,
    );
  } else if (gate) {
    const reset = `${words.place(gate.write.at.term)} had already set ${words.cell(gate.address)} to ${words.held(gate)}`;
    sentences.push(`It passed the check at ${words.place(gate.at.term)}, since ${reset}.`);
  }
  return sentences.join(' ');
}

function isByOneVisit({ before, after }: Change): boolean {
  for (let write: CellWrite | undefined = after; write && write !== before; write = write.previous) {
    if (write.at.visit !== after.at.visit && write.how !== 'chosen') return false;
  }
  return true;
}

function tellUnfinished({ callout, known, done, read, isChecked, late, hasRun }: Unfinished, words: Words): string {
  const deeds = [known, done]
    .filter((access) => access !== undefined)
    .sort((a, b) => a.at.step - b.at.step)
    .map((access) => tellAccess(access, isChecked && access.at.term === read.at.term, words));
  const callee = words.method(callout.method, callout.at.term);
  const timing = hasRun
    ? `came too late, after ${callee} returned`
    : `comes too late: it still waits for ${callee} to return`;
  return [
    tellCallout(callout, deeds, words),
    `Meanwhile ${tellVisit(read.at.visit, callout, words)} ${tellAccess(read, isChecked, words)}, which was stale.`,
    `${tellLateWrite(late, words)} ${timing}.`,
  ].join(' ');
}

function tellOutlived({ visit, handed, before, after }: Outlived, words: Words): string {
  const cell = words.cell(after.address);
  return [
    `The client was handed ${words.method(visit.method)} in move ${handed}, while ${cell} was ${words.held(before)}.`,
    `It made the call in move ${visit.move}, after ${words.place(after.at.term)} had set ${cell} to ${words.held(after)}.`,
  ].join(' ');
}

function tellCallout({ method, at }: Callout, deeds: readonly string[], words: Words): string {
  const outer = at.visit ? `${words.method(at.visit.method)} (move ${at.visit.move})` : 'The library';
  const call = `called ${words.method(method, at.term)} at ${words.place(at.term)}`;
  return `${outer} ${listed(deeds)}, then ${call}, which let the client re-enter.`;
}

function tellVisit(visit: ClientCall | undefined, { at }: Callout, words: Words): string {
  if (!visit) return 'the client';
  const isAgain = visit.method.id === at.visit?.method.id;
  return `${isAgain ? 'another ' : ''}${words.method(visit.method)} (move ${visit.move})`;
}

// A method's name says nothing of what it does, so a cell that holds one is mentioned without its value.

function tellAccess(access: Access, isChecked: boolean, words: Words): string {
  const cell = words.cell(access.address);
  const value = isMethod(contentAt(access)) ? undefined : words.held(access);
  const place = words.place(access.at.term);
  if (access.kind === 'write') return `set ${cell}${value ? ` to ${value}` : ''} at ${place}`;
  return `${isChecked ? 'checked' : 'read'} ${cell}${value ? ` = ${value}` : ''} at ${place}`;
}

function tellChange({ before, after }: Change, words: Words): string {
  const values = isMethod(contentAt(after)) ? '' : ` ${words.held(before)} → ${words.held(after)}`;
  return `${words.cell(after.address)}${values} at ${words.place(after.at.term)}`;
}

function tellLateWrite({ address, term, through }: LateWrite, words: Words): string {
  const place = words.place(term);
  const caller = through ? words.place(through) : place;
  return `The write to ${words.cell(address)} at ${place}${caller === place ? '' : `, called from ${caller},`}`;
}

function listed(parts: readonly string[]): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts.join('');
}
