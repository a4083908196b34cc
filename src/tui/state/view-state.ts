import type { Span } from '../../core/source.js';
import type { TreeNode } from '../../debugger/state/tree.js';
import type { Site } from '../../machine/configuration.js';
import type { Cell } from '../../machine/value.js';
import type { StyledLine } from '../drawing/text.js';
import type { Size } from '../terminal/use-size.js';
import type { CauseTree } from './cause-tree.js';
import type { HistoryName, Prompt } from './prompt.js';
import { isSearch, typedText } from './prompt.js';

const paneNames = ['choices', 'source', 'trace', 'stack', 'store', 'path', 'term', 'names'] as const;

export type PaneName = (typeof paneNames)[number];
export type ViewName = 'why' | 'tree' | 'triggers' | 'diagram' | 'configuration' | 'help' | 'details';
/** Anything that lists rows in a box: a pane, or a view that covers the panes. */
export type Surface = PaneName | ViewName;

/** How the user is looking at the game, which is itself in the `Session`. Only `reduceView` makes the next state. */
export interface ViewState {
  readonly size: Size;
  /** Whether a wide window has panes for the paper's term and names. They would say nothing of a lowered language. */
  readonly hasTermPanes: boolean;
  readonly focus: PaneName;
  readonly zoomed: boolean;
  /** The open views, the topmost last. */
  readonly views: readonly ViewName[];
  /** Whether the model's numbers stand in for symbols. */
  readonly numbers: boolean;
  /** The rows that the user has selected. A surface with none follows the game. */
  readonly cursors: Readonly<Partial<Record<Surface, number>>>;
  /** The cell that is selected in the store. Its row changes as other cells come and go. */
  readonly cell: Cell | undefined;
  /** The first row in sight in each box of the last frame, by the box's id. */
  readonly tops: ReadonlyMap<string, number>;
  /** The first row in sight where the mouse has set it. It holds until the selection or the game moves. */
  readonly scrolled: Readonly<Partial<Record<Surface, number>>>;
  /** The row that a click has just selected, on which one more click acts. */
  readonly clicked: { readonly surface: Surface; readonly row: number } | undefined;
  /** What `/` last looked for. It is marked in its surface, and among the choices it hides the others. */
  readonly search: { readonly surface: Surface; readonly query: string } | undefined;
  readonly failuresFirst: boolean;
  /** Where a selected row has moved the source. */
  readonly place: Span | undefined;
  /** The selected frame, in which typed terms are evaluated. */
  readonly site: Site | undefined;
  /** The runs of internal steps that the tree shows one by one. */
  readonly unfolded: ReadonlySet<TreeNode>;
  /** The maps and lists that the store and the stack show item by item. */
  readonly opened: ReadonlySet<string>;
  /** What the Why view shows. */
  readonly why: CauseTree | undefined;
  /** The text of the details view. */
  readonly details: readonly StyledLine[];
  /** Whether the action that is under way has taken long enough to say so. */
  readonly isSlow: boolean;
  readonly prompt: Prompt | undefined;
  /** The lines that prompts have accepted, the oldest first. */
  readonly histories: Readonly<Record<HistoryName, readonly string[]>>;
}

export function initialView(size: Size, hasTermPanes: boolean): ViewState {
  return {
    size,
    hasTermPanes,
    focus: 'choices',
    zoomed: false,
    views: [],
    numbers: false,
    cursors: {},
    cell: undefined,
    tops: new Map(),
    scrolled: {},
    clicked: undefined,
    search: undefined,
    failuresFirst: false,
    place: undefined,
    site: undefined,
    unfolded: new Set(),
    opened: new Set(),
    why: undefined,
    details: [],
    isSlow: false,
    prompt: undefined,
    histories: { commands: [], values: [], searches: [] },
  };
}

export function isPaneName(surface: Surface): surface is PaneName {
  return paneNames.some((name) => name === surface);
}

/** Where the keys go: the topmost view, or else the pane in focus. */
export function activeSurface({ views, focus }: ViewState): Surface {
  return views.at(-1) ?? focus;
}

/** The text that is looked for in a surface, even while it is being typed. Empty if there is none. */
export function queryIn(view: ViewState, surface: Surface): string {
  const { prompt, search } = view;
  if (prompt && isSearch(prompt) && surface === activeSurface(view)) return typedText(prompt);
  return search?.surface === surface ? search.query : '';
}
