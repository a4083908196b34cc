import { toggleBreakpoint, toggleHints, toggleWatch } from '../debugger/actions/inspecting.js';
import { play, refusePast, stepBackward, stepForward, toEnd, toStart, undo } from '../debugger/actions/navigate.js';
import { autoPlay, findFailure, showCounterexample } from '../debugger/actions/searches.js';
import { reload } from '../debugger/reload/reload.js';
import type { Action } from '../debugger/state/session.js';
import type { Stride } from '../debugger/state/stepping.js';
import { currentSite } from '../front-end/evaluate.js';
import type { Controller } from './controller.js';
import type { BindingId } from './keymap.js';
import { currentPlace, lineNumberOf } from './panes/places.js';
import { shownPlace } from './panes/source.js';
import { commandPrompt, valuePrompt } from './prompts.js';
import { fold, inspect, moveCursor, moveFocus, pageSize, selectedEntry, toggleView } from './selection.js';
import type { Key } from './terminal/use-keys.js';

/** What a key does: it changes the look at once, gives an action for the session, or says why it cannot act. */
export type Operation = (controller: Controller, key: Key) => Action | string | undefined;

function stride(length: Stride): Operation {
  return (_, key) => (key === key.toLowerCase() ? stepForward(length) : stepBackward(length));
}

export const operations: Readonly<Record<BindingId, Operation>> = {
  up: (controller) => moveCursor(controller, -1),
  down: (controller) => moveCursor(controller, 1),
  page: (controller, key) => moveCursor(controller, (key === 'pageup' ? -1 : 1) * pageSize(controller)),
  edge: (controller, key) => moveCursor(controller, key === 'home' ? -Infinity : Infinity),
  focus: (controller, key) => moveFocus(controller, key === 'tab' ? 1 : -1),
  enter,
  numbered: (_, key) => play(Number(key) - 1),
  values,
  undo: () => undo,
  rule: stride('rule'),
  over: stride('over'),
  out: stride('out'),
  on: stride('on'),
  start: () => toStart,
  end: () => toEnd,
  break: breakpoint,
  watch(controller) {
    const cell = selectedEntry(controller, 'store')?.cell;
    return cell ? toggleWatch(cell) : 'The store has no reference to watch.';
  },
  auto: ({ host }) => autoPlay(host.pause),
  find: () => findFailure,
  counterexample: (_, key) => showCounterexample(key === ']' ? 1 : -1),
  hints: () => toggleHints,
  numbers,
  inspect,
  tree: ({ look }) => toggleView(look, 'tree'),
  fold: (controller, key) => fold(controller, key === 'right'),
  diagram: ({ look }) => toggleView(look, 'diagram'),
  configuration: ({ look }) => toggleView(look, 'configuration'),
  help: ({ look }) => toggleView(look, 'help'),
  zoom({ look }) {
    look.zoomed = look.views.length > 0 || !look.zoomed;
    look.views = [];
  },
  file: otherFile,
  reload: () => reload,
  command,
  escape: close,
  quit: ({ quit }) => quit(),
  interrupt: ({ session, quit }) => (session.activity ? void session.stop() : session.proving ? stopProof : quit()),
  suspend: ({ host }) => void host.suspend(),
};

function enter(controller: Controller): ReturnType<Operation> {
  const { look } = controller;
  if (look.surface === 'help' || look.surface === 'details') return close(controller);
  const go = selectedEntry(controller, look.surface)?.go;
  if (!go) return play();
  [look.views, look.focus, look.zoomed] = [[], 'choices', false];
  look.follow();
  return go;
}

function values(controller: Controller): ReturnType<Operation> {
  const { options, selected, current, bounds } = controller.session;
  const option = options[selected];
  if (option?.kind !== 'move') return 'Values go with a move of O, and there is none to choose here.';
  const { past, opening } = option;
  if (past) return () => refusePast(past, bounds);
  controller.prompt = valuePrompt(current.configuration, opening, controller.histories.values);
}

function command(controller: Controller): undefined {
  const { scene, look, quit, histories } = controller;
  const site = look.site ?? currentSite(scene.at);
  const viewpoint = { site, source: shownPlace(scene).source, style: scene.style, quit };
  controller.prompt = commandPrompt(scene.at, viewpoint, histories.commands);
}

function breakpoint({ scene, look }: Controller): Action {
  // Moving among the choices shows their methods, but the current line stays the one that is meant.
  const place = (look.focus === 'choices' && currentPlace(scene.at)) || shownPlace(scene);
  const selected = look.cursors.get('source');
  return selected === undefined
    ? toggleBreakpoint(place.source, lineNumberOf(place))
    : toggleBreakpoint(shownPlace(scene).source, selected + 1);
}

function numbers({ look, session }: Controller): ReturnType<Operation> {
  look.numbers = !look.numbers;
  const status = session.answers.peek(session.current.configuration)?.status;
  if (look.numbers && status && status !== 'sat') return `There are no numbers here: the path condition is ${status}.`;
}

function otherFile({ session: { program }, scene, look }: Controller): ReturnType<Operation> {
  if (!program.client) return 'There is only one file. `holi run LIBRARY CLIENT --debug` opens two.';
  const { source } = shownPlace(scene).source === program.client.source ? program.library : program.client;
  look.place = currentPlace(scene.at)?.source === source ? undefined : { source, start: 0, end: 0 };
  look.cursors.delete('source');
}

const stopProof: Action = (session) => {
  session.stopProving();
  session.say('The proof was stopped.');
};

/** Undoes one thing at a time, the most recent kind first. */
function close({ session, look }: Controller): ReturnType<Operation> {
  if (session.activity) session.stop();
  else if (look.views.length > 0) look.views = look.views.slice(0, -1);
  else if (look.zoomed) look.zoomed = false;
  else if (session.proving) return stopProof;
  else {
    look.focus = 'choices';
    look.follow();
  }
}
