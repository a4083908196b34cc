import fc from 'fast-check';

/** Reads its choices off a tape of numbers. Zero picks the first option, so shrinking the tape simplifies the result. */
export class Dice {
  private at = 0;

  constructor(private readonly tape: readonly number[]) {}

  /** Dice that make the same choices again. */
  rewound(): Dice {
    return new Dice(this.tape);
  }

  below(count: number): number {
    return (this.tape[this.at++] ?? 0) % count;
  }

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  percent(chance: number): boolean {
    return this.below(100) >= 100 - chance;
  }

  pick<T>(options: readonly T[]): T {
    return options[this.below(options.length)] as T;
  }

  /** Runs one of the options, in proportion to its weight. A weight of `false` or 0 rules an option out. */
  weighted<T>(options: readonly (readonly [weight: number | false, make: () => T])[]): T {
    return this.pick(options.flatMap(([weight, make]) => Array.from({ length: weight || 0 }, () => make)))();
  }

  some<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(least, most) }, (_, index) => make(index));
  }
}

/** What `make` gives from a random tape of `length` choices. */
export function rolled<T>(length: number, make: (dice: Dice) => T): fc.Arbitrary<T> {
  const tape = fc.array(fc.nat(65_535), { minLength: length, maxLength: length });
  return fc.noBias(tape).map((numbers) => make(new Dice(numbers)));
}
