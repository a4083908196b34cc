import type { ReactElement } from 'react';
import type { Outlook } from '../../analysis/outlook.js';
import { showCuts } from '../../analysis/report/cuts.js';
import { type Style, showFormula } from '../../arithmetic/show.js';
import { showBounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import type { Program } from '../../core/program.js';
import { excerpt } from '../../core/source.js';
import { plural } from '../../core/text.js';
import { unreachable } from '../../core/unreachable.js';
import { explainEnding } from '../../debugger/describe/endings.js';
import { originOf, placeOf } from '../../debugger/describe/explain.js';
import {
  assumptionsAt,
  boundAgainstAll,
  boundsCommand,
  type Choice,
  describeBound,
} from '../../debugger/state/choices.js';
import type { PathEnding } from '../../debugger/state/ending.js';
import type { TreeNode } from '../../debugger/state/tree.js';
import { frontEndOf } from '../../front-end/load.js';
import { type CheckFrame, type Configuration, type Constraint, turnOf } from '../../machine/configuration.js';
import { checkIn } from '../../machine/invariants.js';
import { methodOf } from '../../machine/opponent.js';
import { step } from '../../machine/step.js';
import { Pane } from '../components/pane.js';
import { emptyListing } from '../drawing/listing.js';
import type { PaneLayout } from '../drawing/pane-layout.js';
import { dim, joined, line, plain, type StyledLine, toned } from '../drawing/text.js';
import type { SurfaceProps } from '../scene.js';
import { type PaneListing, type PaneRow, type Scene, styleAt, symbolic } from '../scene.js';
import { queryIn } from '../state/view-state.js';
import { orderOfChoices, selectedPosition, sortsByFailure } from './choice-order.js';
import { conflictOf } from './path.js';
import { checkText, endingMark, field, moveText, sideText, statusOf } from './phrases.js';
import { currentPlace, entryOf, headOf } from './places.js';
import { ruleText } from './rules.js';
import { focusOf } from './term.js';
import { methodDetails, quoted } from './value-details.js';

export function ChoicesPane({ scene, layout }: SurfaceProps): ReactElement {
  return <Pane title={titleOf(scene)} badge={badgeOf(scene, layout)} layout={layout} />;
}

function badgeOf(scene: Scene, { rows }: PaneLayout): StyledLine | undefined {
  const filter = queryIn(scene.view, 'choices');
  const parts = [
    filter && toned('accent', `/${filter}`),
    sortsByFailure(scene) && rows.lines.length > 0 && dim('failures first'),
  ];
  return parts.some(Boolean) ? joined(parts, '  ') : undefined;
}

function titleOf({ session, at, previewedMove, sourceView }: Scene): string {
  if (previewedMove !== undefined) return `Preview of move ${previewedMove}`;
  const [first] = session.choices;
  if (session.endingAt(session.current)) return checkIn(at) ? 'End of the check' : 'End of the path';
  if (!first) return checkIn(at) ? 'An invariant is being checked' : `${turnOf(at)} is running`;
  if (first.kind === 'move') return 'Your move';
  if (first.kind === 'side' && sourceView) return `Your choice: ${excerpt(headOf(first.term, session.program), 40)}`;
  return first.kind === 'side' ? `Your choice: a branch at ${placeOf(first.term, session.program)}` : 'Your choice';
}

export function choicesListing(scene: Scene): PaneListing {
  const { session } = scene;
  const { choices } = session;
  if (scene.previewedMove !== undefined) return emptyListing(previewRemarks(scene));
  const ending = session.endingAt(session.current);
  // A linked run may end just where invariants are due.
  if (ending && (ending.kind === 'unsat' || choices.length === 0)) return emptyListing(endingRemarks(ending, scene));
  if (choices.length === 0) return emptyListing(runningRemarks(scene));
  const rowOf = (index: number): PaneRow => choiceRow(choices[index] as Choice, index, scene);
  const order = orderOfChoices(scene, rowOf);
  const hidden = choices.length - order.length;
  return {
    length: order.length,
    row: (position) => rowOf(order[position] as number),
    anchor: selectedPosition(order, scene),
    remarks: [
      ...(ending ? endingRemarks(ending, scene) : choiceRemarks(scene)),
      ...(hidden > 0 ? [dim(`${order.length} of ${choices.length} match. esc shows all.`)] : []),
    ],
  };
}

function previewRemarks({ session, at }: Scene): StyledLine[] {
  return [
    line(`The panes show step ${at.steps}, with k ${at.k} and l ${at.l}.`),
    line(`The game is still at step ${session.current.configuration.steps}.`),
    dim('enter goes to the move, and esc back.'),
  ];
}

function endingRemarks(ending: PathEnding, scene: Scene): StyledLine[] {
  const { bounds, program } = scene.session;
  return [
    toned('strong', endingMark(ending, explainEnding(ending, bounds, scene.at.build))),
    ...confirmationRemarks(ending, scene),
    ...(ending.kind === 'unsat' ? conflictRemarks(scene) : []),
    dim(adviceAt(ending, program)),
  ];
}

function confirmationRemarks({ kind }: PathEnding, { session, node, model }: Scene): StyledLine[] {
  const { program, realRuns } = session;
  const machine = frontEndOf(program).realMachine?.name.toUpperCase();
  const run = kind === 'fails' && model ? realRuns.peek(node, model) : realRuns.known(node);
  if (run?.disagreement !== undefined) return [line(`It does not count: ${run.disagreement}.`)];
  if (kind !== 'fails' || program.client) return [];
  if (!machine) return [line('A concrete run has confirmed it.')];
  return [run ? line(`The ${machine} has confirmed it.`) : toned('doubt', `The ${machine} has yet to confirm it…`)];
}

function adviceAt({ kind }: PathEnding, program: Program): string {
  if (kind === 'cut') return `${boundsCommand(program)} lets it go on, and u undoes a choice.`;
  if (kind === 'passed') return 'enter goes back to the play.';
  return program.client ? 'S steps back, and g goes to the start.' : 'u undoes a choice, and g goes to the start.';
}

function runningRemarks(scene: Scene): StyledLine[] {
  const outcome = step(scene.at, scene.session.bounds);
  if (outcome.kind !== 'next') return [dim('The library has no public method, so O has no move.')];
  const place = scene.sourceView && currentPlace(scene.at);
  if (place) return [line(dim('next  '), excerpt(place)), dim('s runs this statement, and enter runs on.')];
  const after = outcome.configuration;
  const what =
    after.trace && after.trace !== scene.at.trace ? moveText(after.trace.last, after, scene.style) : focusOf(scene);
  return [line(dim('next  '), ruleText(outcome.rule), '  ', what), dim('s applies this rule, and enter runs on.')];
}

function choiceRemarks(scene: Scene): StyledLine[] {
  const isSpent = boundAgainstAll(scene.session.choices);
  return isSpent
    ? [dim(`O has no move left. u undoes a choice, and ${boundsCommand(scene.session.program)} allows more.`)]
    : conflictRemarks(scene);
}

function conflictRemarks(scene: Scene): StyledLine[] {
  const conflict = conflictOf(scene);
  if (!conflict) return [];
  const show = (constraint: Constraint): StyledLine =>
    line(
      '  ',
      showFormula(constraint.formula, symbolic(scene.style)),
      dim(`  ${originOf(constraint, scene.session.program)}`),
    );
  return [toned('bad', conflict.length > 1 ? 'These cannot all hold:' : 'This cannot hold:'), ...conflict.map(show)];
}

/** A contract's numbers may have come on unasked, and an open choice must not seem to be made already. */
function styleOfChoice(node: TreeNode, scene: Scene): Style {
  return scene.sourceView ? symbolic(styleAt(node, scene)) : styleAt(node, scene);
}

function choiceRow(choice: Choice, index: number, scene: Scene): PaneRow {
  const digits = String(scene.session.choices.length).length;
  const gutter = dim(String(index + 1).padStart(digits + 1), ' ');
  if (choice.kind === 'check') return { gutter, choice: index, ...checkRow(choice, scene) };
  return { gutter, choice: index, ...(choice.kind === 'move' ? moveRow(choice, scene) : sideRow(choice, scene)) };
}

function moveRow(choice: Extract<Choice, { kind: 'move' }>, scene: Scene): PaneRow {
  const { node, opening, past } = choice;
  const { configuration } = node;
  const spelled = (isBrief: boolean): StyledLine =>
    line(
      configuration.trace &&
        moveText(configuration.trace.last, configuration, { ...styleOfChoice(node, scene), isBrief }),
    );
  const text = spelled(true);
  return {
    text: past ? dim(plain(text)) : text,
    notes: past ? [dim(describeBound(past, scene.session.bounds)), dim(`past ${past}`)] : hintsOf(choice, scene),
    place: opening.kind === 'closure' ? entryOf(opening, scene.session.program) : undefined,
    details: () => [
      field('move', spelled(false)),
      ...outlookDetails(choice, scene),
      [],
      ...methodDetails(methodOf(opening), scene),
    ],
  };
}

function checkRow(choice: Choice, scene: Scene): PaneRow {
  const { assertion } = checkIn(choice.node.configuration) as CheckFrame;
  const place = headOf(assertion, scene.session.program);
  const text = checkText(choice.node);
  return {
    text,
    notes: hintsOf(choice, scene),
    place,
    details: () => [field('no move', text), ...outlookDetails(choice, scene), ...quoted('invariant', place)],
  };
}

function checkHints(outlook: Outlook): StyledLine[] {
  if (outlook.kind === 'fails') return ['✗ can fail here', '✗ fails', '✗'].map((text) => toned('bad', text));
  if (outlook.kind === 'safe') return ['✓ holds here', '✓ holds', '✓'].map((text) => toned('good', text));
  return ['? unknown', '?'].map((text) => toned('doubt', text));
}

function sideRow(choice: Extract<Choice, { kind: 'side' | 'step' }>, scene: Scene): PaneRow {
  const { configuration } = choice.node;
  const constraint = choice.node.constraint;
  const answer = scene.session.satCache.peek(configuration);
  const goingOn = assumptionsAt(scene.session.current).length > 0 ? 'go on, assuming nothing' : 'go on with the run';
  const text = constraint ? sideText(choice.node, constraint, styleOfChoice(choice.node, scene)) : line(goingOn);
  const hints = answer?.status === 'unsat' ? [] : hintsOf(choice, scene);
  return {
    text: answer?.status === 'unsat' ? dim(plain(text)) : text,
    notes: hints.length > 0 ? hints.map((hint) => joined([hint, statusOf(answer)], '  ')) : [statusOf(answer)],
    details: () => [
      field('side', text),
      field('solver', statusOf(answer)),
      ...outlookDetails(choice, scene),
      ...conflictRemarks(scene),
      ...(choice.kind === 'side'
        ? quoted('branch at', headOf(choice.term, scene.session.program), headOf(choice.term, scene.session.program))
        : []),
    ],
  };
}

function hintsOf(choice: Choice, { session, at }: Scene): StyledLine[] {
  const isInCheck = checkIn(choice.node.configuration) !== undefined;
  if (choice.kind !== 'check' && (!session.showsHints || (session.program.client && !isInCheck))) return [];
  const outlook = session.hintFor(choice);
  if (!outlook) return [dim('…')];
  if (isInCheck) return checkHints(outlook);
  switch (outlook.kind) {
    case 'unknown':
      return [toned('doubt', 'unknown')];
    case 'cut':
      return ['every path is cut', 'all cut'].map((text) => toned('doubt', text));
    case 'safe':
      return outlook.cuts.length > 0
        ? ['safe within the bounds, some paths cut', 'safe in bounds, some cut', 'some cut'].map((text) => line(text))
        : ['safe within the bounds', 'safe in bounds'].map((text) => toned('good', text));
    case 'fails':
      return failureHints(outlook, at);
    default:
      return unreachable(outlook);
  }
}

function failureHints(outlook: Extract<Outlook, { kind: 'fails' }>, at: Configuration): StyledLine[] {
  const count = outlook.moves - lengthOf(at.trace);
  const distance = outlook.shortest
    ? `fails ${plural(count, 'move')} from now`
    : `fails within ${plural(count, 'move')}`;
  const texts = count === 0 ? ['fails before the next move', 'fails now'] : [distance, `fails in ${count}`];
  return texts.map((text) => toned('bad', text));
}

function outlookDetails(choice: Choice, scene: Scene): StyledLine[] {
  const outlook = scene.session.hintFor(choice);
  const [hint] = hintsOf(choice, scene);
  if (!outlook || !hint) return [];
  const bounds = showBounds(scene.session.bounds);
  const why = outlook.kind === 'unknown' ? `: ${outlook.reason}` : bounds && ` (${bounds})`;
  const cuts = 'cuts' in outlook && outlook.cuts.length > 0 ? [field('cut', showCuts(outlook.cuts))] : [];
  return [field('hint', line(hint, why)), ...cuts];
}
