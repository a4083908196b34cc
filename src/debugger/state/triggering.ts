import { InputError } from '../../core/diagnostic.js';
import { conditionOf, currentSite } from '../../front-end/evaluate.js';
import { callOfHelper } from '../../front-end/helper-calls.js';
import { itemOf, showKeys } from '../../front-end/items.js';
import { parseTyped, sourceViewOf } from '../../front-end/load.js';
import { showValue } from '../../front-end/show.js';
import { namedStyle } from '../../front-end/symbol-names.js';
import { keysAndItem } from '../../machine/collections.js';
import { type Configuration, isCallFrame, type Redex, read } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import type { Cell, Method, Value } from '../../machine/value.js';
import { changesBetween, showChanges } from '../describe/changes.js';
import { nameOfLine, showLine } from '../describe/explain.js';
import type { Trigger } from './breakpoints.js';
import { type Breakpoints, isArmed, type LineBreakpoint, type MethodBreakpoint } from './breakpoints.js';
import type { SatCache } from './sat-cache.js';
import { statementAt } from './statements.js';
import type { TreeNode } from './tree.js';
import type { TermChange } from './watched-term.js';
import { changeOf, enclosed, showWatched } from './watched-term.js';

// Whether a step sets off a breakpoint or a watch. Each answer is a sentence for the user.

export interface TriggerContext {
  readonly satCache: SatCache;
  readonly breakpoints: Breakpoints;
  readonly signal: AbortSignal;
}

/** Most steps set off nothing, and a million of them must not each wait for a promise. */
type Reason = string | undefined | Promise<string | undefined>;

export function hasArmed({ all }: Breakpoints, kind: 'watch' | 'breakpoint'): boolean {
  const isWatch = (trigger: Trigger): boolean => trigger.kind === 'cell' || trigger.kind === 'term';
  return all.some((trigger) => isArmed(trigger) && isWatch(trigger) === (kind === 'watch'));
}

/** What the rule that led to `node` did to a watched reference or term, if anything. */
export function watchReason(node: TreeNode, context: TriggerContext): Reason {
  const before = hasArmed(context.breakpoints, 'watch') ? node.parent?.configuration : undefined;
  if (!before) return undefined;
  const after = node.configuration;
  const cell = cellsWritten(node, before).find((one) => context.breakpoints.isWatched(one));
  if (cell && before.control.kind === 'raised') return describeUndoing(cell, before, after);
  if (cell && sourceViewOf(after.build.program)) return describeStateWrite(cell, before, after);
  if (cell)
    return node.rule === 'INT write item' ? describeItemWrite(before, after) : describeWrite(cell, before, after);
  const watches = context.breakpoints.ofKind('term').filter(isArmed);
  const changes = watches.flatMap((watch) => changeOf(watch, before, after) ?? []);
  return changes.length > 0 ? describeChanges(changes, before, after, context) : undefined;
}

function cellsWritten({ rule, configuration }: TreeNode, before: Configuration): readonly Cell[] {
  const { control } = before;
  if (control.kind === 'raised') return changesBetween(before, configuration).map(({ cell }) => cell);
  const isWrite = rule === 'INT write' || rule === 'INT write item';
  if (isWrite && control.kind === 'redex' && control.first.kind === 'cell') return [control.first];
  const isOverwrite = control.kind === 'opponent' && configuration.trace !== before.trace;
  return isOverwrite ? (configuration.trace?.last.store ?? []).map(([cell]) => cell) : [];
}

function describeWrite(cell: Cell, before: Configuration, after: Configuration): string {
  const style = namedStyle(after);
  const old = cell.address < before.store.size ? ` from ${showValue(read(before, cell), before, style)}` : '';
  return `${actorAt(before)} sets ${nameOf(cell, after)}${old} to ${showValue(read(after, cell), after, style)}.`;
}

function describeStateWrite(cell: Cell, before: Configuration, after: Configuration): string {
  const changes = changesBetween(before, after);
  if (changes.length === 0) return `${actorAt(before)} writes to ${nameOf(cell, after)}, and leaves it as it was.`;
  return `${actorAt(before)} changes ${showChanges(changes, after, namedStyle(after))}.`;
}

