import type { Style } from '../arithmetic/show.js';
import { excerpt, positionOf } from '../core/source.js';
import type { NodeId, Term } from '../core/term.js';
import { sourceViewOf } from '../front-end/load.js';
import { showValue, variablesAt } from '../front-end/show.js';
import type { Place, Selector, SourceView } from '../front-end/source-view.js';
import type { Move } from '../machine/configuration.js';
import { isKnown, nameOf } from '../machine/knowledge.js';
import type { Cell, Method, Value } from '../machine/value.js';
import type { BoundVariable, History } from './history.js';
import { type Access, contentAt } from './history.js';

const longestValue = 60;

/** Spells the parts of a history as the user's language and the chosen style have them. */
export class Words {
  /** The first cell to be named has its label to itself. */
  private readonly labels = new Map<string, number>();

  constructor(
    readonly history: History,
    private readonly style: Style,
  ) {}

  get view(): SourceView | undefined {
    return sourceViewOf(this.history.end.build.program);
  }

  /** The same style, for another history of the play. */
  about(history: History): Words {
    return history === this.history ? this : new Words(history, this.style);
  }

  value(value: Value): string {
    const text = showValue(value, this.history.end, this.style);
    return text.length > longestValue ? `${text.slice(0, longestValue - 3)}...` : text;
  }

  /** What a cell or an item held just after it was read or written. */
  held(access: Access): string {
    return this.value(this.placeAt(access.address)?.typed(contentAt(access)) ?? contentAt(access));
  }

  /** `call` is the library's call of a method of the client's. */
  method(method: Method, call?: Term): string {
    const { view } = this;
    return (call ? view?.callee(call) : view?.routine(method)?.name) ?? nameOf(method, this.history.end);
  }

  /** What a `SourceView` calls a cell or an item, or a part of one. */
  placeAt(address: number, path: readonly Selector[] = []): Place | undefined {
    const [cell, keys] = this.history.store.placeAt(address);
    return this.view?.placeIn(cell, [...keys, ...path], this.style);
  }

  /** A private cell is `seen`, and `seen@5` only where another of that name has been mentioned. */
  private cellName(cell: Cell): string {
    const { end } = this.history;
    if (!this.labels.has(cell.label)) this.labels.set(cell.label, cell.address);
    const isPlain = this.labels.get(cell.label) === cell.address && !isKnown(cell, end.known, end.build);
    return isPlain ? cell.label : nameOf(cell, end);
  }

  /** A cell, or an item in one, as `balances[0]`. `alias` is a variable that has the cell. */
  cell(address: number, alias?: string): string {
    const [cell, keys] = this.history.store.placeAt(address);
    return (
      this.placeAt(address)?.name ?? (alias ?? this.cellName(cell)) + keys.map((key) => `[${this.value(key)}]`).join('')
    );
  }

  /** Undefined for a variable that the front end made up. */
  variable({ scope, binder }: BoundVariable): string | undefined {
    return variablesAt(scope, this.history.end).findLast((variable) => variable.binder === binder)?.name;
  }

  code(term: Term): string {
    return excerpt(this.history.end.build.program.origins.span(term), 40);
  }

  /** `line 8`, and with its file if that is the client. */
  place(node: { readonly id: NodeId } | undefined): string {
    if (!node) return 'the client';
    const { origins, library } = this.history.end.build.program;
    const site = origins.site(node);
    return `line ${positionOf(site).line}${site.source === library.source ? '' : ` of ${site.source.name}`}`;
  }

  /** `in move 7 (ret send)`. */
  move(number: number): string {
    const move = this.history.moves[number - 1];
    if (!move) return 'before the first move';
    const call = this.view && move.method.kind === 'abstract' ? this.questionOf(number)?.site : undefined;
    return `in move ${number} (${move.kind} ${this.method(move.method, call)})`;
  }

  /** The move itself, or the one that it answers. */
  private questionOf(number: number): Move | undefined {
    let open = 0;
    return this.history.moves.slice(0, number).findLast(({ kind }) => {
      open += kind === 'call' ? 1 : -1;
      return open >= 0;
    });
  }
}

/** The parts of a sentence between which a line may break. `line 8` and `balance 100 → 0` stay whole. */
export function phrasesOf(sentence: string): string[] {
  return sentence.split(/(?<!\b(?:line|move)|[=→]) (?![=→]|\S+ →)/);
}
