import type { ReactElement } from 'react';
import { Pane } from '../components/pane.js';
import { pageOf } from '../drawing/listing.js';
import { wrap } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import type { PaneListing, Scene, SurfaceProps } from '../scene.js';

export function DetailsView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Details" layout={layout} />;
}

/** A long field goes on under its own text, clear of the labels. */
const indent = 11;

export function detailsListing({ view, theme }: Scene, width: number): PaneListing {
  return pageOf(view.details.flatMap((text) => wrap(spell(text, theme), width, indent)));
}
