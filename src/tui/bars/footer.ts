import { showDraft } from '../draft.js';
import { dim, type Line, line, toned } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { type BindingId, firstKey } from '../keymap.js';
import type { Prompt } from '../prompts.js';
import type { Scene } from '../scene.js';
import { fitted } from './fitted.js';

/** The keys that matter most here, each with a word for what it does. The first matter most. */
type Tips = Partial<Record<BindingId, string>>;

export function keyed(key: string, does: string): Line {
  return line(toned('strong', key), ' ', dim(does));
}

/** Where the tips do not all fit the last are left out, but never help and quit. */
export function footerOf(scene: Scene, prompt: Prompt | undefined, isSlow: boolean, width: number): Line {
  const { session, theme } = scene;
  if (prompt) return showDraft(spell(line(' ', prompt.request.label), theme), prompt.draft, width);
  if (session.question) return line(' ', keyed('y', 'replace it'), '   ', keyed('n', 'keep it'));
  if (session.activity === 'playing') return line(' ', keyed('any key', 'pause'));
  const tips: Tips = {
    ...(session.activity || isSlow ? { escape: 'stop' } : tipsFor(scene)),
    help: 'help',
    quit: 'quit',
  };
  const ranked = Object.entries(tips).map(([id, does], at) => {
    const rank = id === 'help' || id === 'quit' ? 0 : at + 1;
    return [rank, keyed(firstKey(id as BindingId), does)] as const;
  });
  return line(' ', fitted(ranked, width - 2));
}

function tipsFor(scene: Scene): Tips {
  const { session, look } = scene;
  const inPane: Tips = {
    inspect: 'inspect',
    focus: 'next pane',
    zoom: look.zoomed ? 'unzoom' : 'zoom',
    escape: 'back',
  };
  const inView: Tips = { inspect: 'inspect', numbers: 'numbers', escape: 'close' };
  switch (look.surface) {
    case 'choices':
      return choiceTips(scene);
    case 'source':
      return { break: 'breakpoint', ...(session.program.client && { file: 'other file' }), ...inPane };
    case 'store':
      return { watch: 'watch', ...inPane };
    case 'trace':
    case 'path':
      return { enter: 'go there', ...inPane };
    case 'tree':
      return { enter: 'go there', fold: 'unfold', ...inView };
    case 'diagram':
      return { enter: 'go there', ...inView };
    case 'configuration':
      return { rule: 'step', ...inView };
    case 'help':
    case 'details':
      return { down: 'scroll', escape: 'close' };
    default:
      return { down: 'select', ...inPane };
  }
}

function choiceTips({ session }: Scene): Tips {
  const views: Tips = { tree: 'tree', focus: 'panes', diagram: 'diagram', numbers: 'numbers', command: 'command' };
  const isOpen = !session.program.client;
  if (session.endingAt(session.current))
    return { ...(isOpen && { undo: 'undo' }), start: 'start', reload: 'reload', ...views };
  const rest: Tips = {
    ...(isOpen ? { undo: 'undo' } : { break: 'break' }),
    find: 'find failure',
    auto: 'auto',
    ...views,
  };
  const option = session.options[session.selected];
  if (!option) return { rule: 'step', over: 'over', out: 'out', on: 'continue', ...rest };
  return { enter: 'play', ...(option.kind === 'move' && { values: 'values' }), rule: 'step', ...rest };
}
