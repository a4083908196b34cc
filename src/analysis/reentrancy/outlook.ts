import type { Bounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import type { Configuration } from '../../machine/configuration.js';
import { checkIn } from '../../machine/invariants.js';
import { pathTo } from '../../machine/path.js';
import { type Outlook, outlookFrom } from '../outlook.js';
import type { AnalysisServices } from '../services.js';
import { checksReentrancy } from './rules.js';
import { firstWork, ReentrancySearch } from './search.js';

/** The nearest failure after a configuration, of either kind if the program's re-entrancy is checked. */
export function outlookWithReentrancy(start: Configuration, bounds: Bounds, services: AnalysisServices): Outlook {
  if (!checksReentrancy(start.build.program) || checkIn(start)) return outlookFrom(start, bounds, services);
  const search = new ReentrancySearch(start, bounds, services);
  search.run(firstWork, true);
  const other = outlookFrom(start, bounds, services);
  if (search.found.size === 0 && other.kind !== 'fails') search.run(Number.POSITIVE_INFINITY, true);
  const [reentry] = search.found.values();
  const cuts = search.sites.map((site) => search.cutsBefore(site)).find(({ length }) => length > 0);
  if (!reentry && cuts && other.kind === 'safe' && other.cuts.length === 0) return { kind: 'safe', cuts };
  if (!reentry)
    return other.kind === 'fails' || search.open.length === 0 ? other : { kind: 'unknown', reason: search.reason };
  const { configuration, model } = reentry.witness;
  const moves = lengthOf(configuration.trace);
  if (other.kind === 'fails' && other.moves <= moves) return other;
  return { kind: 'fails', path: pathTo(configuration), model, moves, shortest: false, isFinal: true };
}
