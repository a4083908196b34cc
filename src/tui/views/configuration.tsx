import type { ReactElement } from 'react';
import { showSymbol } from '../../arithmetic/show.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { Pane } from '../components/pane.js';
import { concatenated, listingOfRows } from '../drawing/listing.js';
import type { StyledLine } from '../drawing/text.js';
import { dim, joined, line, toned } from '../drawing/text.js';
import { namesListing } from '../panes/names.js';
import { pathListing } from '../panes/path.js';
import { storeListing } from '../panes/store.js';
import { termListing } from '../panes/term.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';

export function ConfigurationView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="The configuration, as the paper writes it" layout={layout} />;
}

/** All of the paper's configuration in one place. */
export function configurationListing(scene: Scene): PaneListing {
  const counters = counterRows(scene);
  const sections = [
    listingOfRows(counters),
    section('The term M and the evaluation stack E', '[ ] is the redex, (| |) an open call', termListing(scene)),
    section('The store S', 'each reference and what it holds', storeListing(scene)),
    section('The path condition pc', 'what the symbols must satisfy', pathListing(scene)),
    section('Names', 'O may call the public ones, and P the abstract ones', namesListing(scene)),
    listingOfRows(symbolRows(scene)),
  ];
  return concatenated(sections, counters.length + 1);
}

function heading(title: string, note: string): PaneRow {
  return { text: line(toned('strong', title), dim('  ', note)) };
}

/** A pane's rows under a heading. They lead nowhere, since `enter` plays here. */
function section(title: string, note: string, listing: PaneListing): PaneListing {
  const row: PaneListing['row'] = (index, width) => {
    const whole = listing.row(index, width);
    return { ...whole, gutter: whole.gutter ?? line('   '), go: undefined };
  };
  return concatenated([listingOfRows([heading(title, listing.length > 0 ? note : 'empty')]), { ...listing, row }], 0);
}

function counterRows({ at, session: { bounds } }: Scene): PaneRow[] {
  const counter = (name: 'k' | 'l', meaning: string): StyledLine =>
    line(`${name} = ${at[name]}`, dim(Number.isFinite(bounds[name]) && ` of ${bounds[name]}`, ` (${meaning})`));
  const counters = joined([counter('k', 'open library calls'), counter('l', "O's calls in a row")], '  ');
  return [{ text: line(toned('strong', 'Counters'), '  ', counters) }];
}

const mostSymbols = 20;

function symbolRows({ at: { symbols }, style }: Scene): PaneRow[] {
  const newest = inputNames(symbols, Math.max(0, symbols - mostSymbols));
  const text = line(symbols > mostSymbols && '… ', newest.map((name) => showSymbol(name, style)).join(', '));
  return symbols > 0 ? [{ gutter: toned('O', 'abstract '), text, notes: [dim('int')] }] : [];
}
