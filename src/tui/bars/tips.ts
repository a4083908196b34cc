import { unreachable } from '../../core/unreachable.js';
import { sourcesOf } from '../../front-end/load.js';
import { selectedRow } from '../input/selection.js';
import type { BindingId } from '../keymap.js';
import type { Scene } from '../scene.js';
import { activeSurface } from '../state/view-state.js';

/** The keys that matter most here, each with a word for what it does. The first matter most. */
export type Tips = Partial<Record<BindingId, string>>;

export function tipsFor(scene: Scene): Tips {
  const { session, view } = scene;
  const inPane: Tips = {
    inspect: 'inspect',
    focus: 'next pane',
    search: 'find',
    zoom: view.zoomed ? 'unzoom' : 'zoom',
    escape: 'back',
  };
  const inView: Tips = { inspect: 'inspect', numbers: 'numbers', escape: 'close', search: 'find' };
  const surface = activeSurface(view);
  switch (surface) {
    case 'choices':
      return choiceTips(scene);
    case 'source':
      return {
        break: 'breakpoint',
        edit: 'edit',
        ...(sourcesOf(session.program).length > 1 && { file: 'other file' }),
        ...inPane,
      };
    case 'store':
      return { watch: 'watch', why: 'why', ...foldTip(scene), ...inPane };
    case 'trace':
      return view.cursors.trace === undefined
        ? { up: 'preview', enter: 'go there', ...inPane }
        : { enter: 'go there', escape: 'back', ...inPane };
    case 'path':
      return { enter: 'go there', why: 'why', ...inPane };
    case 'why':
      return { why: 'further back', enter: 'go there', down: 'select', ...inView };
    case 'tree':
      return { enter: 'go there', fold: 'unfold', ...inView };
    case 'triggers':
      return { enter: 'off or on', delete: 'delete', escape: 'close' };
    case 'diagram':
      return { enter: 'go there', ...inView };
    case 'configuration':
      return { rule: 'step', ...inView };
    case 'help':
    case 'details':
      return { down: 'scroll', search: 'find', escape: 'close' };
    case 'stack':
      return { down: 'select', out: 'leave frame', ...foldTip(scene), ...inPane };
    case 'term':
    case 'names':
      return { down: 'select', ...inPane };
    default:
      return unreachable(surface);
  }
}

function foldTip(scene: Scene): Tips {
  return selectedRow(scene, activeSurface(scene.view))?.fold ? { fold: 'unfold' } : {};
}

/** More choices than these do not fit the pane at 80x24. */
const fewChoices = 8;

function choiceTips({ session, view }: Scene): Tips {
  const views: Tips = { tree: 'tree', focus: 'panes', diagram: 'diagram', numbers: 'numbers', command: 'command' };
  const isOpen = !session.program.client;
  if (session.endingAt(session.current))
    return {
      ...(session.endingAt(session.current)?.kind === 'fails' && { why: 'why' }),
      ...(session.endingAt(session.current)?.kind === 'passed' && { enter: 'back to the play' }),
      ...(isOpen && { undo: 'undo' }),
      start: 'start',
      edit: 'edit',
      reload: 'reload',
      ...views,
    };
  const rest: Tips = {
    ...(isOpen ? { undo: 'undo' } : { break: 'break' }),
    find: 'find failure',
    auto: 'auto',
    ...views,
  };
  const choice = session.choices[session.selected];
  if (!choice) return { rule: 'step', line: 'line', over: 'over', out: 'out', on: 'continue', ...rest };
  const finding: Tips =
    view.search?.surface === 'choices' ? { escape: 'show all' } : { search: 'filter', failuresFirst: 'sort' };
  const isLong = session.choices.length > fewChoices || view.search?.surface === 'choices';
  return {
    enter: 'play',
    ...(isLong && { ...finding, find: 'find failure' }),
    ...(choice.kind === 'move' && { values: 'values' }),
    rule: 'step',
    ...rest,
  };
}
