import type { ReactElement } from 'react';
import { showSymbol } from '../../arithmetic/show.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { Pane } from '../components/pane.js';
import { dim, line, toned } from '../drawing/text.js';
import { namesListing } from '../panes/names.js';
import { termRows } from '../panes/term.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';

export function ConfigurationView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="The configuration, as the paper writes it" layout={layout} />;
}

const mostSymbols = 20;

/** The parts of the paper's configuration that the panes leave out, or have little room for. */
export function configurationListing(scene: Scene): PaneListing {
  const { symbols } = scene.at;
  const names = namesListing(scene);
  const heading = (text: string, note: string): PaneRow => ({ text: line(toned('strong', text), dim('  ', note)) });
  const blank: PaneRow = { text: [] };
  const above = [
    heading('The term M and the evaluation stack E', '[ ] is the redex, (| |) an open call'),
    ...termRows(scene),
    blank,
    heading('Names', 'O may call the public ones, and P the abstract ones'),
  ];
  const newest = inputNames(symbols, Math.max(0, symbols - mostSymbols));
  const range = line(symbols > mostSymbols && '… ', newest.map((name) => showSymbol(name, scene.style)).join(', '));
  const below: PaneRow[] = symbols > 0 ? [{ gutter: toned('O', 'abstract '), text: range, notes: [dim('int')] }] : [];
  return {
    length: above.length + names.length + below.length,
    row: (index, width) =>
      above[index] ?? below[index - above.length - names.length] ?? names.row(index - above.length, width),
    anchor: 1,
  };
}
