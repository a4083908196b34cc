import type { Program } from '../../core/program.js';
import type { Term } from '../../core/term.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Value } from '../../machine/value.js';
import type { Flow } from '../flow/flow.js';
import { type Code, closureOf, type FlowNode } from '../flow/graph.js';
import { mostWriters, writersOf } from '../flow/writers.js';
import { blankLike } from './spell-out.js';

/** A global of integers, pairs and maps, which keeps its form and which O never gets hold of. Only these are blurred. */
export interface PlainGlobal {
  readonly address: number;
  /** What it holds once it is blurred. */
  readonly blank: Value;
  readonly writers: ReadonlySet<Code>;
  /** Many methods write it, with numbers that come from the code or from itself. To guess wrong here only costs time. */
  readonly isLock: boolean;
  /** It is only ever set to numbers that come from the code, and so has few values. */
  readonly isFlag: boolean;
}

const known = new WeakMap<Flow, Globals>();

/** What an abstract game may do with each global of a library. */
export class Globals {
  readonly plain = new Map<number, PlainGlobal>();
  /** The addresses that always hold what they hold at first. */
  readonly constant = new Set<number>();

  private constructor(
    private readonly flow: Flow,
    program: Program,
  ) {
    const { store } = initialConfiguration(program);
    const shared = new Set([...flow.exits.keys()].flatMap((shape) => (shape.kind === 'cell' ? shape.content : [])));
    for (const [place, address] of flow.addresses) {
      const first = store.get(address) as Value;
      if (shared.has(place)) continue;
      if (!place.writes) this.constant.add(address);
      else if (keepsFormOf(first, place)) {
        const writers = writersOf(place);
        const inputs = first.kind === 'int' ? this.inputsOf(place) : undefined;
        const isLock = writers.size > mostWriters && Boolean(inputs?.every((input) => input === place));
        this.plain.set(address, { address, blank: blankLike(first), writers, isLock, isFlag: inputs?.length === 0 });
      }
    }
  }

  static of(flow: Flow, program: Program): Globals {
    const globals = known.get(flow) ?? new Globals(flow, program);
    known.set(flow, globals);
    return globals;
  }

  plainAmong(addresses: readonly number[]): PlainGlobal[] {
    return addresses.flatMap((address) => this.plain.get(address) ?? []);
  }

  /** Those from which the condition of an assertion is worked out. */
  readBy(assertion: Term): PlainGlobal[] {
    const places = this.sourcesOf(this.flow.asserted.get(assertion) ?? []);
    return this.plainAmong(places.flatMap((place) => this.flow.addresses.get(place) ?? []));
  }

  /** The globals and the integers of O's from which what is written is worked out. */
  private inputsOf(content: FlowNode): FlowNode[] {
    const isInput = (place: FlowNode): boolean =>
      this.flow.addresses.has(place) ||
      (place.sources.length === 0 && place !== this.flow.literals && [...place.shapes].some(isInteger));
    const written = (content.writes ?? []).map(({ value }) => value);
    return this.sourcesOf(written).filter(isInput);
  }

  /** As far back as the globals. */
  private sourcesOf(places: readonly FlowNode[]): FlowNode[] {
    return [...closureOf(places, (place) => (this.flow.addresses.has(place) ? [] : place.sources))];
  }
}

function isInteger({ kind }: { readonly kind: string }): boolean {
  return kind === 'int';
}

function keepsFormOf(value: Value, { shapes }: FlowNode): boolean {
  return [...shapes].every((shape) => {
    if (shape.kind === 'pair' && value.kind === 'pair')
      return keepsFormOf(value.left, shape.left) && keepsFormOf(value.right, shape.right);
    if (shape.kind === 'map' && value.kind === 'map') return keepsFormOf(value.otherwise, shape.items);
    return shape.kind === value.kind && (shape.kind === 'int' || shape.kind === 'unit');
  });
}
