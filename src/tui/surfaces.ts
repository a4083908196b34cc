import { clamp, pageOf } from './drawing/listing.js';
import { paneFrame } from './drawing/pane.js';
import { wrap } from './drawing/text.js';
import { spell } from './drawing/theme.js';
import { choicesPane } from './panes/choices.js';
import { namesPane } from './panes/names.js';
import { pathPane } from './panes/path.js';
import { sourcePane } from './panes/source.js';
import { stackPane } from './panes/stack.js';
import { storePane } from './panes/store.js';
import { termPane } from './panes/term.js';
import { tracePane } from './panes/trace.js';
import type { Entries, Scene, Surface } from './scene.js';
import { configurationView } from './views/configuration.js';
import { diagramView } from './views/diagram.js';
import { helpLines } from './views/help.js';
import { treeView } from './views/tree.js';

const surfaces: Readonly<Record<Surface, (scene: Scene, width: number) => Entries>> = {
  choices: choicesPane,
  source: sourcePane,
  trace: tracePane,
  stack: stackPane,
  store: storePane,
  path: pathPane,
  term: termPane,
  names: namesPane,
  tree: treeView,
  diagram: diagramView,
  configuration: configurationView,
  help: ({ theme }, width) => pageOf('Help', helpLines(width, theme)),
  details: ({ look, theme }, width) =>
    pageOf(
      'Details',
      look.details.flatMap((text) => wrap(spell(text, theme), width, 11)),
    ),
};

/** What a pane or a view lists when it is `width` columns wide. */
export function listingOf(surface: Surface, scene: Scene, width: number): Entries {
  return surfaces[surface](scene, Math.max(2, width - paneFrame));
}

export function cursorOf(surface: Surface, listing: Entries, { look }: Scene): number {
  return clamp(look.cursors.get(surface) ?? listing.anchor, 0, listing.length - 1);
}
