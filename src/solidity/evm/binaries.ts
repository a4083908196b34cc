import type { Hex } from '../play/contract-play.js';
import type { Artifact, Bytecode, Compilation } from '../project/compilation.js';
import { type Place, placeOf } from '../project/place.js';

/** What the EVM needs of a compilation. It is sent to the EVM's thread with each play, so it leaves out the trees. */
export interface Binaries {
  readonly evmVersion: string;
  readonly contracts: readonly Binary[];
  /** The ids of the user's sources. A source map also names code that the compiler wrote. */
  readonly sourceIds: readonly number[];
  /** Where each constant is declared. */
  readonly constants: readonly Place[];
}

export interface Binary extends Artifact {
  readonly definition: number;
  readonly name: string;
  /** The compiler's name for its file. */
  readonly file: string;
  readonly src: string;
}

export function binariesOf({ sources, artifacts, evmVersion }: Compilation): Binaries {
  const contracts = sources.flatMap(({ tree }) =>
    tree.nodes.flatMap((node) => {
      const artifact = artifacts[node.id];
      if (node.nodeType !== 'ContractDefinition' || !artifact) return [];
      return [{ ...artifact, definition: node.id, name: node.name, file: tree.absolutePath, src: node.src }];
    }),
  );
  const constants = sources
    .flatMap(({ tree }) => [
      ...tree.nodes,
      ...tree.nodes.flatMap((node) => (node.nodeType === 'ContractDefinition' ? node.nodes : [])),
    ])
    .flatMap((node) => (node.nodeType === 'VariableDeclaration' && node.constant ? placeOf(node) : []));
  return { evmVersion, contracts, constants, sourceIds: sources.map(({ id }) => id) };
}

export function binaryOf({ contracts }: Binaries, definition: number | undefined): Binary {
  const binary = contracts.find((each) => each.definition === definition);
  if (!binary) throw new Error(`definition ${definition} has no bytecode`);
  return binary;
}

/** Far from the addresses that a play has. */
export function libraryAddress({ definition }: Binary): bigint {
  return (0x11b0_11b0n << 128n) + BigInt(definition);
}

/** The libraries that some code calls, each with the offsets at which its address goes. */
export function linksOf({ linkReferences }: Bytecode, { contracts }: Binaries): [Binary, number[]][] {
  return contracts.flatMap((library) => {
    const places = linkReferences[library.file]?.[library.name];
    return Array.isArray(places) ? [[library, places.map(({ start }) => start)]] : [];
  });
}

export function linked(code: Bytecode, binaries: Binaries): Hex {
  let hex = code.object;
  for (const [library, offsets] of linksOf(code, binaries)) {
    const address = libraryAddress(library).toString(16).padStart(40, '0');
    for (const offset of offsets) hex = hex.slice(0, 2 * offset) + address + hex.slice(2 * offset + address.length);
  }
  return hex;
}
