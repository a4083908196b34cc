import type { ComponentType } from 'react';
import { clamp } from './drawing/listing.js';
import { withMatchesMarked } from './drawing/matches.js';
import { paneFrame } from './drawing/pane-layout.js';
import { ChoicesPane, choicesListing } from './panes/choices.js';
import { NamesPane, namesListing } from './panes/names.js';
import { PathPane, pathListing } from './panes/path.js';
import { SourcePane, sourceListing } from './panes/source.js';
import { StackPane, stackListing } from './panes/stack.js';
import { StorePane, storeListing } from './panes/store.js';
import { TermPane, termListing } from './panes/term.js';
import { TracePane, traceListing } from './panes/trace.js';
import type { PaneListing, Scene, SurfaceProps } from './scene.js';
import type { Surface } from './state/view-state.js';
import { queryIn } from './state/view-state.js';
import { ConfigurationView, configurationListing } from './views/configuration.js';
import { DetailsView, detailsListing } from './views/details.js';
import { DiagramView, diagramListing } from './views/diagram.js';
import { HelpView, helpListing } from './views/help.js';
import { TreeView, treeListing } from './views/tree.js';
import { TriggersView, triggersListing } from './views/triggers.js';
import { WhyView, whyListing } from './views/why.js';

/** The rows stand apart from the component, because the layout measures them and keys act on them between renders. */
interface SurfaceDefinition {
  readonly listing: (scene: Scene, width: number) => PaneListing;
  readonly Component: ComponentType<SurfaceProps>;
}

export const surfaces: Readonly<Record<Surface, SurfaceDefinition>> = {
  choices: { listing: choicesListing, Component: ChoicesPane },
  source: { listing: sourceListing, Component: SourcePane },
  trace: { listing: traceListing, Component: TracePane },
  stack: { listing: stackListing, Component: StackPane },
  store: { listing: storeListing, Component: StorePane },
  path: { listing: pathListing, Component: PathPane },
  term: { listing: termListing, Component: TermPane },
  names: { listing: namesListing, Component: NamesPane },
  why: { listing: whyListing, Component: WhyView },
  tree: { listing: treeListing, Component: TreeView },
  triggers: { listing: triggersListing, Component: TriggersView },
  diagram: { listing: diagramListing, Component: DiagramView },
  configuration: { listing: configurationListing, Component: ConfigurationView },
  help: { listing: helpListing, Component: HelpView },
  details: { listing: detailsListing, Component: DetailsView },
};

/** What a pane or a view lists when it is `width` columns wide. */
export function listingOf(surface: Surface, scene: Scene, width: number): PaneListing {
  const listing = surfaces[surface].listing(scene, Math.max(2, width - paneFrame));
  const query = queryIn(scene.view, surface);
  return query ? { ...listing, row: (index, room) => withMatchesMarked(listing.row(index, room), query) } : listing;
}

export function cursorOf(surface: Surface, listing: PaneListing, { view }: Scene): number {
  const selected = view.cursors[surface];
  if (selected === undefined) return clamp(listing.anchor, 0, listing.length - 1);
  return (view.cell && listing.rowOfCell?.(view.cell, selected)) ?? clamp(selected, 0, listing.length - 1);
}
