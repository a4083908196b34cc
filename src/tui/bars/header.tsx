import { basename } from 'node:path';
import type { ReactElement } from 'react';
import { mostRounds } from '../../core/bounds.js';
import { needsLoopBound } from '../../core/features.js';
import { turnOf } from '../../machine/configuration.js';
import { checkIn } from '../../machine/invariants.js';
import { TextLine } from '../components/text-line.js';
import { clip, dim, joined, line, pad, type StyledLine, toned, widthOf } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { endingMark, statusOf } from '../panes/phrases.js';
import { ruleText } from '../panes/rules.js';
import type { Scene } from '../scene.js';
import type { RankedText } from './fitted.js';
import { fitsWhole, fitted } from './fitted.js';

interface HeaderProps {
  readonly scene: Scene;
  readonly width: number;
}

/** Where the game stands, and at the right what the solver says of it. */
export function Header({ scene, width }: HeaderProps): ReactElement {
  const { session, at, theme } = scene;
  const { program, current } = session;
  const name = clip(spell(line(basename(program.library.source.name)), theme), Math.max(16, width >> 2));
  const right = badgesOf(scene);
  const room = width - widthOf(right) - 3;
  const parts = (rule: StyledLine | undefined): RankedText[] => [
    { rank: 2, text: toned('strong', name) },
    { rank: 0, text: toned('strong', turnText(scene)) },
    { rank: 1, text: counterText('k', scene) },
    { rank: 1, text: counterText('l', scene) },
    { rank: 3, text: loopsText(scene) },
    { rank: 3, text: line(dim('step '), String(at.steps)) },
    { rank: 4, text: rule },
  ];
  // A rule's name never stands without its meaning, so where room is short its label goes first.
  const rule = current.rule && !scene.sourceView ? ruleText(current.rule) : undefined;
  const labelled = parts(rule && line(dim('last rule '), rule));
  const left = fitted(fitsWhole(labelled, room) ? labelled : parts(rule), room);
  return <TextLine text={line(' ', pad(left, room + 1), right)} width={width} />;
}

function turnText({ session, at }: Scene): StyledLine {
  const ending = session.endingAt(session.current);
  if (ending?.kind === 'finished' && session.brokenCheck) return toned('bad', '✗ invariant');
  if (ending) return endingMark(ending);
  if (checkIn(at)) return toned('P', 'checking');
  const player = turnOf(at);
  return toned(player, session.choices[0]?.kind === 'side' ? `${player} branches` : `${player} to move`);
}

function counterText(name: 'k' | 'l', { session, at }: Scene): StyledLine {
  const bound = session.bounds[name];
  return line(dim(`${name} `), String(at[name]), Number.isFinite(bound) && dim(`/${bound}`));
}

function loopsText({ session: { program, bounds }, theme }: Scene): StyledLine | undefined {
  if (program.client || !needsLoopBound(program.library)) return undefined;
  return spell(dim(`loops ≤ ${mostRounds(bounds)}`), theme);
}

function badgesOf({ session, view, at }: Scene): StyledLine {
  const status = statusOf(session.satCache.peek(at));
  const light = toned(status[0]?.tones[0], '● ', status);
  return joined([session.proving && dim('proving…'), view.numbers && toned('number', 'numbers'), light], '  ');
}
