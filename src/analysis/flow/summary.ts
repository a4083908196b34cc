import { toArray } from '../../core/chain.js';
import type { Program } from '../../core/program.js';
import { addTo } from '../../core/table.js';
import type { Lambda, Term } from '../../core/term.js';
import type { Build, Configuration } from '../../machine/configuration.js';
import { type Closure, leaves } from '../../machine/value.js';
import { analyseFlow, type Flow } from './flow.js';
import { type Code, closureOf, type FlowNode } from './graph.js';
import { type Provider, providersOf } from './providers.js';
import { Slice } from './slice.js';
import { writersOf } from './writers.js';

const summaries = [new WeakMap<Program, FlowSummary>(), new WeakMap<Program, FlowSummary>()] as const;

/** What can be known of a library without playing. It is worked out once for each program. */
export class FlowSummary {
  readonly flow: Flow;
  readonly providers: readonly Provider[];
  /** Those of each depth, with the most callbacks first. */
  private readonly providersByDepth = new Map<number, Provider[]>();
  private readonly owners = new Map<Term, Code[]>();
  private readonly publics: ReadonlyMap<Lambda, readonly [order: number, method: Closure]>;

  private constructor(build: Build, handsBack: boolean) {
    this.flow = analyseFlow(build.program.library, handsBack);
    this.providers = providersOf(this.flow);
    for (const provider of this.providers.toSorted((a, b) => Number(a.count < b.count) - Number(a.count > b.count)))
      addTo(this.providersByDepth, provider.depth, provider);
    this.publics = new Map(build.publics.map((method, order) => [method.lambda, [order, method]]));
    for (const code of this.flow.allCodes) {
      for (const term of [...code.assertions, ...code.mayGetStuck]) addTo(this.owners, term, code);
    }
  }

  /** The summary that is true of all the plays that go on from `start`. */
  static of(start: Configuration): FlowSummary {
    const { comparesMethods, raisers } = start.build.features;
    const handsBack = comparesMethods || raisers.size > 0 || hasHandedBack(start);
    const cache = summaries[handsBack ? 1 : 0];
    const summary = cache.get(start.build.program) ?? new FlowSummary(start.build, handsBack);
    cache.set(start.build.program, summary);
    return summary;
  }

  get termsThatMayGetStuck(): Term[] {
    return [...new Set(this.flow.allCodes.flatMap(({ mayGetStuck }) => mayGetStuck))];
  }

  /** The entries during whose calls a term may run. */
  entriesTo(term: Term): Code[] {
    return [...closureOf(this.owners.get(term) ?? [], ({ callers }) => callers)].filter(({ isEntry }) => isEntry);
  }

  /** The innermost lambda around an assertion, or around a term that may get stuck. */
  lambdaAround(term: Term): Lambda | undefined {
    return this.owners.get(term)?.[0]?.lambda;
  }

  /** The entries whose calls have not returned. They will run on whatever else O does, so every slice has them. */
  pendingAt({ build, frames }: Configuration): Code[] {
    const pending = new Set<Code>();
    for (let frame = frames; frame; frame = frame.next) {
      const method =
        frame.kind === 'check'
          ? build.invariants[frame.choice.invariant]?.method
          : frame.kind === 'question' && frame.method;
      const code = method && method.kind === 'closure' && this.flow.codes.get(method.lambda);
      if (code) pending.add(code);
    }
    return [...pending];
  }

  slice(seeds: Iterable<Code>, isPartial = false): Slice {
    return new Slice(this.flow, seeds, isPartial);
  }

  /** A partial slice with no other method but the one that every play starts with. */
  soloSlice(entry: Code, pending: readonly Code[]): Slice {
    const changesLater = (content: FlowNode): boolean => [...writersOf(content)].some(({ isFirst }) => !isFirst);
    return new Slice(this.flow, [entry, ...pending], true, undefined, changesLater);
  }

  /** For each depth, one that calls back as often as any other outside the slice. */
  bestProvidersOutside({ entries }: Slice): Provider[] {
    return [...this.providersByDepth.values()].flatMap((all) => all.find(({ code }) => !entries.has(code)) ?? []);
  }

  /** Without the methods that it would have only for writing to some contents. */
  sliceWithout(seeds: Iterable<Code>, lacksWriters: (content: FlowNode) => boolean): Slice {
    return new Slice(this.flow, seeds, false, undefined, lacksWriters);
  }

  /** In the order of the file. */
  publicsOf({ entries }: Pick<Slice, 'entries'>): Closure[] {
    const listed = [...entries].map(({ lambda }) => this.publics.get(lambda)).filter((entry) => entry !== undefined);
    return listed.sort(([a], [b]) => a - b).map(([, method]) => method);
  }
}

/** Whether O has ever played one of the library's own methods, as only a user or a trace can make it do. */
export function hasHandedBack({ trace }: Configuration): boolean {
  return toArray(trace).some(
    ({ player, value, store }) =>
      player === 'O' &&
      [value, ...store.map(([, content]) => content)].flatMap(leaves).some(({ kind }) => kind === 'closure'),
  );
}
