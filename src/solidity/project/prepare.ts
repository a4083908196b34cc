import type { ContractDefinition } from 'solidity-ast';
import { type Diagnostic, InputError } from '../../core/diagnostic.js';
import type { ProgramFiles } from '../../core/program.js';
import type { Choices } from '../../front-end/front-end.js';
import type { Compilation } from './compilation.js';
import { type CompiledProject, compileProject } from './compile.js';
import { chooseContract, chooseContracts } from './contracts.js';

/** There is an output unless a diagnostic is an error. */
export interface Prepared {
  readonly output?: {
    readonly compilation: Compilation;
    readonly contract: ContractDefinition;
    /** For the `Program`. They name the contract and hold the compilation, so loading them again needs no compiler. */
    readonly files: ProgramFiles;
  };
  readonly diagnostics: readonly Diagnostic[];
}

export function compilationOf(files: ProgramFiles): Prepared {
  return withCompilation(files, (compilation, prepared) => {
    const contract = chooseContract(compilation, files.contract?.name);
    return { compilation, contract, files: naming(prepared, contract) };
  });
}

/** The `choices` of the front end. The file is compiled once for all of them. */
export function contractChoices(files: ProgramFiles): Choices {
  const { output = [], diagnostics } = withCompilation(files, (compilation, prepared) =>
    chooseContracts(compilation, files.contract?.name).map((contract) => naming(prepared, contract)),
  );
  return { choices: output, diagnostics };
}

function withCompilation<T>(
  files: ProgramFiles,
  use: (compilation: Compilation, prepared: ProgramFiles) => T,
): { output?: T; diagnostics: readonly Diagnostic[] } {
  const { compilation, diagnostics }: CompiledProject =
    files.prepared === undefined
      ? compileProject(files)
      : { compilation: JSON.parse(files.prepared) as Compilation, diagnostics: [] };
  if (!compilation) return { diagnostics };
  const prepared = files.prepared ?? JSON.stringify(compilation);
  const imported = compilation.sources.slice(1).map(({ name, text }) => ({ name, text }));
  try {
    return { output: use(compilation, { ...files, prepared, imported }), diagnostics };
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    return { diagnostics: [...diagnostics, ...thrown.diagnostics] };
  }
}

function naming(files: ProgramFiles, { name }: ContractDefinition): ProgramFiles {
  return { ...files, contract: { ...files.contract, name } };
}
