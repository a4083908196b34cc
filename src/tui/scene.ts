import type { Model } from '../arithmetic/model.js';
import type { Style } from '../arithmetic/show.js';
import type { Span } from '../core/source.js';
import type { Action, Session } from '../debugger/state/session.js';
import type { Node } from '../debugger/state/tree.js';
import { spellingOf } from '../front-end/spelling.js';
import type { Configuration, Site } from '../machine/configuration.js';
import type { Cell } from '../machine/value.js';
import type { Listing, Row } from './drawing/listing.js';
import type { Line } from './drawing/text.js';
import type { Theme } from './drawing/theme.js';

export type PaneName = 'choices' | 'source' | 'trace' | 'stack' | 'store' | 'path' | 'term' | 'names';
export type ViewName = 'tree' | 'diagram' | 'configuration' | 'help' | 'details';
export type Surface = PaneName | ViewName;

/** How the user is looking at the game. Nothing here changes the game itself. */
export class Look {
  focus: PaneName = 'choices';
  zoomed = false;
  /** Views cover the panes. Help and details go on top of the others. */
  views: readonly ViewName[] = [];
  numbers = false;
  /** The rows that the user has selected. A surface with none follows the game. */
  readonly cursors = new Map<Surface, number>();
  /** Where a selected row has moved the source, and the frame in which terms are evaluated. */
  place: Span | undefined;
  site: Site | undefined;
  /** The runs of internal steps that the tree shows one by one. */
  unfolded: ReadonlySet<Node> = new Set();
  details: readonly Line[] = [];

  get surface(): Surface {
    return this.views.at(-1) ?? this.focus;
  }

  /** After a step the old selections mean nothing, but for that of the store in focus, whose rows stay where they are. */
  follow(): void {
    for (const surface of this.cursors.keys())
      if (surface !== 'help' && !(surface === 'store' && this.focus === 'store')) this.cursors.delete(surface);
    [this.place, this.site] = [undefined, undefined];
  }
}

/** All that a pane draws from. */
export interface Scene {
  readonly session: Session;
  readonly look: Look;
  readonly theme: Theme;
  readonly at: Configuration;
  /** Where the last action started, to show what it changed. */
  readonly before: Configuration;
  readonly model: Model | undefined;
  readonly style: Style;
}

/** A row, with what it leads to. */
export interface Entry extends Row {
  readonly place?: Span;
  readonly site?: Site;
  readonly cell?: Cell;
  /** The run of internal steps that this row of the tree folds or unfolds. */
  readonly run?: Node;
  readonly go?: Action;
  readonly details?: () => readonly Line[];
}

export type Entries = Listing<Entry>;

export function sceneOf(session: Session, look: Look, theme: Theme): Scene {
  const at = session.current.configuration;
  const before = session.previous?.configuration ?? at;
  const model = session.modelAt(session.current);
  return {
    session,
    look,
    theme,
    at,
    before,
    model,
    style: {
      mathematical: !theme.ascii,
      model: look.numbers ? model : undefined,
      spelling: spellingOf(session.program),
    },
  };
}

/** With `m`, another node is shown in the numbers of its own path, once that has some. */
export function styleAt(node: Node, { session, look, style }: Scene): Style {
  return { ...style, model: look.numbers ? session.modelAt(node) : undefined };
}

/** The same style with its symbols back. */
export function symbolic(style: Style): Style {
  return { ...style, model: undefined };
}

/** Keeps a function's results for as long as their keys live. */
export function cached<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}
