import { createRequire } from 'node:module';
import type { Diagnostic } from '../../core/diagnostic.js';
import { error } from '../../core/diagnostic.js';
import type { ProgramFiles } from '../../core/program.js';
import { makeSource } from '../../core/source.js';
import type { Artifact, Compilation } from './compilation.js';

/** There is a compilation unless a diagnostic is an error. */
export function compileProject({ library, contract }: ProgramFiles): { compilation?: Compilation; diagnostics: Diagnostic[] } {
  const solc = createRequire(import.meta.url)('solc');
  const source = makeSource(library.name, library.text);
  const evmVersion = contract?.evmVersion ?? 'osaka';
  const parts = ['object', 'sourceMap', 'linkReferences'].flatMap((part) => [`evm.bytecode.${part}`, `evm.deployedBytecode.${part}`]);
  const settings = { evmVersion, outputSelection: { '*': { '': ['ast'], '*': [...parts, 'storageLayout'] } } };
  const output = JSON.parse(solc.compile(JSON.stringify({ language: 'Solidity', sources: { main: { content: source.text } }, settings })));
  const errors = (output.errors ?? []).filter((each: { severity: string }) => each.severity === 'error');
  if (errors.length > 0) return { diagnostics: [error('solc', { source, start: 0, end: 0 }, errors[0].message)] };
  const { id, ast: tree } = output.sources.main;
  const artifacts: Record<number, Artifact> = {};
  for (const node of tree.nodes) {
    const built = node.nodeType === 'ContractDefinition' && output.contracts.main[node.name];
    if (built?.evm?.bytecode.object) artifacts[node.id] = { creation: built.evm.bytecode, runtime: built.evm.deployedBytecode, storageLayout: built.storageLayout };
  }
  const sources = [{ id, name: library.name, text: source.text, tree }];
  return { compilation: { sources, artifacts, evmVersion, viaIr: false, importPath: library.name }, diagnostics: [] };
}
