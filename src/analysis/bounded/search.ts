import type { Bounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Code } from '../flow/place.js';
import type { Slice } from '../flow/slice.js';
import { Survey } from '../flow/survey.js';
import type { AnalysisServices } from '../services.js';
import { Inquiry, type Setting } from './inquiry.js';
import { advance, startAt } from './position.js';
import type { Event } from './sweep.js';
import { type Best, Target } from './target.js';
import type { Targets } from './watch.js';

/** Each round of a search has this much more work to spend on each game than the round before. */
export const growth = 4;
export const firstBudget = 500;
/** Past this budget, nothing but a verdict is looked for: no shorter counterexample, and no note on what is reached. */
const mostForDetails = 128_000;

/** The targets of one search from one configuration, shared out among the slices that could meet them. */
export class Search {
  readonly survey: Survey;
  private readonly targets: Targets = { fails: new Map(), stuck: new Map(), reached: new Map() };
  private inquiries: Inquiry[] = [];

  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    private readonly services: AnalysisServices,
  ) {
    this.survey = Survey.of(start);
  }

  get cuts(): number {
    return this.inquiries.reduce((sum, { cuts }) => sum + cuts, 0);
  }

  /** How many slices still have targets with no verdict. */
  get breadth(): number {
    return this.inquiries.filter((inquiry) => inquiry.open(({ isFound }) => !isFound).length > 0).length;
  }

  /** A target is open from the moment it is made, so one that no search got to is never taken for excluded. */
  target(event: Event, term: Term, best?: Best): Target {
    const mostMoves = Math.max(this.bounds.moves ?? Number.POSITIVE_INFINITY, lengthOf(this.start.trace));
    const target = new Target(event, term, mostMoves, best);
    target.floors.set(this, 0);
    this.targets[event].set(term, target);
    return target;
  }

  /** Sets the search on these targets, in place of those before. */
  pursue(targets: readonly Target[]): void {
    const { survey, start, bounds, services } = this;
    // Undefined if the path condition of the start is unsatisfiable, so that there are no plays at all.
    const position = advance(startAt(start), start, services.solver);
    const setting = position && { survey, start: position, bounds, targets: this.targets, services };
    const inquiriesOn = setting && inquirer(setting, survey.pendingAt(start));
    const inquiries = new Set<Inquiry>();
    for (const target of targets) {
      services.checkTime();
      for (const inquiry of inquiriesOn ? survey.entriesTo(target.term).flatMap(inquiriesOn) : []) {
        inquiries.add(inquiry);
        inquiry.add(target);
      }
      target.floors.delete(this);
    }
    this.inquiries = [...inquiries];
  }

  /** One round on every slice. `after` is told of each slice's targets in turn. Says whether another round could help. */
  work(budget: number, after: (targets: Iterable<Target>) => void = () => {}): boolean {
    const wantedAt = (allowance: number) => (target: Target) =>
      allowance <= mostForDetails || (target.event === 'fails' && !target.isFound);
    for (const inquiry of this.inquiries) {
      if (inquiry.open(wantedAt(budget)).length === 0) continue;
      try {
        inquiry.work(budget, wantedAt(budget));
      } finally {
        after(inquiry.targets);
      }
    }
    return this.inquiries.some((inquiry) => inquiry.open(wantedAt(budget * growth)).length > 0);
  }

  /** Pursues the targets that are still open, until they are settled or the budget has grown to `most`. */
  settle(targets: readonly Target[], most = mostForDetails): void {
    this.pursue(targets.filter((target) => target.isOpen()));
    for (let budget = firstBudget; budget <= most && this.work(budget); ) budget *= growth;
  }
}

/** A slice with more entries than this is too wide to search deeply, so a part of it is searched as well. */
const mostEntries = 6;

/** Gives the inquiries for an entry. Entries that have the same slice have the same inquiry. */
function inquirer(setting: Setting, pending: readonly Code[]): (entry: Code) => Inquiry[] {
  const { survey } = setting;
  const order = new Map(survey.flow.entries.map((entry, at) => [entry, at]));
  const byEntry = new Map<Code, Inquiry[]>();
  const bySlice = new Map<string, Inquiry>();
  const inquiryOn = (slice: Slice): Inquiry => {
    const key = `${slice.isPartial} ${[...slice.entries].map((code) => order.get(code)).sort()}`;
    const inquiry = bySlice.get(key) ?? new Inquiry(setting, slice);
    bySlice.set(key, inquiry);
    return inquiry;
  };
  const slicesFor = (entry: Code): Slice[] => {
    const whole = survey.slice([entry, ...pending]);
    const part = whole.entries.size > mostEntries ? survey.slice([entry, ...pending], true) : whole;
    return part.entries.size < whole.entries.size ? [part, whole] : [whole];
  };
  return (entry) => {
    const inquiries = byEntry.get(entry) ?? slicesFor(entry).map(inquiryOn);
    byEntry.set(entry, inquiries);
    return inquiries;
  };
}
