import type { Span } from '../../core/source.js';
import { unreachable } from '../../core/unreachable.js';
import type { TreeNode } from '../../debugger/state/tree.js';
import type { Site } from '../../machine/configuration.js';
import type { Cell } from '../../machine/value.js';
import type { StyledLine } from '../drawing/text.js';
import type { Size } from '../terminal/use-size.js';
import type { CauseTree } from './cause-tree.js';
import { openPrompt, type PromptAction, type PromptRequest, reducePrompt, typedText } from './prompt.js';
import { activeSurface, type PaneName, type Surface, type ViewName, type ViewState } from './view-state.js';

export type ViewAction =
  | { readonly kind: 'resize'; readonly size: Size }
  | { readonly kind: 'scroll'; readonly tops: ViewState['tops'] }
  | { readonly kind: 'select'; readonly surface: Surface; readonly row: number; readonly cell?: Cell }
  /** Moves the source to a place, or with none back to the game. A site selects a frame too. */
  | { readonly kind: 'showPlace'; readonly place: Span | undefined; readonly site?: Site }
  /** `place` is where the source is to stand. Its selected line stays. */
  | { readonly kind: 'focus'; readonly pane: PaneName; readonly place: Span | undefined }
  | { readonly kind: 'scrollTo'; readonly surface: Surface; readonly top: number }
  | { readonly kind: 'click'; readonly surface: Surface; readonly row: number }
  | { readonly kind: 'search'; readonly search: ViewState['search'] }
  | { readonly kind: 'toggleFailuresFirst' }
  | { readonly kind: 'followGame' }
  | { readonly kind: 'backToChoices' }
  | { readonly kind: 'toggleView'; readonly name: ViewName }
  | { readonly kind: 'closeView' }
  | { readonly kind: 'showDetails'; readonly details: readonly StyledLine[] }
  | { readonly kind: 'showCauses'; readonly tree: CauseTree; readonly row: number }
  | { readonly kind: 'toggleZoom' }
  | { readonly kind: 'toggleNumbers' }
  | { readonly kind: 'fold'; readonly unfolded: ReadonlySet<TreeNode> }
  | { readonly kind: 'open'; readonly opened: ReadonlySet<string> }
  | { readonly kind: 'setSlow'; readonly isSlow: boolean }
  | { readonly kind: 'openPrompt'; readonly request: PromptRequest }
  | { readonly kind: 'editPrompt'; readonly edit: PromptAction }
  | { readonly kind: 'acceptPrompt' }
  | { readonly kind: 'cancelPrompt' };

export function reduceView(view: ViewState, action: ViewAction): ViewState {
  switch (action.kind) {
    case 'resize':
      return { ...view, size: action.size, scrolled: {} };
    case 'scroll':
      return { ...view, tops: action.tops };
    case 'select':
      return select(view, action);
    case 'showPlace':
      return {
        ...withCursor(unscrolled(view, 'choices'), 'source', undefined),
        place: action.place,
        site: action.site ?? view.site,
      };
    case 'focus':
      return { ...view, views: [], focus: action.pane, place: action.place, scrolled: {}, clicked: undefined };
    case 'scrollTo':
      return { ...view, scrolled: { ...view.scrolled, [action.surface]: action.top }, clicked: undefined };
    case 'click':
      return { ...view, clicked: { surface: action.surface, row: action.row } };
    case 'search':
      return { ...unscrolled(view, 'choices'), search: action.search };
    case 'toggleFailuresFirst':
      return { ...unscrolled(view, 'choices'), failuresFirst: !view.failuresFirst };
    case 'followGame':
      return followGame(withoutCauses(view));
    case 'backToChoices':
      return followGame({ ...view, views: [], focus: 'choices', zoomed: false, search: undefined });
    case 'toggleView':
      return toggleView(view, action.name);
    case 'closeView':
      return { ...view, views: view.views.slice(0, -1) };
    case 'showDetails':
      return toggleView({ ...view, details: action.details }, 'details');
    case 'showCauses':
      return withCursor({ ...view, views: ['why'], why: action.tree }, 'why', action.row);
    case 'toggleZoom':
      return { ...view, views: [], zoomed: view.views.length > 0 || !view.zoomed };
    case 'toggleNumbers':
      return { ...view, numbers: !view.numbers };
    case 'fold':
      return { ...view, unfolded: action.unfolded };
    case 'open':
      return { ...view, opened: action.opened };
    case 'setSlow':
      return { ...view, isSlow: action.isSlow };
    case 'openPrompt':
      return { ...view, prompt: openPrompt(action.request, view.histories[action.request.history]) };
    case 'editPrompt':
      return { ...view, prompt: view.prompt && reducePrompt(view.prompt, action.edit) };
    case 'acceptPrompt':
      return { ...view, prompt: undefined, histories: historiesAfter(view) };
    case 'cancelPrompt':
      return { ...view, prompt: undefined };
    default:
      return unreachable(action);
  }
}

function select(view: ViewState, { surface, row, cell }: Extract<ViewAction, { kind: 'select' }>): ViewState {
  // Another move of the trace is previewed in all the panes.
  const scrolled = surface === 'trace' ? {} : view.scrolled;
  return withCursor({ ...view, scrolled, cell: surface === 'store' ? cell : view.cell }, surface, row);
}

/** Lets a surface follow its cursor again. */
function unscrolled(view: ViewState, surface: Surface): ViewState {
  return { ...view, scrolled: { ...view.scrolled, [surface]: undefined }, clicked: undefined };
}

function withCursor(view: ViewState, surface: Surface, row: number | undefined): ViewState {
  return { ...unscrolled(view, surface), cursors: { ...view.cursors, [surface]: row } };
}

/** After a step the old selections mean nothing, but for those whose rows outlast it: the help, and the store in focus. */
function followGame(view: ViewState): ViewState {
  const { help, store } = view.cursors;
  const cursors = view.focus === 'store' ? { help, store } : { help };
  const search = view.search?.surface === 'choices' ? undefined : view.search;
  return { ...view, cursors, search, scrolled: {}, clicked: undefined, place: undefined, site: undefined };
}

/** Causes are those of one place in the game. */
function withoutCauses(view: ViewState): ViewState {
  return { ...view, views: view.views.filter((name) => name !== 'why'), why: undefined };
}

/** Help and details cover another view, and give it back when they close. */
function toggleView(view: ViewState, name: ViewName): ViewState {
  const rewound = withCursor(view, name, undefined);
  const others = view.views.filter((other) => other !== name);
  if (activeSurface(view) === name) return { ...rewound, views: others };
  const covers = name === 'help' || name === 'details';
  return { ...rewound, views: covers ? [...others, name] : [name] };
}

function historiesAfter({ prompt, histories }: ViewState): ViewState['histories'] {
  if (!prompt) return histories;
  const text = typedText(prompt);
  if (text === '' || text === prompt.history.at(-1)) return histories;
  return { ...histories, [prompt.request.history]: [...prompt.history, text] };
}
