import { asSymbol, type Integer, isConcrete, symbol, zero } from '../../arithmetic/integer.js';
import { inputName, isInputName } from '../../arithmetic/symbols.js';
import type { NewLabels } from '../../front-end/dialect.js';
import { fresh, IllegalMove, type ValueChooser } from '../../machine/symval.js';
import type { Value } from '../../machine/value.js';
import { isBlank, type ValueReader } from './read-value.js';

/** What each blank of a line has turned out to be. */
export class Blanks {
  readonly filled = new Map<string, Integer>();

  /** Has O play a value that was read. A blank gets a fresh symbol where it first stands. */
  chooserOf(value: Value): ValueChooser {
    if (value.kind === 'pair')
      return { kind: 'pair', left: this.chooserOf(value.left), right: this.chooserOf(value.right) };
    if (value.kind === 'list') return { kind: 'list', items: value.items.map((item) => this.chooserOf(item)) };
    if (value.kind !== 'int') return fresh;
    if (isConcrete(value)) return { kind: 'int', value: value.constant };
    const name = asSymbol(value) ?? '';
    if (isInputName(name)) return { kind: 'known', name };
    if (!isBlank(name)) throw new IllegalMove('O plays a number or one of its own symbols, and no other term');
    return (type, at) => {
      const earlier = this.filled.get(name);
      if (earlier) return this.chooserOf(earlier);
      this.filled.set(name, type.kind === 'int' && type.isZeroUnlessGiven ? zero : symbol(inputName(at.symbols + 1)));
      return fresh;
    };
  }

  /** A label in a clause that has no field stands for 0. */
  labelsOf({ newLabels }: ValueReader): NewLabels {
    return [...newLabels].map(([label, blank]) => [label, this.filled.get(blank) ?? zero]);
  }
}
