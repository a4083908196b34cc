import type { ReactElement } from 'react';
import { lengthOf } from '../../core/chain.js';
import { plural } from '../../core/text.js';
import { jumpTo } from '../../debugger/actions/navigate.js';
import { originOf } from '../../debugger/describe/explain.js';
import { explainArrival } from '../../debugger/describe/narrate.js';
import { type Fork, Outline, type TreeRow } from '../../debugger/describe/outline.js';
import type { Landing } from '../../debugger/reload/route.js';
import { boundAgainstAll, choicesAt } from '../../debugger/state/choices.js';
import type { Session } from '../../debugger/state/session.js';
import type { TreeNode } from '../../debugger/state/tree.js';
import { cached } from '../cached.js';
import { Pane } from '../components/pane.js';
import { dim, joined, line, plain, type StyledLine, toned } from '../drawing/text.js';
import { checkText, endingMark, field, moveText, playerMark, sideText } from '../panes/phrases.js';
import { ruleText } from '../panes/rules.js';
import type { SurfaceProps } from '../scene.js';
import { type PaneListing, type PaneRow, type Scene, styleAt } from '../scene.js';

export function TreeView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Tree of all that was explored" layout={layout} />;
}

/** A session makes a new list of choices whenever it moves, so that list stands for the state of the tree. */
const outlines = cached((_choices: object) => new WeakMap<object, Outline>());

export function outlineOf(session: Session, unfolded: ReadonlySet<TreeNode>): Outline {
  const known = outlines(session.choices);
  const outline = known.get(unfolded) ?? new Outline(session.root, session.current, unfolded);
  known.set(unfolded, outline);
  return outline;
}

export function treeListing(scene: Scene): PaneListing {
  const outline = outlineOf(scene.session, scene.view.unfolded);
  const digits = Math.max(5, String(scene.session.current.farEnd().index).length);
  return {
    length: outline.length,
    row: (index, width) => treeRow(outline.rowAt(index), digits, width, scene),
    anchor: outline.positionOfCurrent,
    remarks: setAsideRemarks(scene.session.lastReload?.setAside ?? []),
  };
}

const mostSetAside = 3;

function setAsideRemarks(setAside: readonly Landing[]): StyledLine[] {
  const shown = setAside.slice(0, mostSetAside);
  const more = setAside.length - shown.length;
  return [
    ...shown.map(({ route, misfit }) => dim(`Set aside: a path of ${plural(route.end.moves, 'move')} ${misfit}`)),
    ...(more > 0 ? [dim(`Set aside too: ${plural(more, 'more path')}.`)] : []),
  ];
}

function treeRow(row: TreeRow, digits: number, width: number, scene: Scene): PaneRow {
  const { node, run, visited } = row;
  const text = labelOf(row, scene);
  const here = node === scene.session.current && toned('changed', '◀ here');
  const dot = visited ? '●' : '○';
  const { steps } = node.configuration;
  return {
    gutter: dim(String(steps).padStart(digits), '  ', branchesOf(row, width >> 3), run ? '┊' : dot, ' '),
    text: joined([visited ? text : dim(plain(text)), leafMark(row, scene), here], '  '),
    run,
    go: jumpTo(node),
    details: () => [
      field('step', String(steps)),
      ...(scene.sourceView ? [] : [field('rule', node.rule ? ruleText(node.rule) : 'none')]),
      line(explainArrival(node, styleAt(node, scene), scene.sourceView)),
    ],
  };
}

/** The lines that lead to a row. Past `most` forks, only the nearest are drawn. */
function branchesOf({ fork, opens }: TreeRow, most: number): string {
  const parts: string[] = [];
  let at: Fork | undefined = fork;
  for (; at && parts.length < most; at = at.outer) {
    const isJoint = opens && at === fork;
    const joint = at.isLastSide ? '╰─' : '├─';
    const passing = at.isLastSide ? '  ' : '│ ';
    parts.unshift(isJoint ? joint : passing);
  }
  return (at ? '… ' : '') + parts.join('');
}

function labelOf({ node, run, steps }: TreeRow, scene: Scene): StyledLine {
  const { rule, configuration } = node;
  const style = styleAt(node, scene);
  if (!rule) return line('start');
  if (node.startsCheck) return checkText(node);
  if (run && (steps > 1 || scene.sourceView)) return dim(plural(steps, 'step'));
  const constraint = node.constraint;
  if (constraint)
    return line(
      sideText(node, constraint, style),
      rule !== 'assume' && dim(`  ${originOf(constraint, node.configuration.build.program)}`),
    );
  const move = run ? undefined : configuration.trace?.last;
  return move ? line(playerMark(move.player), ' ', moveText(move, configuration, style)) : dim(ruleText(rule));
}

/** Each question to the solver holds a copy of the path condition, and a screen has many rows. */
const mostConstraintsToAsk = 10_000;

function leafMark({ node, visited }: TreeRow, { session }: Scene): StyledLine | false {
  if (node.children.length > 0) return false;
  if (!visited && lengthOf(node.configuration.pc) > mostConstraintsToAsk) return dim('not explored');
  const bound = boundAgainstAll(choicesAt(node, session.bounds));
  const ending = session.endingAt(node) ?? (bound && { kind: 'cut', bound });
  return ending ? endingMark(ending) : !visited && dim('not explored');
}
