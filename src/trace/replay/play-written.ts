import { asSymbol, type Integer, isConcrete } from '../../arithmetic/integer.js';
import { inputName, isInputName } from '../../arithmetic/symbols.js';
import { isBool, showType, type Type } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { vocabularyOf } from '../../front-end/spelling.js';
import { canNameSymbol, labelsMatter, symbolCalled } from '../../front-end/symbol-names.js';
import type { WrittenMove, WrittenValue } from '../../front-end/written.js';
import type { Configuration } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { findOpening, playWith, withLabels } from '../../machine/opponent.js';
import type { Transition } from '../../machine/outcome.js';
import { fresh, IllegalMove, type ValueChooser } from '../../machine/symval.js';
import type { Cell } from '../../machine/value.js';
import { isDeclared, isNoInteger, type Labelling, namedBy } from './labels.js';

/** Plays a written move of O's. With `ownNames`, `x1` and `amount` are the game's symbols if it has them. Throws `IllegalMove`. */
export function playWritten(from: Configuration, move: WrittenMove, labels: Labelling, ownNames = false): Transition {
  const choosers = new WrittenChoosers(from, move, labels, ownNames);
  const opening = findOpening(from, move.kind, choosers.nameFor(move.method, from) ?? move.method);
  const played = playWith(from, opening, choosers.of(move.value), (cell, at) =>
    choosers.of(choosers.contentOf(cell, at)),
  );
  return withGivenLabels(played, choosers.labelsGiven());
}

/** A move that only spells out the usual names is the same choice as the one without labels. */
export function withGivenLabels(played: Transition, given: ReadonlyMap<string, string>): Transition {
  return labelsMatter(given, played.configuration) ? withLabels(played, [...given]) : played;
}

/** Turns the terms of one written move into what O asks of symval. */
class WrittenChoosers {
  /** The labels that this very move has introduced so far, with the symbol or the id that each got. */
  private readonly symbols = new Map<string, string>();
  private readonly ids = new Map<string, number>();
  private readonly contents = new Map<string, WrittenValue>();
  /** The entries after `with` whose cell is not known yet: it may be made further along the line. */
  private unplaced: WrittenMove['store'];

  constructor(
    private readonly from: Configuration,
    move: WrittenMove,
    private readonly labels: Labelling,
    private readonly ownNames: boolean,
  ) {
    this.unplaced = move.store;
  }

  /** An expression, such as `x1 + 1`, gets a fresh symbol. Matching then says what that equals. */
  of(written: WrittenValue | undefined): ValueChooser {
    if (!written) return () => fresh;
    switch (written.kind) {
      case 'pair':
        return { kind: 'pair', left: this.of(written.left), right: this.of(written.right) };
      case 'list':
        return { kind: 'list', items: written.items.map((item) => this.of(item)) };
      case 'int':
        return { kind: 'int', value: written.value };
      case 'label':
        return (type, at) => this.ofLabel(written.name, type, at);
      case 'unit':
        return freshOf('unit', '()');
      case 'expression':
        return freshOf('int', 'this value');
      default:
        return unreachable(written);
    }
  }

  /** The labels that are worth showing, by the fresh symbol that each got. */
  labelsGiven(): Map<string, string> {
    const vocabulary = vocabularyOf(this.from.build.program);
    const kept = [...this.symbols].filter(([label]) => canNameSymbol(label, vocabulary));
    return new Map(kept.map(([label, symbol]) => [symbol, label]));
  }

  /** The game's own name for the method or cell with this label. */
  nameFor(label: string, at: Configuration): string | undefined {
    const id = this.ids.get(label);
    if (id !== undefined) return at.known.names.get(id);
    const named = namedBy(label, this.labels, this.from);
    return named && nameOf(named, at);
  }

  contentOf(cell: Cell, at: Configuration): WrittenValue | undefined {
    this.unplaced = this.unplaced.filter(([label, content]) => {
      const name = this.nameFor(label, at);
      if (name !== undefined && !this.contents.has(name)) this.contents.set(name, content);
      return name === undefined;
    });
    return this.contents.get(nameOf(cell, at));
  }

  private ofLabel(label: string, type: Type, at: Configuration): ValueChooser {
    switch (type.kind) {
      case 'int':
        return isBool(type) ? boolCalled(label) : this.ofIntegerLabel(label, at);
      case 'pair':
      case 'list':
      case 'map':
      case 'unit':
        if (label.startsWith('_')) return fresh;
        throw new IllegalMove(`${label} is not of type ${showType(type)}`);
      case 'method':
      case 'ref':
        return this.ofNamedLabel(label, type, at);
      default:
        return unreachable(type);
    }
  }

  private ofNamedLabel(label: string, type: Type, at: Configuration): ValueChooser {
    const name = this.nameFor(label, at);
    if (name !== undefined) return { kind: 'known', name };
    if (label === '_') return fresh;
    if (isDeclared(label, at)) throw new IllegalMove(`${label} is private to the library`);
    if (this.labels.integers.has(label) || this.symbols.has(label) || this.ownSymbol(label, at) !== undefined)
      throw new IllegalMove(`${label} has type int, not ${showType(type)}`);
    this.ids.set(label, at.made + 1);
    return fresh;
  }

  private ownSymbol(label: string, at: Configuration): string | undefined {
    return this.ownNames ? symbolCalled(label, at) : undefined;
  }

  private ofIntegerLabel(label: string, at: Configuration): ValueChooser {
    if (label === '_') return fresh;
    const earlier = this.labels.integers.get(label);
    if (earlier) return chooserOf(earlier);
    const name = this.ownSymbol(label, this.from) ?? this.symbols.get(label);
    if (name !== undefined) return { kind: 'known', name };
    if (this.ids.has(label) || isNoInteger(label, this.labels, this.from))
      throw new IllegalMove(`${label} is not of type int`);
    this.symbols.set(label, inputName(at.symbols + 1));
    return fresh;
  }
}

/** O plays no symbol for a bool, so a label cannot stand for one. */
function boolCalled(label: string): ValueChooser {
  if (label === '_') return fresh;
  if (label === 'true' || label === 'false') return { kind: 'int', value: label === 'true' ? 1n : 0n };
  throw new IllegalMove(`${label} is not a bool. Write 0 or 1`);
}

function freshOf(kind: Type['kind'], words: string): ValueChooser {
  return (type) => {
    if (type.kind === kind) return fresh;
    throw new IllegalMove(`${words} is not of type ${showType(type)}`);
  };
}

function chooserOf(integer: Integer): ValueChooser {
  if (isConcrete(integer)) return { kind: 'int', value: integer.constant };
  const name = asSymbol(integer);
  return name !== undefined && isInputName(name) ? { kind: 'known', name } : fresh;
}
