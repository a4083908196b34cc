import { clamp } from './drawing/listing.js';
import { activeSurface, type PaneName, type Surface, type ViewState } from './state/view-state.js';
import type { Size } from './terminal/use-size.js';

export interface PaneColumn {
  readonly width: number;
  readonly surfaces: readonly Surface[];
}

const always: readonly PaneName[] = ['choices', 'source', 'trace', 'stack', 'store', 'path'];

export function isTooSmall({ width, height }: Size): boolean {
  return width < 24 || height < 7;
}

function isWide({ width, height }: Size): boolean {
  return width >= 140 && height >= 20;
}

/** The panes that `tab` goes through. The others' contents are in the view that `e` opens. */
export function focusOrder({ size, hasTermPanes }: ViewState): readonly PaneName[] {
  return isWide(size) && hasTermPanes ? [...always, 'term', 'names'] : always;
}

/** Three columns in a wide window and two in an ordinary one. A small one shows the choices and the pane in focus. */
export function columnsOf(view: ViewState): PaneColumn[] {
  const { size } = view;
  const { width, height } = size;
  if (view.views.length > 0 || view.zoomed || height < 12) return [{ width, surfaces: [activeSurface(view)] }];
  if (width < 70 || height < 18)
    return [{ width, surfaces: [view.focus === 'choices' ? 'source' : view.focus, 'choices'] }];
  if (!isWide(size)) {
    const right = Math.max(32, Math.round(0.44 * width) - 3);
    return [
      { width: width - right, surfaces: ['source', 'choices'] },
      { width: right, surfaces: ['trace', 'stack', 'store', 'path'] },
    ];
  }
  const left = Math.min(width - 77, Math.max(83, width >> 1), 110);
  if (!view.hasTermPanes)
    return [
      { width: left, surfaces: ['source', 'choices'] },
      { width: width - left, surfaces: ['trace', 'stack', 'store', 'path'] },
    ];
  const middle = Math.round(0.54 * (width - left));
  return [
    { width: left, surfaces: ['source', 'choices'] },
    { width: middle, surfaces: ['trace', 'stack', 'term'] },
    { width: width - left - middle, surfaces: ['store', 'path', 'names'] },
  ];
}

const weights: Partial<Record<Surface, number>> = { trace: 4, stack: 3, store: 2, path: 3, term: 3, names: 2 };

/**
 * Shares `total` rows of content among a column's panes. Each has its usual share, so that borders seldom move,
 * and gives up what it does not need only to a pane that does.
 */
export function shareRows(surfaces: readonly Surface[], total: number, needs: (surface: Surface) => number): number[] {
  if (surfaces.length === 1) return [total];
  if (surfaces[1] === 'choices') {
    const half = total >> 1;
    const usual = Math.min(clamp(total >> 2, 4, 7), half);
    const choices = clamp(needs('choices'), usual, half);
    return [total - choices, choices];
  }
  const weightUpTo = (end: number): number => surfaces.slice(0, end).reduce((sum, one) => sum + (weights[one] ?? 1), 0);
  const edge = (end: number): number => Math.round((total * weightUpTo(end)) / weightUpTo(surfaces.length));
  const panes = surfaces.map((surface, at) => ({ rows: edge(at + 1) - edge(at), needs: Math.max(1, needs(surface)) }));
  for (;;) {
    const taker = panes.filter((pane) => pane.rows < pane.needs).sort((a, b) => a.rows - b.rows)[0];
    const giver = panes
      .filter((pane) => pane.rows > pane.needs)
      .sort((a, b) => b.rows - b.needs - (a.rows - a.needs))[0];
    if (!taker || !giver) return panes.map(({ rows }) => rows);
    taker.rows++;
    giver.rows--;
  }
}
