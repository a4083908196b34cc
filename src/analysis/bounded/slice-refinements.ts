import type { Code, FlowNode } from '../flow/graph.js';
import type { Slice } from '../flow/slice.js';
import { mostWriters, writersOf } from '../flow/writers.js';
import { type SearchSetting, SliceRefinement } from './slice-refinement.js';

/** The refinements of one search, by entry. Entries that have the same slice share one. */
export class SliceRefinements {
  private readonly pending: readonly Code[];
  private readonly numbers = new Map<Code | FlowNode, number>();
  private readonly byEntry = new Map<Code, Whole>();
  private readonly byOutline = new Map<string, Whole>();
  private readonly bySlice = new Map<string, SliceRefinement>();

  constructor(private readonly setting: SearchSetting) {
    this.pending = setting.summary.pendingAt(setting.start.configuration);
  }

  whole(entry: Code): SliceRefinement {
    return this.wholeOf(entry).refinement;
  }

  /** On the partial slice, if that is any smaller. Or else, in a heavy program, on the entry alone. */
  part(entry: Code): SliceRefinement | undefined {
    const { refinement, size } = this.wholeOf(entry);
    if (!refinement.isWide) return undefined;
    const { summary, start } = this.setting;
    const partial = summary.slice([entry, ...this.pending], true);
    const isHeavy = (start.configuration.build.program.library.weight ?? 1) > 1;
    const part = partial.entries.size >= size && isHeavy ? summary.soloSlice(entry, this.pending) : partial;
    return part.entries.size < size ? this.refinementOn(part) : undefined;
  }

  private wholeOf(entry: Code): Whole {
    const whole = this.byEntry.get(entry) ?? this.findWhole(entry);
    this.byEntry.set(entry, whole);
    return whole;
  }

  /**
   * Each of many methods behind one lock has them all in its slice, and to find that for each would take quadratic time.
   * So a slice is first outlined, as the much-written contents that it reads and the entries that write none of those.
   */
  private findWhole(entry: Code): Whole {
    const { summary } = this.setting;
    const seeds = [entry, ...this.pending];
    const near = summary.sliceWithout(seeds, (content) => writersOf(content).size > mostWriters);
    const others = [...near.entries].filter((code) => !near.lacking.some((content) => writersOf(content).has(code)));
    const outline = this.keyOf([...near.lacking, ...others]);
    const known = this.byOutline.get(outline);
    if (known) return known;
    const slice = near.lacking.length > 0 ? summary.slice(seeds) : near;
    const whole = { refinement: this.refinementOn(slice), size: slice.entries.size };
    this.byOutline.set(outline, whole);
    return whole;
  }

  private refinementOn(slice: Slice): SliceRefinement {
    const key = `${slice.isPartial} ${this.keyOf([...slice.entries])}`;
    const refinement = this.bySlice.get(key) ?? new SliceRefinement(this.setting, slice);
    this.bySlice.set(key, refinement);
    return refinement;
  }

  private keyOf(items: readonly (Code | FlowNode)[]): string {
    for (const item of items) if (!this.numbers.has(item)) this.numbers.set(item, this.numbers.size);
    return `${items.map((item) => this.numbers.get(item)).sort()}`;
  }
}

interface Whole {
  readonly refinement: SliceRefinement;
  /** The entries that its slice began with. */
  readonly size: number;
}
