// The causes of a value in a language that has a `SourceView`: only what the user wrote, by its name in the source.

import type { Binder } from '../core/term.js';
import { partAt } from '../front-end/items.js';
import type { Place, Selector, SourceView } from '../front-end/source-view.js';
import { isExit } from '../machine/configuration.js';
import { type Cell, sameValue, type Value } from '../machine/value.js';
import { type Cause, type Causes, happened, ofChoice, ofExit, ofWrite, variableIn } from './causes.js';
import {
  type BoundVariable,
  type CellRead,
  type CellWrite,
  contentAt,
  type Moment,
  type Traced,
  type Use,
} from './history.js';
import { isWritten, type Unwrapped, unwrap } from './unwrap.js';
import type { Words } from './words.js';

export class SourceCauses implements Causes {
  constructor(
    private readonly words: Words,
    private readonly view: SourceView,
  ) {}

  ofUse({ operands, at }: Use, path: readonly Selector[] = []): Cause[] {
    const causes = this.namedIn(operands, path);
    return causes.length > 0 ? causes : this.decisionBehind(at);
  }

  ofCell(cell: Cell, path: readonly Selector[]): Cause | undefined {
    const { store } = this.words.history;
    const write = store.lastWrite(store.meet(cell));
    const place = this.words.placeAt(cell.address, path);
    return write && place && this.ofPart(place, write, path);
  }

  ofVariable(binder: Binder, depth: number): Cause | undefined {
    const { history } = this.words;
    const bound = variableIn(binder, depth, history);
    const place = this.view.variable(binder, history.end);
    if (!bound || !place) return undefined;
    const { value } = bound.to;
    const write = place.isInCell && value.kind === 'cell' ? history.store.lastWrite(value.address) : undefined;
    return write ? this.ofPart(place, write, []) : this.ofBinding(place, bound);
  }

  private unwrap(traced: Traced, path: readonly Selector[] = []): Unwrapped {
    return unwrap(traced, path, this.words.history, this.view);
  }

  /** Each once, from left to right. Of the keys, only those that are variables say more than the item's name does. */
  private namedIn(values: readonly Traced[], path: readonly Selector[] = []): Cause[] {
    const causes = new Map<string, Cause>();
    const seen = new Set<Traced>();
    const waiting = values.map((traced) => this.unwrap(traced, path)).reverse();
    for (let found = waiting.pop(); found; found = waiting.pop()) {
      const cause = this.causeOf(found);
      if (cause) causes.set(`${cause.name} ${cause.at.step}`, cause);
      const keys = found.keys.map((key) => this.unwrap(key)).filter(({ core }) => core.source.kind === 'bound');
      const parts = partsOf(found.core).filter((part) => !seen.has(part) && seen.add(part));
      waiting.push(...[...parts.map((part) => this.unwrap(part)), ...keys].reverse());
    }
    return [...causes.values()];
  }

  private causeOf(found: Unwrapped): Cause | undefined {
    const { words, view } = this;
    const { core, path } = found;
    const { source } = core;
    const written = this.placeOfExpression(found);
    switch (source.kind) {
      case 'read':
        return this.ofRead(source, found);
      case 'bound':
        return this.ofBinding(
          path.length > 0 ? written : (view.variable(source.binder, words.history.end) as Place),
          source,
          path,
        );
      case 'chosen': {
        const move = words.history.moves[source.at.move - 1];
        const part = move && view.partOfMove(move, path);
        const value = (part?.typed ?? written.typed)(partAt(core.value, path) ?? core.value);
        return part && ofChoice(part.name ?? written.name, value, source.at, words);
      }
      case 'returned': {
        const behind = (): Cause[] => this.namedIn([source.result]);
        return {
          name: written.name,
          value: written.typed(core.value),
          ...happened('returned', source.at, words),
          behind,
        };
      }
      default:
        return undefined;
    }
  }

  private placeOfExpression({ expression }: Unwrapped): Place {
    if (!expression) return { name: 'the value', typed: (value) => value };
    return { name: this.words.code(expression), typed: (value) => this.view.valueOf(expression, value) };
  }

  private ofRead({ address, reference: { source }, write }: CellRead, found: Unwrapped): Cause | undefined {
    const { words, view } = this;
    const { path } = found;
    if (view.roleOf(words.history.store.placeAt(address)[0]) === 'own') return undefined;
    const inState = words.placeAt(address, path);
    if (inState) return { ...this.ofPart(inState, write, path), isState: true };
    const variable =
      source.kind === 'bound' && path.length === 0 ? view.variable(source.binder, words.history.end) : undefined;
    return this.ofPart(variable?.isInCell ? variable : this.placeOfExpression(found), write, path);
  }

  /** A write to one member is a write to the whole struct, so the last that changed this part is the one to name. */
  private ofPart(place: Place, last: CellWrite, path: readonly Selector[]): Cause {
    const partIn = (write: CellWrite): Value => partAt(contentAt(write), path) ?? contentAt(write);
    let write = last;
    while (path.length > 0 && write.previous && sameValue(partIn(write), partIn(write.previous)))
      write = write.previous;
    const { content, at, previous, how } = write;
    const part = write.part && {
      keys: write.part.keys.slice(this.words.history.store.placeAt(write.address)[1].length),
      item: write.part.item,
    };
    // A write to an item leaves the others as they were, and matters only if the value has several.
    const isOfSeveral = part !== undefined && path.length < part.keys.length;
    const behind = (): Cause[] => [
      ...(how === 'initial'
        ? []
        : this.ofUse({ operands: [part?.item ?? content], at }, path.slice(part?.keys.length ?? 0))),
      ...(isOfSeveral && previous ? [this.ofPart(place, previous, path)] : []),
    ];
    const cause = ofWrite(place.name, write, this.words);
    return {
      ...cause,
      ...(how === 'made' && happened('set', at, this.words)),
      value: place.typed(partIn(write)),
      behind,
    };
  }

  private ofBinding(place: Place, { binder, to, at }: BoundVariable, path: readonly Selector[] = []): Cause {
    const { source } = this.unwrap(to).core;
    // What is handed on under the same name, as the sender is, was set where it first got that name.
    if (source.kind === 'bound' && source.binder.name === binder.name) return this.ofBinding(place, source, path);
    const value = place.typed(partAt(to.value, path) ?? to.value);
    if (source.kind === 'chosen') return ofChoice(place.name, value, source.at, this.words);
    if (source.kind === 'quantified')
      return { name: place.name, value, origin: 'taken for the invariant', at, behind: () => [] };
    const behind = (): Cause[] => this.ofUse({ operands: [to], at }, path);
    return { name: place.name, value, ...happened('set', at, this.words), behind };
  }

  private decisionBehind(moment: Moment): Cause[] {
    const { words } = this;
    let { guard } = moment;
    while (guard && !isWritten(guard, this.view)) guard = guard.at.guard;
    if (!guard) return [];
    const { kind, subject, at } = guard;
    if (isExit(kind)) return [{ ...ofExit(guard, words), behind: () => this.decisionBehind(at) }];
    const name = at.term ? words.code(at.term) : 'the condition';
    const behind = (): Cause[] => this.ofUse({ operands: [subject], at });
    return [{ name, value: undefined, ...happened(kind === 'then' ? 'true' : 'false', at, words), behind }];
  }
}

function partsOf({ source }: Traced): readonly Traced[] {
  if (source.kind === 'picked') return [source.guard.subject, source.side];
  return source.kind === 'computed' ? source.operands : [];
}
