import type { Session } from '../debugger/state/session.js';
import type { TreeNode } from '../debugger/state/tree.js';
import { sourceViewOf } from '../front-end/load.js';
import type { Theme } from './drawing/theme.js';
import { type Scene, sceneOf } from './scene.js';
import { type Screen, screenOf, topsOf } from './screen.js';
import { reduceView, type ViewAction } from './state/reducer.js';
import { initialView, type ViewState } from './state/view-state.js';
import type { Size } from './terminal/use-size.js';

/**
 * Holds the view state, and gives React a `Screen` to draw. It stands outside React because keys come faster than
 * renders, and each must see the state that the one before it left.
 */
export class ScreenStore {
  private state: ViewState;
  private screen: Screen;
  private shown: TreeNode;
  private playsShown = 0;
  private pending: NodeJS.Immediate | undefined;
  private readonly listeners = new Set<() => void>();

  constructor(
    readonly session: Session,
    private readonly theme: Theme,
    size: Size,
  ) {
    this.state = initialView(size, !sourceViewOf(session.program));
    this.shown = session.current;
    this.turnToNumbers();
    this.screen = this.nextScreen();
    session.subscribe(() => this.sessionChanged());
  }

  get view(): ViewState {
    return this.state;
  }

  get scene(): Scene {
    return sceneOf(this.session, this.state, this.theme);
  }

  get isUpToDate(): boolean {
    return this.pending === undefined;
  }

  /** The frame that the user sees. */
  readonly getScreen = (): Screen => this.screen;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  readonly resize = (size: Size): void => {
    const { width, height } = this.state.size;
    if (size.width !== width || size.height !== height) this.dispatch({ kind: 'resize', size });
  };

  dispatch(action: ViewAction): void {
    this.state = reduceView(this.state, action);
    this.refresh();
  }

  /** However many changes one turn of the event loop brings, they make one frame. */
  refresh(): void {
    this.pending ??= setImmediate(() => {
      this.pending = undefined;
      this.screen = this.nextScreen();
      for (const listener of this.listeners) listener();
    });
  }

  /** Each frame scrolls as little as it can from the one before. */
  private nextScreen(): Screen {
    const screen = screenOf(this.scene);
    this.state = reduceView(this.state, { kind: 'scroll', tops: topsOf(screen) });
    return screen;
  }

  private sessionChanged(): void {
    if (this.session.current !== this.shown) this.dispatch({ kind: 'followGame' });
    this.shown = this.session.current;
    this.turnToNumbers();
    this.refresh();
  }

  /** With a symbol for every account and amount, a contract's whole play is past reading. So it is shown in numbers. */
  private turnToNumbers(): void {
    const { playsShown, program } = this.session;
    if (playsShown > this.playsShown && sourceViewOf(program) && !this.state.numbers)
      this.state = reduceView(this.state, { kind: 'toggleNumbers' });
    this.playsShown = playsShown;
  }
}
