import type { Configuration } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import type { Named } from '../../machine/value.js';
import { builtInNames } from '../built-ins.js';
import { keywords } from '../syntax/lexer.js';
import { softKeywords } from '../syntax/soft-keywords.js';

/** A name without the number that tells it from its namesakes: `f` for `f_2`. */
export function stemOf(name: string): string {
  return name.replace(/(?<=.)_\d+$/, '');
}

/** Gives out the names of a client. No two are the same, so no name ever hides another. */
export class ClientNames {
  private readonly taken: Set<string>;
  private readonly given = new Map<string, string>();
  private readonly labelCounts = new Map<string, number>();

  constructor(private readonly end: Configuration) {
    this.taken = new Set([
      ...keywords,
      ...softKeywords,
      ...builtInNames,
      'true',
      'false',
      'main',
      '_',
      ...end.build.interface.keys(),
    ]);
    for (const { label } of end.known.byName.values())
      this.labelCounts.set(label, (this.labelCounts.get(label) ?? 0) + 1);
  }

  /** The client's word for a method or a cell: `write` for the only `write#2`, and `write_2` for one of several. */
  of(named: Named, prefix = ''): string {
    if (!prefix && this.end.build.interface.get(named.label) === named) return named.label;
    const name = nameOf(named, this.end);
    const number = this.labelCounts.get(named.label) === 1 ? undefined : name.split('#')[1];
    return this.claim(`${prefix} ${name}`, prefix + named.label, number === undefined ? undefined : Number(number));
  }

  /** `stem`, or the nearest name that is free. It is the same at every call. */
  word(stem: string): string {
    return this.claim(stem, stem, undefined);
  }

  /** Like `word`, but never the same name as one. Methods may share it, since none is inside another. */
  parameter(stem: string): string {
    return this.claim(`(${stem})`, stem, undefined);
  }

  /** `stemOf` always gives the stem back, so a linked run labels O's methods and cells as the trace does. */
  private claim(key: string, stem: string, number: number | undefined): string {
    let name = this.given.get(key);
    if (name !== undefined) return name;
    name = number === undefined ? stem : `${stem}_${number}`;
    for (let next = number ?? 2; this.taken.has(name) || stemOf(name) !== stem; next++) name = `${stem}_${next}`;
    this.taken.add(name);
    this.given.set(key, name);
    return name;
  }
}
