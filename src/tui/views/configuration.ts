import { spell } from '../../arithmetic/symbols.js';
import { dim, type Line, line, toned } from '../drawing/text.js';
import { namesPane } from '../panes/names.js';
import { termEntries } from '../panes/term.js';
import type { Entries, Entry, Scene } from '../scene.js';

/** The parts of the paper's configuration that the panes leave out, or have little room for. */
export function configurationView(scene: Scene): Entries {
  const { symbols } = scene.at;
  const names = namesPane(scene);
  const heading = (text: string, note: string): Entry => ({ text: line(toned('strong', text), dim('  ', note)) });
  const blank: Entry = { text: [] };
  const above = [
    heading('The term M and the evaluation stack E', '[ ] is the redex, (| |) an open call'),
    ...termEntries(scene),
    blank,
    heading('Names', 'O may call the public ones, and P the abstract ones'),
  ];
  const range: Line = line(
    spell(symbols > 2 ? `x1 … x${symbols}` : ['x1', 'x2'].slice(0, symbols).join(', '), scene.style.spelling),
  );
  const below: Entry[] = symbols > 0 ? [{ gutter: toned('O', 'abstract '), text: range, notes: [dim('int')] }] : [];
  return {
    title: 'The configuration, as the paper writes it',
    length: above.length + names.length + below.length,
    row: (index, width) =>
      above[index] ?? below[index - above.length - names.length] ?? names.row(index - above.length, width),
    anchor: 1,
  };
}
