import { basename } from 'node:path';
import { explainRule } from '../debugger/explain.js';
import { turnOf } from '../machine/configuration.js';
import { showDraft } from './draft.js';
import { clip, dim, joined, type Line, line, type Part, pad, toned, widthOf, wrap } from './drawing/text.js';
import { spell } from './drawing/theme.js';
import { type BindingId, firstKey } from './keymap.js';
import { endingMark, statusOf } from './panes/phrases.js';
import type { Prompt } from './prompts.js';
import type { Scene } from './scene.js';

// The lines above and below the panes.

/** As many of the parts as fit, in their order. Those with the highest rank go first. */
function fitted(parts: readonly (readonly [rank: number, part: Line | false | undefined])[], width: number): Line {
  const upTo = (most: number, gap: string): Line =>
    joined(
      parts.map(([rank, part]): Part => rank <= most && part),
      gap,
    );
  const ranks = [...new Set(parts.map(([rank]) => rank))].sort((a, b) => b - a);
  const tries = ranks.flatMap((rank) => [upTo(rank, '   '), upTo(rank, '  ')]);
  return tries.find((text) => widthOf(text) <= width) ?? clip(tries.at(-1) ?? [], width);
}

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

/** What the last key did or why it could not, and else what the last rule did. */
export function statusLines(scene: Scene, prompt: Prompt | undefined, isSlow: boolean, width: number): Line[] {
  const { session, style, theme } = scene;
  const { message, activity, question, current } = session;
  const rule = line(current.rule && toned('strong', current.rule, '  '), explainRule(current, style));
  const wrapped = (text: Line): Line[] => wrap(spell(text, theme), Math.max(2, width - 2)).map((one) => line(' ', one));
  if (prompt) return wrapped(prompt.advice);
  if (question) return wrapped(toned('doubt', question.text));
  if (activity === 'searching') return wrapped(toned('accent', 'Searching for a failure…'));
  if (isSlow) return wrapped(toned('accent', 'Working…'));
  if (!message) return wrapped(rule);
  return wrapped(message.kind === 'refusal' ? toned('bad', '✗ ', message.text) : toned('accent', message.text));
}

type Tip = readonly [BindingId, string];

function keyed(key: string, does: string): Line {
  return line(toned('strong', key), ' ', dim(does));
}

/** The keys that matter most here. Where they do not all fit, the last go first, but never help and quit. */
export function footerOf(scene: Scene, prompt: Prompt | undefined, isSlow: boolean, width: number): Line {
  const { session, theme } = scene;
  if (prompt) return showDraft(spell(line(' ', prompt.request.label), theme), prompt.draft, width);
  if (session.question) return line(' ', keyed('y', 'replace it'), '   ', keyed('n', 'keep it'));
  if (session.activity === 'playing') return line(' ', keyed('any key', 'pause'));
  const tips: Tip[] = session.activity || isSlow ? [['escape', 'stop']] : tipsFor(scene);
  const all = [...tips, ['help', 'help'] as const, ['quit', 'quit'] as const];
  const ranked = all.map(([id, does], at) => [at < tips.length ? at + 1 : 0, keyed(firstKey(id), does)] as const);
  return line(' ', fitted(ranked, width - 2));
}

function tipsFor({ session, look }: Scene): Tip[] {
  const close: Tip = ['escape', 'close'];
  const moving: Tip[] = [
    ['focus', 'next pane'],
    ['zoom', look.zoomed ? 'unzoom' : 'zoom'],
    ['escape', 'back'],
  ];
  const inspect: Tip = ['inspect', 'inspect'];
  switch (look.surface) {
    case 'choices':
      return choiceTips(session);
    case 'source':
      return [
        ['break', 'breakpoint'],
        ...(session.program.client ? [['file', 'other file'] as const] : []),
        inspect,
        ...moving,
      ];
    case 'store':
      return [['watch', 'watch'], inspect, ...moving];
    case 'trace':
    case 'path':
      return [['enter', 'go there'], inspect, ...moving];
    case 'tree':
      return [['enter', 'go there'], ['fold', 'unfold'], inspect, ['numbers', 'numbers'], close];
    case 'diagram':
      return [['enter', 'go there'], inspect, ['numbers', 'numbers'], close];
    case 'configuration':
      return [['rule', 'step'], inspect, close];
    case 'help':
    case 'details':
      return [['down', 'scroll'], close];
    default:
      return [['down', 'select'], inspect, ...moving];
  }
}

function choiceTips(session: Scene['session']): Tip[] {
  const rest: Tip[] = [
    ['tree', 'tree'],
    ['focus', 'panes'],
    ['diagram', 'diagram'],
    ['numbers', 'numbers'],
    ['command', 'command'],
  ];
  if (session.endingAt(session.current)) return [['undo', 'undo'], ['start', 'start'], ['reload', 'reload'], ...rest];
  const option = session.options[session.selected];
  const search: Tip[] = [
    session.program.client ? ['break', 'break'] : ['undo', 'undo'],
    ['find', 'find failure'],
    ['auto', 'auto'],
  ];
  if (!option) return [['rule', 'step'], ['over', 'over'], ['out', 'out'], ['on', 'continue'], ...search, ...rest];
  return [
    ['enter', 'play'],
    ...(option.kind === 'move' ? [['values', 'values'] as const] : []),
    ['rule', 'step'],
    ...search,
    ...rest,
  ];
}
