import { basename } from 'node:path';
import { turnOf } from '../../machine/configuration.js';
import { clip, dim, joined, type Line, line, pad, toned, widthOf } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { endingMark, statusOf } from '../panes/phrases.js';
import type { Scene } from '../scene.js';
import { fitted } from './fitted.js';

export function headerOf({ session, look, at, theme }: Scene, width: number): Line {
  const { program, bounds, current, options } = session;
  const counter = (name: 'k' | 'l'): Line =>
    line(dim(`${name} `), String(at[name]), Number.isFinite(bounds[name]) && dim(`/${bounds[name]}`));
  const ending = session.endingAt(current);
  const player = turnOf(at);
  const turn = toned(player, options[0]?.kind === 'side' ? `${player} branches` : `${player} to move`);
  const answer = session.answers.peek(at);
  const badge = statusOf(answer);
  const right = joined(
    [
      session.proving && dim('proving…'),
      look.numbers && toned('number', 'numbers'),
      toned(badge[0]?.tones[0], '● ', badge),
    ],
    '  ',
  );
  const name = clip(spell(line(basename(program.library.source.name)), theme), Math.max(16, width >> 2));
  const room = width - widthOf(right) - 3;
  const left = fitted(
    [
      [2, toned('strong', name)],
      [0, toned('strong', ending ? endingMark(ending) : turn)],
      [1, counter('k')],
      [1, counter('l')],
      [4, line(dim('step '), String(at.steps))],
      [3, current.rule && line(dim('last rule '), current.rule)],
    ],
    room,
  );
  return line(' ', pad(left, room + 1), right);
}