function describeItemWrite(before: Configuration, after: Configuration): string {
  const { first, second } = before.control as Redex;
  const cell = first as Cell;
  const [keys, item] = keysAndItem(second);
  const style = namedStyle(after);
  const old = keys.reduce<Value | undefined>((whole, key) => whole && itemOf(whole, key), read(before, cell));
  const from = old ? ` from ${showValue(old, after, style)}` : '';
  return `${actorAt(before)} sets ${nameOf(cell, after)}${showKeys(keys, after, style)}${from} to ${showValue(item, after, style)}.`;
}

function describeUndoing(cell: Cell, before: Configuration, after: Configuration): string {
  const changes = changesBetween(before, after).filter((change) => change.cell === cell);
  return `${actorAt(before)} puts back ${showChanges(changes, after, namedStyle(after))}.`;
}

/** Who applies the next rule, as the subject of a sentence. */
function actorAt(at: Configuration): string {
  const { control, build } = at;
  if (control.kind === 'raised')
    return `The ${control.how} from ${showLine(build.program.origins.site(control.site.term))}`;
  if (control.kind !== 'redex') return control.kind === 'opponent' ? 'O' : 'Leaving a call';
  return showLine(build.program.origins.span((callOfHelper(at) ?? control).term)).replace('line', 'Line');
}

/** A value may read differently and yet be the same on this path. That is no change. */
async function describeChanges(
  changes: readonly TermChange[],
  before: Configuration,
  after: Configuration,
  { satCache, signal }: TriggerContext,
): Promise<string | undefined> {
  const style = namedStyle(after);
  for (const { watch, from, to, differs } of changes) {
    if (!(await satCache.allows(after, differs, signal))) continue;
    const values = `from ${showWatched(from, before, style)} to ${showWatched(to, after, style)}`;
    return `${actorAt(before)} changes ${enclosed(watch.text)} ${values}.`;
  }
  return undefined;
}

/** Why a breakpoint stops the play at `node`, if one does. */
export function breakpointReason(node: TreeNode, context: TriggerContext): Reason {
  const { breakpoints } = context;
  if (!hasArmed(breakpoints, 'breakpoint')) return undefined;
  const { enters, configuration } = node;
  const names = namesEntered(node);
  const isOnMethod = ({ name }: MethodBreakpoint): boolean => names.includes(name);
  const onLine = enters && breakpoints.at(enters.source, enters.line);
  const met = [...breakpoints.ofKind('method').filter(isOnMethod), ...(onLine ? [onLine] : [])].filter(isArmed);
  return met.length > 0 ? firstToStop(met, configuration, context) : undefined;
}

/** With a `SourceView`, a function is entered at its first statement, where its parameters have their values. */
function namesEntered(node: TreeNode): readonly string[] {
  const { configuration } = node;
  const view = sourceViewOf(configuration.build.program);
  const method = methodEntered(node);
  if (!view) return method ? [method.label, nameOf(method, configuration)] : [];
  if (method?.kind === 'abstract') return [view.routine(method)?.name ?? method.label];
  const statement = node.rule === 'assume' ? undefined : statementAt(configuration);
  return statement ? view.functionNames(statement) : [];
}

/** O's own methods have no code, so P's call of one counts as its entry. */
function methodEntered({ rule, configuration }: TreeNode): Method | undefined {
  if (rule !== 'INT call' && (rule !== 'PQ' || configuration.control.kind !== 'opponent')) return undefined;
  let frame = configuration.frames;
  while (frame && !isCallFrame(frame)) frame = frame.next;
  return frame?.method;
}

/** A condition that cannot be evaluated stops the play too. */
async function firstToStop(
  met: readonly (LineBreakpoint | MethodBreakpoint)[],
  at: Configuration,
  { satCache, signal }: TriggerContext,
): Promise<string | undefined> {
  for (const breakpoint of met) {
    const { condition } = breakpoint;
    const subject = `Breakpoint on ${breakpoint.kind === 'line' ? nameOfLine(breakpoint) : breakpoint.name}`;
    if (condition === undefined) return `${subject}.`;
    try {
      const formula = conditionOf(parseTyped(condition, at.build.program), at, currentSite(at));
      if (await satCache.allows(at, formula, signal)) return `${subject}: ${condition}.`;
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      return `${subject}, whose condition is wrong: ${thrown.message}`;
    }
  }
  return undefined;
}
