import type { SourceUnit } from 'solidity-ast';

/** All that the compiler gives for one file and its imports. Plain data, so that no other thread need compile again. */
export interface Compilation {
  /** The file itself comes first. The texts of flags, such as `--invariant`, come last. */
  readonly sources: readonly CompiledSource[];
  /** By the id of its definition. Only a contract or a library that can be deployed has one. */
  readonly artifacts: Readonly<Record<number, Artifact>>;
  readonly evmVersion: string;
  /** Whether the bytecode was made with `via_ir`, which evaluates some expressions in another order. */
  readonly viaIr: boolean;
  /** The file's path from the root of its project, as a test there would import it. */
  readonly importPath: string;
}

export interface CompiledSource {
  /** The number by which the tree's `src` fields and the source maps name it. */
  readonly id: number;
  /** What reports call it. */
  readonly name: string;
  /** As the compiler had it: with no byte-order mark, and `\n` for every line end. Its offsets count UTF-8 bytes. */
  readonly text: string;
  readonly tree: SourceUnit;
}

export interface Artifact {
  readonly creation: Bytecode;
  readonly runtime: Bytecode;
  /** The compiler's own `storageLayout`. */
  readonly storageLayout: StorageLayout;
}

export interface Bytecode {
  /** In hex, with placeholders where the addresses of libraries go. */
  readonly object: string;
  readonly sourceMap: string;
  /** By the compiler's name for a file, and then by library. */
  readonly linkReferences: Readonly<
    Record<string, Readonly<Record<string, readonly { start: number; length: number }[]>>>
  >;
  /** Only in the runtime's: where each immutable that it reads is put, by the id of its declaration. */
  readonly immutableReferences?: Readonly<Record<number, readonly { start: number }[]>>;
}

export interface StorageLayout {
  readonly storage: readonly StorageEntry[];
  readonly types: Readonly<Record<string, StorageType>> | null;
}

export interface StorageEntry {
  readonly astId: number;
  readonly label: string;
  readonly slot: string;
  readonly offset: number;
  readonly type: string;
}

export interface StorageType {
  readonly encoding: 'inplace' | 'mapping' | 'dynamic_array' | 'bytes';
  readonly label: string;
  readonly numberOfBytes: string;
  readonly key?: string;
  readonly value?: string;
  readonly base?: string;
  readonly members?: readonly StorageEntry[];
}
