import type { ReactElement } from 'react';
import { type Model, symbolsOf } from '../../arithmetic/model.js';
import type { Style } from '../../arithmetic/show.js';
import { showFormula, showNumber, showSymbol } from '../../arithmetic/show.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { lengthOf, toArray } from '../../core/chain.js';
import { toStep } from '../../debugger/actions/navigate.js';
import { originOf } from '../../debugger/describe/explain.js';
import type { Constraint } from '../../machine/configuration.js';
import { Pane } from '../components/pane.js';
import { dim, joined, line, type StyledLine, toned } from '../drawing/text.js';
import type { SurfaceProps } from '../scene.js';
import { type PaneListing, type PaneRow, type Scene, symbolic } from '../scene.js';
import { distinctConstraints, isSameConstraint } from './distinct-constraints.js';
import { field, statusOf } from './phrases.js';
import { headOf } from './places.js';
import { quoted } from './value-details.js';

export function PathPane({ scene, layout }: SurfaceProps): ReactElement {
  const answer = scene.session.satCache.peek(scene.at);
  // A preview has a badge of its own, and a narrow pane has no room for both.
  const isNoNews = layout.isPreview && answer?.status === 'sat';
  return <Pane title="Path condition" badge={isNoNews ? undefined : statusOf(answer)} layout={layout} />;
}

/** The constraints that rule out the current configuration, or a side of the branch that it stands at. */
export function conflictOf({ session, node, at }: Scene): readonly Constraint[] | undefined {
  const { satCache } = session;
  const choices = node === session.current ? session.choices : [];
  const sides = choices.flatMap((choice) => (choice.kind === 'side' ? choice.node.configuration : []));
  const impossible = [at, ...sides].find((subject) => satCache.peek(subject)?.status === 'unsat');
  return impossible && satCache.conflict(impossible);
}

export function pathListing(scene: Scene): PaneListing {
  const { session, at, before, model } = scene;
  const constraints = distinctConstraints(at).filter((constraint) => !scene.sourceView?.goesWithoutSaying(constraint));
  const added = new Set(toArray(at.pc, lengthOf(before.pc)));
  const conflict = conflictOf(scene) ?? [];
  const row = (index: number): PaneRow => {
    const constraint = constraints[index] as Constraint;
    const { formula, origin, step } = constraint;
    const conflicts = conflict.some((other) => isSameConstraint(other, constraint));
    const tone = conflicts ? 'bad' : added.has(constraint) && 'changed';
    return {
      text: toned(tone, showFormula(formula, scene.style)),
      notes: [line(tone === 'bad' && toned('bad', '× '), dim(originOf(constraint, scene.session.program)))],
      place: origin.kind === 'assumption' ? undefined : headOf(origin.term, scene.session.program),
      subject: { kind: 'constraint', constraint },
      go: toStep(step),
      details: () => constraintDetails(constraint, scene),
    };
  };
  return {
    length: constraints.length,
    row,
    anchor: Math.max(0, constraints.length - 1),
    remarks: [
      ...(constraints.length === 0 ? [dim('No constraints.')] : []),
      ...(session.satCache.solverFault ? [toned('doubt', `${session.satCache.solverFault}.`)] : []),
      ...(model && at.symbols > 0 ? [modelLine(model, scene)] : []),
    ],
  };
}

const mostSymbols = 200;

/** The newest symbols, if there are too many. An equation is never broken across lines. */
function modelLine(model: Model, { at: { symbols }, style }: Scene): StyledLine {
  const count = Math.min(symbols, mostSymbols);
  const names = inputNames(symbols, symbols - count);
  return line(dim('model '), count < symbols && '… ', equations(names, model, style));
}

function equations(names: readonly string[], model: Model, style: Style): StyledLine {
  return joined(
    names.map((name) => [
      {
        text: `${showSymbol(name, style)} = ${showNumber(model.get(name) ?? 0n, name, style)}`,
        tones: ['number'],
        unbroken: true,
      },
    ]),
    ', ',
  );
}

function constraintDetails({ formula, origin, step }: Constraint, { session, model, style }: Scene): StyledLine[] {
  const place = origin.kind === 'assumption' ? undefined : headOf(origin.term, session.program);
  return [
    field('constraint', showFormula(formula, symbolic(style))),
    ...(model ? [field('model', equations(symbolsOf(formula), model, style))] : []),
    field('step', String(place ? step + 1 : step)),
    ...(place ? quoted('made at', place, place) : [field('made by', ':assume')]),
  ];
}
