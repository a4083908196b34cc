import type { Model } from '../arithmetic/model.js';
import type { Style } from '../arithmetic/show.js';
import type { Span } from '../core/source.js';
import type { Call } from '../debugger/describe/stack.js';
import type { Trigger } from '../debugger/state/breakpoints.js';
import type { Action, Session } from '../debugger/state/session.js';
import type { TreeNode } from '../debugger/state/tree.js';
import { sourceViewOf } from '../front-end/load.js';
import type { SourceView } from '../front-end/source-view.js';
import { namedStyle } from '../front-end/symbol-names.js';
import type { Configuration, Site } from '../machine/configuration.js';
import type { Cell } from '../machine/value.js';
import type { Subject } from '../why/inquiry.js';
import type { Listing, Row } from './drawing/listing.js';
import type { PaneLayout } from './drawing/pane-layout.js';
import type { StyledLine } from './drawing/text.js';
import type { Theme } from './drawing/theme.js';
import type { ViewState } from './state/view-state.js';

/** All that a pane draws from. */
export interface Scene {
  readonly session: Session;
  readonly view: ViewState;
  readonly theme: Theme;
  /** The place that is shown, and its configuration: the game's own, unless this is a preview. */
  readonly node: TreeNode;
  readonly at: Configuration;
  /** In a preview, the number of the move that led here. */
  readonly previewedMove?: number;
  /** Where the last action started, to show what it changed. */
  readonly before: Configuration;
  readonly model: Model | undefined;
  readonly style: Style;
  /** With this the panes speak of the source, and show no lowered term. The view of the configuration has none. */
  readonly sourceView: SourceView | undefined;
}

/** What the component of each pane and view is given. */
export interface SurfaceProps {
  readonly scene: Scene;
  readonly layout: PaneLayout;
}

/** A row, with what it leads to. */
export interface PaneRow extends Row {
  /** In an abridged listing, its index in the whole one. */
  readonly index?: number;
  /** Its index among the session's choices, which may be listed in another order. */
  readonly choice?: number;
  readonly place?: Span;
  readonly site?: Site;
  readonly cell?: Cell;
  readonly call?: Call;
  readonly trigger?: Trigger;
  /** The run of internal steps that this row of the tree folds or unfolds. */
  readonly run?: TreeNode;
  /** The maps or lists that `→` unfolds and `←` folds on this row, by their ids. */
  readonly fold?: { readonly opens: string | undefined; readonly closes: string };
  /** What `y` asks about. */
  readonly subject?: Subject;
  readonly go?: Action;
  readonly details?: () => readonly StyledLine[];
}

export interface PaneListing extends Listing<PaneRow> {
  /** The rows that matter most, for a pane that has only so many lines, too few, and no selection. Each gets one line. */
  readonly abridged?: (height: number) => PaneListing;
  /** The row of a cell, if it is listed: `near` if that is one of its items, and else its own. */
  readonly rowOfCell?: (cell: Cell, near: number) => number | undefined;
}

export function sceneOf(session: Session, view: ViewState, theme: Theme): Scene {
  return sceneAt(session.current, session.previous ?? session.current, { session, view, theme });
}

export function sceneAt(
  node: TreeNode,
  previous: TreeNode,
  { session, view, theme }: Pick<Scene, 'session' | 'view' | 'theme'>,
): Scene {
  const at = node.configuration;
  const model = session.modelAt(node);
  return {
    session,
    view,
    theme,
    node,
    at,
    before: previous.configuration,
    model,
    sourceView: view.views.includes('configuration') ? undefined : sourceViewOf(at.build.program),
    style: {
      mathematical: !theme.ascii,
      model: view.numbers ? model : undefined,
      ...namedStyle(at),
    },
  };
}

/** Another node is shown with the names of its own path, and with `m` in its numbers, once it has some. */
export function styleAt(node: TreeNode, { session, view, style }: Scene): Style {
  return { ...style, ...namedStyle(node.configuration), model: view.numbers ? session.modelAt(node) : undefined };
}

/** The same style with its symbols back. */
export function symbolic(style: Style): Style {
  return { ...style, model: undefined };
}
