// What has happened since the last statement began, in the words of the source.

import { type Style, showFormula } from '../../arithmetic/show.js';
import { excerpt } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import { callOfHelper } from '../../front-end/helper-calls.js';
import { showMove, showValue, variablesAt } from '../../front-end/show.js';
import type { SourceView } from '../../front-end/source-view.js';
import type { Configuration, Move, Redex } from '../../machine/configuration.js';
import { bind } from '../../machine/environment.js';
import type { Value } from '../../machine/value.js';
import { isBetweenStatements, statementAt } from '../state/statements.js';
import type { TreeNode } from '../state/tree.js';
import { changesBetween, showChanges } from './changes.js';
import { explainRule, showLine } from './explain.js';
import { titleOf } from './stack.js';

/** A statement that copies a long array takes many rules, and a key must not wait for it. */
const mostRules = 2000;

/** A whole sentence, or with `line` what the code there does, as in `sets owed from 0 to 5`. */
interface Deed {
  readonly line?: string;
  readonly text: string;
  readonly write?: Write;
}

type Write = readonly [name: string, old: string, now: string];

function ofWrite(write: Write): Deed {
  const [name, old, now] = write;
  return { text: `sets ${name} from ${old} to ${now}`, write };
}

/** Two writes in a row to one place, such as ether that is forced and then sent, read as one. */
function merged(deeds: readonly Deed[]): Deed[] {
  return deeds.reduce<Deed[]>((kept, deed) => {
    const { line, write } = kept.at(-1) ?? {};
    if (!write || !deed.write || line !== deed.line || write[0] !== deed.write[0]) return kept.concat(deed);
    return kept.with(-1, { ...ofWrite([write[0], write[1], deed.write[2]]), line });
  }, []);
}

/** What the status bar says of the way to a node. */
export function explainArrival(node: TreeNode, style: Style, view: SourceView | undefined): string {
  if (!view || node.rule === 'assume') return explainRule(node, style);
  if (!node.parent) return view.opening;
  const narrator = new Narrator(view, style);
  const deeds: Deed[] = [];
  let start = node;
  for (let parent = start.parent; parent && node.index - start.index < mostRules; parent = start.parent) {
    deeds.unshift(...narrator.deedsOf(parent.configuration, start));
    start = parent;
    if (isBetweenStatements(start.configuration)) break;
  }
  if (deeds.length > 0) return sentencesOf(merged(deeds));
  const statement = statementAt(start.configuration);
  const outcome = isBetweenStatements(node.configuration) ? 'changes nothing' : 'has begun';
  return statement ? sentencesOf([{ line: lineOfTerm(statement, node.configuration), text: outcome }]) : '';
}

function sentencesOf(deeds: readonly Deed[]): string {
  const parts = deeds.map(({ line, text }, at) => {
    if (line === undefined) return text;
    const [isFirst, isLast] = [deeds[at - 1]?.line !== line, deeds[at + 1]?.line !== line];
    const opening = isFirst ? `L${line.slice(1)} ` : isLast ? 'and ' : '';
    return `${opening}${text}${isLast ? '.' : ','}`;
  });
  return parts.join(' ');
}

function lineOfTerm(term: Term, { build }: Configuration): string {
  return showLine(build.program.origins.span(term));
}

class Narrator {
  constructor(
    private readonly view: SourceView,
    private readonly style: Style,
  ) {}

  deedsOf(before: Configuration, node: TreeNode): Deed[] {
    const { configuration: after } = node;
    const { control } = before;
    if (after.trace && after.trace !== before.trace) return [{ text: this.move(after.trace.last, before, after) }];
    if (node.startsCheck) return [{ text: 'The invariant is checked. This is a side path, and no move.' }];
    if (control.kind === 'raised') return [{ text: `The revert is caught.${this.undoing(before, after)}` }];
    if (control.kind !== 'redex') return [];
    const isWrite = node.rule === 'INT write' || node.rule === 'INT write item';
    const deeds = isWrite
      ? this.writes(control, before, after).map(ofWrite)
      : this.ofRedex(control, before, node).map((text) => ({ text }));
    return deeds.map((deed) => ({ ...deed, line: lineOfTerm((callOfHelper(before) ?? control).term, before) }));
  }

  private move(move: Move, before: Configuration, after: Configuration): string {
    const { player, kind, method } = move;
    const text = showMove(move, after, this.style);
    const carried = text.slice(kind.length);
    if (kind === 'call') return `${player} calls${carried}${player === 'P' ? ', and waits' : ''}.`;
    if (player === 'O') return `O answers with ${text}.`;
    const name = titleOf(method, after);
    return kind === 'ret' ? `${name} returns${carried}.` : `${name} reverts.${this.undoing(before, after)}`;
  }

  private undoing(before: Configuration, after: Configuration): string {
    const changes = changesBetween(before, after);
    return changes.length > 0 ? ` That puts back ${showChanges(changes, after, this.style)}.` : '';
  }

  private ofRedex(redex: Redex, before: Configuration, { rule, configuration: after, constraint }: TreeNode): string[] {
    const { view, style } = this;
    const { term, first } = redex;
    const code = (): string => `\`${excerpt(before.build.program.origins.span(term), 40)}\``;
    switch (rule) {
      case 'INT let':
        return this.declaration(redex, after);
      case 'INT then':
      case 'INT else':
        return view.fork(term).isWritten ? [`finds ${code()} ${rule === 'INT then'}`] : [];
      case 'INT assert':
        return [
          constraint ? `passes the assertion, with ${showFormula(constraint.formula, style)}` : 'passes the assertion',
        ];
      case 'INT violation':
        return term.kind === 'unary' && term.operator === 'assert' ? ['finds the assertion false'] : [];
      case 'INT call': {
        const routine = first.kind === 'closure' ? view.routine(first) : undefined;
        return routine ? [`calls ${routine.name}`] : [];
      }
      case 'INT revert': {
        const reason = view.reason(first, style);
        return [reason ? `reverts with ${reason}` : 'reverts'];
      }
      default: {
        const log = view.log(before, style);
        return log ? [`emits ${log}`] : [];
      }
    }
  }

  private declaration({ term, environment, first }: Redex, after: Configuration): string[] {
    if (term.kind !== 'let' || !term.binder || !this.view.variable(term.binder, after)) return [];
    const variable = variablesAt({ term, environment: bind(environment, term.binder, first) }, after).find(
      ({ binder }) => binder === term.binder,
    );
    return variable && !variable.role
      ? [`sets ${variable.name} to ${showValue(variable.value, after, this.style)}`]
      : [];
  }

  private writes(redex: Redex, before: Configuration, after: Configuration): Write[] {
    const show = (value: Value): string => showValue(value, after, this.style);
    const inState = this.view
      .changes(before, after)
      .map(({ name, before: old, after: now }): Write => [name(this.style), show(old), show(now)]);
    const olds = inState.length > 0 ? [] : variablesAt(redex, before);
    const nows = olds.length > 0 ? variablesAt(redex, after) : [];
    const inVariables = olds.map(({ name, value }, at): Write => [name, show(value), show(nows[at]?.value ?? value)]);
    return [...inState, ...inVariables].filter(([, old, now]) => old !== now);
  }
}
