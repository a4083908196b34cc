import { showCount } from '../../core/limits.js';
import { rowMatches } from '../drawing/matches.js';
import { dim, toned } from '../drawing/text.js';
import type { Scene } from '../scene.js';
import type { PromptRequest } from '../state/prompt.js';
import { activeSurface, type Surface } from '../state/view-state.js';
import { cursorOf, listingOf } from '../surfaces.js';
import { change, type Effect, refuse, say } from './effects.js';
import { select, selectedRow } from './selection.js';

// Finding a row: by its text, or among the choices by where it leads.

export function openSearch(scene: Scene): Effect[] {
  const { view, session } = scene;
  const surface = activeSurface(view);
  const hasRows = surface === 'choices' ? session.choices.length > 0 : selectedRow(scene, surface) !== undefined;
  if (!hasRows) return refuse('There is nothing to search here. Press tab for another pane.');
  const last = view.histories.searches.at(-1);
  const again = last === undefined ? '' : ` With nothing typed, it looks for ${last} again.`;
  const advice =
    surface === 'choices'
      ? 'Type to filter the choices. enter keeps the filter, and esc drops it.'
      : `Type some text, and enter selects the next row that has it.${again}`;
  const request: PromptRequest = {
    label: toned('accent', '/'),
    complete: () => ({ typed: '', words: [] }),
    advise: () => dim(advice),
    history: 'searches',
  };
  return change({ kind: 'openPrompt', request });
}

/** `scene` is from while the prompt was open. */
export function acceptSearch(scene: Scene, typed: string): Effect[] {
  const surface = activeSurface(scene.view);
  if (surface === 'choices') return filterChoices(scene, typed);
  const query = typed || scene.view.histories.searches.at(-1);
  if (!query) return [];
  return [...change({ kind: 'search', search: { surface, query } }), ...findNext(scene, surface, query)];
}

function filterChoices(scene: Scene, query: string): Effect[] {
  const showAll = change({ kind: 'search', search: undefined });
  if (query === '') return showAll;
  if (!selectedRow(scene, 'choices')) return [...showAll, ...refuse(`No choice has ${query}.`)];
  return change({ kind: 'search', search: { surface: 'choices', query } });
}

/** An unfolded tree may have millions of rows, and no other key is read meanwhile. */
const mostSearched = 20_000;

/** Rows are searched as a wide window has them, since a narrow one may cut their text short. */
const rowWidth = 200;

/** A new query may match the selected row itself. The same one again starts at the next. */
function findNext(scene: Scene, surface: Surface, query: string): Effect[] {
  const { size, search } = scene.view;
  const listing = listingOf(
    surface,
    { ...scene, view: { ...scene.view, prompt: undefined, search: undefined } },
    size.width,
  );
  const isRepeated = search?.surface === surface && search.query === query;
  const start = cursorOf(surface, listing, scene) + (isRepeated ? 1 : 0);
  const count = Math.min(listing.length, mostSearched);
  for (let next = start; next < start + count; next++) {
    const index = next % listing.length;
    const row = listing.row(index, rowWidth);
    if (rowMatches(row, query)) {
      const where = index === next ? '' : ', from the top again';
      return [...select(surface, index, row), ...say(`Found ${query}${where}. / and enter finds the next.`)];
    }
    if (next === start + count - 1 && count < listing.length) {
      const sentence = `There is no ${query} in ${showCount(count)} rows. / and enter goes on from here.`;
      return [...select(surface, index, row), ...say(sentence)];
    }
  }
  return refuse(`No row here has ${query}.`);
}

export function toggleFailuresFirst({ session, view }: Scene): Effect[] {
  if (session.program.client) return refuse('A linked run has no choices to sort.');
  if (!session.showsHints) return refuse('The choices are sorted by their hints, which are off. Press h first.');
  const toggle = change({ kind: 'toggleFailuresFirst' });
  if (view.failuresFirst) return [...toggle, ...say('The choices are in their own order again.')];
  const sentence = 'Choices that lead to a failure now come first, the nearest at the top. Each keeps its number.';
  return [...toggle, { kind: 'pick', choice: undefined }, ...say(sentence)];
}

/** An action takes the session's choice, so that must be the one that a filtered or sorted list shows as selected. */
export function withChoiceInSight(scene: Scene, effects: Effect[]): Effect[] {
  const { view, session } = scene;
  const isRearranged = view.failuresFirst || view.search?.surface === 'choices';
  const choice =
    isRearranged && effects.some(({ kind }) => kind === 'run') ? selectedRow(scene, 'choices')?.choice : undefined;
  return choice === undefined || choice === session.selected ? effects : [{ kind: 'pick', choice }, ...effects];
}
