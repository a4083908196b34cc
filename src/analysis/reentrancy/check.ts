import type { Bounds } from '../../core/bounds.js';
import { assertionsOf, type Program } from '../../core/program.js';
import { excerpt, showPosition } from '../../core/source.js';
import { addTo } from '../../core/table.js';
import type { Term } from '../../core/term.js';
import { frontEndOf } from '../../front-end/load.js';
import { initialConfiguration } from '../../machine/build.js';
import { counterexampleOf, traceOf } from '../report/counterexample.js';
import type { AssertionReport, Counterexample, Report } from '../report/report.js';
import { isSelected, type Selection } from '../report/selection.js';
import type { AnalysisServices } from '../services.js';
import { closestOrder, explainReentry } from './explain.js';
import type { Reentry } from './finding.js';
import { checksReentrancy, rulesOf } from './rules.js';
import { firstWork, ReentrancySearch, workAfterAFinding } from './search.js';

export interface ReentrancyOptions {
  /** Only the calls at this place are reported. */
  readonly only?: Selection;
  /** Whether to walk every play, with nothing shown from any state. */
  readonly isPlain?: boolean;
}

/** The report of `checkAssertions`, and if it is wanted a verdict on re-entrancy at each of P's calls to O. */
export function withReentrancy(
  program: Program,
  bounds: Bounds,
  services: AnalysisServices,
  { only, isPlain }: ReentrancyOptions,
  checkAssertions: (failsAnyway: boolean) => Report,
): Report {
  if (!checksReentrancy(program)) return checkAssertions(false);
  const search = new ReentrancySearch(initialConfiguration(program), bounds, services, !isPlain);
  const sites = search.sites.filter((site) => isSelected(program, site, only));
  if (only && sites.length === 0) return checkAssertions(false);
  search.run(assertionsOf(program).length > 0 ? firstWork : Number.POSITIVE_INFINITY, true);
  const report = checkAssertions(search.found.size > 0);
  for (let found = -1; search.found.size > found && !sites.some((site) => search.found.has(site)); ) {
    found = search.found.size;
    search.run(Number.POSITIVE_INFINITY, true);
  }
  if (!only && search.found.size > 0) search.run(workAfterAFinding, false);
  const reentrancy = byPlace(program, sites).map((copies) => siteReport(program, copies, search, bounds));
  const verdicts = [report, ...reentrancy].map(({ verdict }) => verdict);
  return {
    ...report,
    verdict: (['fails', 'unknown'] as const).find((verdict) => verdicts.includes(verdict)) ?? report.verdict,
    diagnostics: report.diagnostics.filter(({ code }) => code !== 'no-assertions'),
    reentrancy,
  };
}

/** A front end may make several terms of one call in the source. */
function byPlace({ origins }: Program, sites: readonly Term[]): Term[][] {
  const places = new Map<string, Term[]>();
  for (const site of sites) addTo(places, `${showPosition(origins.position(site))} ${origins.site(site).end}`, site);
  return [...places.values()];
}

function siteReport(
  { origins }: Program,
  copies: readonly Term[],
  search: ReentrancySearch,
  bounds: Bounds,
): AssertionReport {
  const site = copies[0] as Term;
  const place = { ...origins.position(site), text: excerpt(origins.site(site)) };
  const [reentry] = copies.flatMap((copy) => search.found.get(copy) ?? []);
  if (reentry) return { ...place, verdict: 'fails', counterexample: counterexampleTo(reentry, bounds) };
  const isOpen = copies.some((copy) => search.open.includes(copy));
  if (isOpen) return { ...place, verdict: 'unknown', reason: search.reason };
  const cutAt = copies.map((copy) => search.cutsBefore(copy)).find(({ length }) => length > 0);
  return { ...place, verdict: 'holds', cutAt };
}

function counterexampleTo(reentry: Reentry, bounds: Bounds): Counterexample {
  const { program } = reentry.witness.configuration.build;
  const closest = closestOrder(reentry);
  return {
    ...counterexampleOf(reentry.witness, false, bounds),
    references: Object.fromEntries(closest?.differences.map(({ variable, played }) => [variable, played]) ?? []),
    why: explainReentry(reentry),
    trace: traceOf(reentry.witness, bounds, true),
    closest,
    confirmed: closest && rulesOf(program).disagreement ? frontEndOf(program).realMachine?.name : undefined,
  };
}
