import { valueIn } from '../../arithmetic/model.js';
import { freeVariables } from '../../core/free-variables.js';
import type { Configuration } from '../../machine/configuration.js';
import { lookUp } from '../../machine/environment.js';
import { pendingQuestion } from '../../machine/opponent.js';
import { type Closure, leaves, type Value } from '../../machine/value.js';
import type { ConcolicState } from './trial.js';

/** Numbers that describe a position. Positions with the same readings are taken to be alike, which is only a guess. */
export type Readings = ReadonlyMap<string, bigint>;

export function entriesOf(readings: Readings): string[] {
  return [...readings].map(([key, value]) => `${key}=${value}`);
}

export function signatureOf(readings: Readings): string {
  return entriesOf(readings).join();
}

const fromEachEnd = 2;
const mostBindings = 6;

/** A long play may disclose thousands of methods. Only the oldest and the newest are used. */
export function someDisclosed({ known: { disclosed } }: Configuration): Closure[] {
  return ends(disclosed.size, 0).flatMap((at) => (disclosed.get(at) as Closure | undefined) ?? []);
}

function ends(size: number, from: number): number[] {
  const offsets = Array.from({ length: Math.min(2 * fromEachEnd, size - from) }, (_, at) => at);
  return offsets.map((offset) => (offset < fromEachEnd ? from + offset : size - offsets.length + offset));
}

/** `addresses` are those of the global references that matter. */
export function readingsOf({ configuration, model }: ConcolicState, addresses: readonly number[]): Readings {
  const readings = new Map([['depth', BigInt(configuration.k)]]);
  const read = (key: string, value: Value | undefined, opensClosures: boolean): void => {
    for (const [at, leaf] of (value ? leaves(value) : []).entries()) {
      if (leaf.kind === 'int') readings.set(`${key}.${at}`, valueIn(model, leaf));
      if (leaf.kind !== 'closure') continue;
      const name = `${key}.${at}@${leaf.lambda.id}`;
      readings.set(name, BigInt(nestingOf(leaf)));
      if (opensClosures)
        for (const [index, inner] of capturedBy(leaf).entries()) read(`${name}/${index}`, inner, false);
    }
  };
  const { store, build } = configuration;
  for (const address of addresses) read(`global ${address}`, store.get(address), true);
  for (const [at, address] of ends(store.size, build.references.length).entries())
    read(`cell ${at}`, store.get(address), true);
  for (const [at, closure] of someDisclosed(configuration).entries()) read(`disclosed ${at}`, closure, true);
  const site = pendingQuestion(configuration)?.site;
  if (site) readings.set(`waits@${site.term.id}`, 0n);
  let binding = site?.environment;
  for (let at = 0; binding && at < mostBindings; at++, binding = binding.parent)
    read(`local ${at}`, binding.value, false);
  return readings;
}

function capturedBy({ lambda, environment }: Closure): Value[] {
  return freeVariables(lambda).map((binder) => lookUp(environment, binder));
}

const nestings = new WeakMap<Closure, number>();
const mostAtOnce = 500;

/** How long a chain of captured closures starts here. A chain grows link by link, so the rest is mostly known. */
function nestingOf(closure: Closure, room = mostAtOnce): number {
  let nesting = nestings.get(closure);
  if (nesting === undefined) {
    const inner = room > 0 ? capturedBy(closure).flatMap(leaves) : [];
    nesting = Math.max(0, ...inner.map((value) => (value.kind === 'closure' ? 1 + nestingOf(value, room - 1) : 0)));
    nestings.set(closure, nesting);
  }
  return nesting;
}
