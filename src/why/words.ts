import type { Style } from '../arithmetic/show.js';
import { excerpt, positionOf } from '../core/source.js';
import type { NodeId, Term } from '../core/term.js';
import { showValue, variablesAt } from '../front-end/show.js';
import { isKnown, nameOf } from '../machine/knowledge.js';
import type { Cell, Method, Value } from '../machine/value.js';
import type { BoundVariable, History } from './history.js';

const longestValue = 60;

/** Spells the parts of a history as the user's language and the chosen style have them. */
export class Words {
  /** The first cell to be named has its label to itself. */
  private readonly labels = new Map<string, number>();

  constructor(
    readonly history: History,
    private readonly style: Style,
  ) {}

  /** The same style, for another history of the play. */
  about(history: History): Words {
    return history === this.history ? this : new Words(history, this.style);
  }

  value(value: Value): string {
    const text = showValue(value, this.history.end, this.style);
    return text.length > longestValue ? `${text.slice(0, longestValue - 3)}...` : text;
  }

  method(method: Method): string {
    return nameOf(method, this.history.end);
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
    return (alias ?? this.cellName(cell)) + keys.map((key) => `[${this.value(key)}]`).join('');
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
    return move ? `in move ${number} (${move.kind} ${this.method(move.method)})` : 'before the first move';
  }
}

/** The parts of a sentence between which a line may break. `line 8` and `balance 100 → 0` stay whole. */
export function phrasesOf(sentence: string): string[] {
  return sentence.split(/(?<!\b(?:line|move)|[=→]) (?![=→]|\S+ →)/);
}
