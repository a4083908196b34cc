import type { Source } from '../../core/source.js';
import { toggleHints } from '../../debugger/actions/inspecting.js';
import { play, refusePast, stepBackward, stepForward, toEnd, toStart, undo } from '../../debugger/actions/navigate.js';
import { autoPlay, findFailure, showCounterexample } from '../../debugger/actions/searches.js';
import { deleteTrigger, switchTrigger, toggleBreakpoint, toggleWatch } from '../../debugger/actions/triggers.js';
import { reload } from '../../debugger/reload/reload.js';
import type { Trigger } from '../../debugger/state/breakpoints.js';
import type { Action } from '../../debugger/state/session.js';
import type { SourceLine } from '../../debugger/state/snapshot.js';
import type { Stride } from '../../debugger/state/stepping.js';
import { currentSite } from '../../front-end/evaluate.js';
import { sourcesOf } from '../../front-end/load.js';
import type { Host } from '../host.js';
import type { BindingId } from '../keymap.js';
import { currentPlace, lineNumberOf } from '../panes/places.js';
import { shownPlace } from '../panes/source.js';
import { sceneInSight } from '../preview.js';
import type { Scene } from '../scene.js';
import { activeSurface, queryIn, type ViewName } from '../state/view-state.js';
import type { Key } from '../terminal/events.js';
import { change, type Effect, refuse, run } from './effects.js';
import { commandRequest, valueRequest } from './requests.js';
import { openSearch, toggleFailuresFirst } from './search.js';
import { fold, inspect, moveCursor, moveFocus, pageSize, selectedRow } from './selection.js';
import { why } from './why.js';

/** What a key of the keymap does. It changes nothing itself. */
type Operation = (scene: Scene, key: Key, host: Host) => Effect[];

export const operations: Readonly<Record<BindingId, Operation>> = {
  up: (scene) => moveCursor(scene, -1),
  down: (scene) => moveCursor(scene, 1),
  page: (scene, key) => moveCursor(scene, (key === 'pageup' ? -1 : 1) * pageSize(scene)),
  edge: (scene, key) => moveCursor(scene, key === 'home' ? -Infinity : Infinity),
  focus: (scene, key) => moveFocus(scene, key === 'tab' ? 1 : -1),
  enter,
  numbered: (_, key) => run(play(Number(key) - 1)),
  values,
  undo: () => run(undo),
  rule: (scene, key, host) => stride(scene.sourceView ? 'statement' : 'rule')(scene, key, host),
  line: stride('line'),
  over: stride('over'),
  out,
  on: stride('on'),
  start: () => run(toStart),
  end: () => run(toEnd),
  break: breakpoint,
  watch,
  triggers: toggleView('triggers'),
  delete: (scene) => onTrigger(scene, deleteTrigger),
  auto: (_scene, _key, host) => run(autoPlay(host.pause)),
  find: () => run(findFailure),
  counterexample: (_, key) => run(showCounterexample(key === ']' ? 1 : -1)),
  hints: () => run(toggleHints),
  why,
  failuresFirst: toggleFailuresFirst,
  search: openSearch,
  numbers,
  inspect,
  tree: toggleView('tree'),
  fold: (scene, key) => fold(scene, key === 'right'),
  diagram: toggleView('diagram'),
  configuration: toggleView('configuration'),
  help: toggleView('help'),
  zoom: () => change({ kind: 'toggleZoom' }),
  file: otherFile,
  edit,
  reload: () => run(reload),
  command,
  escape: close,
  quit: () => [{ kind: 'quit' }],
  interrupt,
  suspend: () => [{ kind: 'suspend' }],
};

function stride(length: Stride): Operation {
  return (_, key) => run(key === key.toLowerCase() ? stepForward(length) : stepBackward(length));
}

function out(scene: Scene, key: Key): Effect[] {
  const call = activeSurface(scene.view) === 'stack' ? selectedRow(scene, 'stack')?.call : undefined;
  if (call?.depth === 0) return refuse('main has no caller to go back to. c runs on, and g goes to the start.');
  return run(key === 'f' ? stepForward('out', call) : stepBackward('out', call));
}

function onTrigger(scene: Scene, action: (trigger: Trigger) => Action): Effect[] {
  if (activeSurface(scene.view) !== 'triggers')
    return refuse('This deletes a breakpoint or a watch. Press B to list them.');
  const trigger = selectedRow(scene, 'triggers')?.trigger;
  return trigger ? run(action(trigger)) : refuse('There is no breakpoint and no watch.');
}

function toggleView(name: ViewName): Operation {
  return () => change({ kind: 'toggleView', name });
}

