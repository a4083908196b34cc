import { List, Map as PersistentMap } from 'immutable';
import type { Player } from '../core/term.js';
import { type Build, type Configuration, type Knowledge, type Move, ownerOf, read } from './configuration.js';
import { type Method, type Named, namesIn, type Value } from './value.js';

export const nothingKnown: Knowledge = {
  disclosed: List(),
  abstract: List(),
  shared: List(),
  names: PersistentMap(),
  byName: PersistentMap(),
  numbered: 0,
  clientsCells: List(),
};

/** `write#2` once a move has carried it, and `write@5` while it is one player's secret. */
export function nameOf(named: Named, { known }: Configuration): string {
  return known.names.get(named.id) ?? (named.id < 0 ? named.label : `${named.label}@${named.id}`);
}

/** The method or cell that both players know by this name. */
export function knownAs(name: string, { build, known }: Configuration): Named | undefined {
  return build.interface.get(name) ?? known.byName.get(name);
}

export function isKnown(named: Named, known: Knowledge, build: Build): boolean {
  return named.id < 0 && build.interface.get(named.label) === named ? true : known.names.has(named.id);
}

/**
 * Names are numbered when a move first carries them, not when they are made. So a trace's names do not depend on
 * what either side does in private, and a linked client plays the very names of the open game.
 */
export function learn(named: Named, known: Knowledge, build: Build): Knowledge {
  const declared = named.id < 0 && isDeclaredByLibrary(named, build);
  const numbered = known.numbered + (declared ? 0 : 1);
  const name = declared ? named.label : `${named.label}#${numbered}`;
  const { disclosed, abstract, shared } = known;
  const isMethodOf = (player: Player): boolean => named.kind !== 'cell' && ownerOf(named) === player;
  return {
    disclosed: isMethodOf('P') ? disclosed.push(named as Method) : disclosed,
    abstract: isMethodOf('O') ? abstract.push(named as Method) : abstract,
    shared: named.kind === 'cell' ? shared.push(named) : shared,
    names: known.names.set(named.id, name),
    byName: known.byName.set(name, named),
    numbered,
    clientsCells: known.clientsCells,
  };
}

function isDeclaredByLibrary(named: Named, { program, globals }: Build): boolean {
  return program.library.declarations.some((declaration) => globals.get(declaration) === named);
}

/** The paper's condition (PC), with cells: all that the value holds, or that a shared cell leads to, becomes known. */
export function disclose(value: Value, configuration: Configuration): Knowledge {
  const { build } = configuration;
  let known = configuration.known;
  const carry = (carried: Value): void => {
    for (const named of namesIn(carried)) if (!isKnown(named, known, build)) known = learn(named, known, build);
  };
  carry(value);
  for (let index = 0, cell = known.shared.get(0); cell; cell = known.shared.get(++index))
    carry(read(configuration, cell));
  return known;
}

const noCells: Move['store'] = [];

export function sharedStore({ shared }: Knowledge, configuration: Configuration): Move['store'] {
  return shared.size === 0 ? noCells : shared.toArray().map((cell) => [cell, read(configuration, cell)] as const);
}
