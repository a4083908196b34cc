import type { Source } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import { evaluate } from '../../front-end/evaluate.js';
import { freeNamesOf, isPlayedName, requireDeclared } from '../../front-end/expression-names.js';
import { parseTyped, sourceViewOf } from '../../front-end/load.js';
import { variablesAt } from '../../front-end/show.js';
import { vocabularyOf } from '../../front-end/spelling.js';
import { symbolCalled } from '../../front-end/symbol-names.js';
import type { Configuration, Site } from '../../machine/configuration.js';
import { knownAs, nameOf } from '../../machine/knowledge.js';
import { type Cell, isMethod } from '../../machine/value.js';
import { cellsOf } from '../describe/cells.js';
import { nameOfLine } from '../describe/explain.js';
import { describeTrigger } from '../describe/triggers.js';
import { breakableLine, methodNamesOf } from '../state/breakable.js';
import type { LineBreakpoint, MethodBreakpoint, TermWatch, Trigger } from '../state/breakpoints.js';
import { type Action, Refusal, type Session } from '../state/session.js';
import { siteFor } from '../state/watched-term.js';

// The actions that set and remove breakpoints and watches.

/** The first line from `wanted` on at which code runs. Throws a `Refusal` if there is none. */
export function lineToStopAt({ program }: Session, source: Source, wanted: number): number {
  const line = breakableLine(program, source, wanted);
  if (line === undefined) throw new Refusal(`No code runs on line ${wanted} or after it.`);
  return line;
}

export function toggleBreakpoint(source: Source, wanted: number, condition?: string): Action {
  return (session) => {
    const line = session.breakpoints.at(source, wanted)?.line ?? lineToStopAt(session, source, wanted);
    toggle(session, { kind: 'line', source, line, condition }, session.breakpoints.at(source, line));
  };
}

export function toggleMethodBreakpoint(name: string, condition?: string): Action {
  return (session) => {
    const old = session.breakpoints.ofKind('method').find((other) => other.name === name);
    const names = methodNamesOf(session.program);
    const known = knownAs(name, session.current.configuration);
    if (!old && !names.includes(name) && !(known && isMethod(known)))
      throw new Refusal(`There is no method ${name}.${didYouMean(name, names)}`);
    toggle(session, { kind: 'method', name, condition }, old);
  };
}

/** Without a condition, a breakpoint that is there already is removed, or if it is off, switched on. */
function toggle(session: Session, breakpoint: LineBreakpoint | MethodBreakpoint, old: Trigger | undefined): void {
  const { condition } = breakpoint;
  if (old && condition === undefined) {
    if (old.isOff) switchOver(session, old);
    else remove(session, old);
    return;
  }
  if (condition !== undefined) parseTyped(condition, session.program);
  session.breakpoints.set(breakpoint, old);
  const place = breakpoint.kind === 'line' ? nameOfLine(breakpoint) : `entry to ${breakpoint.name}`;
  session.say(`Set a breakpoint on ${place}${condition === undefined ? '' : `, if ${condition}`}.`);
}

export function toggleWatch(cell: Cell): Action {
  return (session) => {
    const { breakpoints, current } = session;
    const name = nameOf(cell, current.configuration);
    const old = breakpoints.watchOn(cell);
    if (old && !old.isOff) {
      breakpoints.remove(old);
      return session.say(`No longer watching ${name}.`);
    }
    breakpoints.set({ kind: 'cell', id: cell.id, name }, old);
    session.say(`Watching ${name}: c stops at its next write, and C at its last.`);
  };
}

/** A bare reference is watched for writes, and any other term for changes. `site` is the selected frame. */
export function toggleWatchOn(text: string, site: Site | undefined): Action {
  return (session, signal) => {
    const { breakpoints, current } = session;
    const squeezed = (term: string): string => term.replace(/\s+/g, '');
    const old = breakpoints.ofKind('term').find((watch) => squeezed(watch.text) === squeezed(text));
    if (old && !old.isOff) {
      breakpoints.remove(old);
      return session.say(`No longer watching ${old.text}.`);
    }
    const cell = old ? undefined : cellCalled(text, current.configuration, site);
    if (cell) return toggleWatch(cell)(session, signal);
    breakpoints.set(old ? { ...old, isOff: false } : termWatch(text, current.configuration, site), old);
    session.say(`Watching ${text}: c stops where it next changes, and C where it last did.`);
  };
}

/** The cell that has this name in the store, or that a variable of this name holds. */
function cellCalled(name: string, at: Configuration, site: Site | undefined): Cell | undefined {
  const cells = new Map(cellsOf(at).map((cell) => [nameOf(cell, at), cell]));
  const held = cells.get(name) ?? variablesAt(site, at).findLast((variable) => variable.name === name)?.value;
  if (held) return held.kind === 'cell' ? held : undefined;
  if (sourceViewOf(at.build.program)) return undefined;
  const isUnknown = !vocabularyOf(at.build.program).variables.has(name) && !symbolCalled(name, at);
  if (isUnknown && /^[\w'#@]+$/.test(name))
    throw new Refusal(`The store has no ${name}.${didYouMean(name, [...cells.keys()])}`);
  return undefined;
}

/** The term may use variables that are not in scope yet. Throws an `InputError` for one that is plainly wrong. */
function termWatch(text: string, at: Configuration, site: Site | undefined): TermWatch {
  const expression = parseTyped(text, at.build.program);
  const vocabulary = vocabularyOf(at.build.program);
  const inScope = new Set(variablesAt(site, at).map(({ name }) => name));
  const isVariable = (name: string): boolean =>
    inScope.has(name) || (vocabulary.variables.has(name) && !vocabulary.globals.has(name));
  const names = freeNamesOf(expression, at.build.program);
  const variables = names.filter(isVariable);
  const globals = names.filter((name) => !isVariable(name) && vocabulary.globals.has(name));
  const watch: TermWatch = { kind: 'term', text, variables, globals, player: site?.term.owner ?? 'P' };
  const home = siteFor(watch, at);
  if (home || variables.length === 0) evaluate(expression, at, home);
  else
    requireDeclared(
      expression,
      at.build.program,
      watch.player,
      (name) => variables.includes(name) || isPlayedName(name, at),
    );
  return watch;
}

export function switchTrigger(trigger: Trigger): Action {
  return (session) => switchOver(session, trigger);
}

export function deleteTrigger(trigger: Trigger): Action {
  return (session) => remove(session, trigger);
}

function switchOver(session: Session, trigger: Trigger): void {
  session.breakpoints.set({ ...trigger, isOff: !trigger.isOff }, trigger);
  session.say(`Switched ${trigger.isOff ? 'on' : 'off'} ${describeTrigger(trigger)}.`);
}

function remove(session: Session, trigger: Trigger): void {
  session.breakpoints.remove(trigger);
  session.say(`Removed ${describeTrigger(trigger)}.`);
}