export function enter(scene: Scene): Effect[] {
  const surface = activeSurface(scene.view);
  if (surface === 'help' || surface === 'details') return close(scene);
  if (surface === 'triggers') return onTrigger(scene, switchTrigger);
  const go = selectedRow(scene, surface)?.go;
  if (!go && queryIn(scene.view, 'choices') && !selectedRow(scene, 'choices'))
    return refuse('No choice matches. Press esc to see them all.');
  return go ? [...change({ kind: 'backToChoices' }), ...run(go)] : run(play());
}

function values(scene: Scene): Effect[] {
  const { session, at } = scene;
  const { choices, selected } = session;
  const choice = choices[selectedRow(scene, 'choices')?.choice ?? selected];
  if (choice?.kind !== 'move') return refuse('Values go with a move of O, and there is none to choose here.');
  const { past, opening } = choice;
  if (past) return run(() => refusePast(past, session));
  return change({ kind: 'openPrompt', request: valueRequest(at, opening) });
}

function command(scene: Scene, _key: Key, { quit, mouse }: Host): Effect[] {
  const { view, at, style } = scene;
  const site = view.site ?? currentSite(at);
  const viewpoint = { site, source: shownPlace(scene).source, style, quit, mouse };
  return change({ kind: 'openPrompt', request: commandRequest(at, viewpoint) });
}

function selectedLine(scene: Scene): SourceLine {
  const shown = shownPlace(scene);
  const cursor = scene.view.cursors.source;
  return { source: shown.source, line: cursor === undefined ? lineNumberOf(shown) : cursor + 1 };
}

function breakpoint(scene: Scene): Effect[] {
  const { view, at } = scene;
  // Moving among the choices shows their methods, but the current line stays the one that is meant.
  const current = view.focus === 'choices' && view.cursors.source === undefined ? currentPlace(at) : undefined;
  if (current) return run(toggleBreakpoint(current.source, lineNumberOf(current)));
  const { source, line } = selectedLine(sceneInSight(scene));
  return run(toggleBreakpoint(source, line));
}

function edit(scene: Scene, _key: Key, host: Host): Effect[] {
  const { source, line } = selectedLine(sceneInSight(scene));
  if (source.name === '-') return refuse('Standard input is no file, so it cannot be edited.');
  return run(async (session, signal) => {
    await host.edit(source.name, line);
    await reload(session, signal);
  });
}

function watch(scene: Scene): Effect[] {
  const inStore = selectedRow(sceneInSight(scene), 'store');
  const cell = selectedRow(scene, activeSurface(scene.view))?.cell ?? inStore?.cell;
  if (!cell && inStore?.trigger) {
    const isChosen = activeSurface(scene.view) === 'store';
    return isChosen ? run(deleteTrigger(inStore.trigger)) : refuse('Press tab, and select in the store what to watch.');
  }
  return cell ? run(toggleWatch(cell)) : refuse('The store has no reference to watch.');
}

function numbers({ view, session, at }: Scene): Effect[] {
  const toggle = change({ kind: 'toggleNumbers' });
  const status = session.satCache.peek(at)?.status;
  if (view.numbers || status === undefined || status === 'sat') return toggle;
  return [...toggle, ...refuse(`There are no numbers here: the path condition is ${status}.`)];
}

function otherFile(scene: Scene): Effect[] {
  const sources = sourcesOf(scene.session.program);
  if (sources.length === 1)
    return refuse(`There is only one file.${scene.sourceView ? '' : ' `holi run LIBRARY CLIENT --debug` opens two.'}`);
  const source = sources[(sources.indexOf(shownPlace(scene).source) + 1) % sources.length] as Source;
  const isRunning = currentPlace(scene.at)?.source === source;
  return change({ kind: 'showPlace', place: isRunning ? undefined : { source, start: 0, end: 0 } });
}

const stopProof: Action = (session) => {
  session.stopProving();
  session.say('The proof was stopped.');
};

function interrupt({ session }: Scene): Effect[] {
  if (session.activity) return [{ kind: 'stop' }];
  return session.proving ? run(stopProof) : [{ kind: 'quit' }];
}

/** Undoes one thing at a time, the most recent kind first. */
function close({ session, view }: Scene): Effect[] {
  if (session.activity) return [{ kind: 'stop' }];
  if (view.search?.surface === activeSurface(view)) return change({ kind: 'search', search: undefined });
  if (view.views.length > 0) return change({ kind: 'closeView' });
  if (view.zoomed) return change({ kind: 'toggleZoom' });
  if (session.proving) return run(stopProof);
  return change({ kind: 'backToChoices' });
}
