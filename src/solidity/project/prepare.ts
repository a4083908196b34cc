import type { ContractDefinition } from 'solidity-ast';
import { type Diagnostic, InputError } from '../../core/diagnostic.js';
import type { ProgramFiles } from '../../core/program.js';
import type { Choices } from '../../front-end/front-end.js';
import type { Compilation } from './compilation.js';
import { compileProject } from './compile.js';
import { chooseContract, chooseContracts } from './contracts.js';
import { extend } from './flags/extend.js';
import { type Added, addedTo, addsMembers } from './flags/members.js';
import type { SolcInput } from './solc.js';

/** There is an output unless a diagnostic is an error. */
export interface Prepared {
  readonly output?: {
    readonly compilation: Compilation;
    readonly contract: ContractDefinition;
    /** They are among the contract's members. */
    readonly added: Added;
    /** For the `Program`. They name the contract and hold the compilation, so loading them again needs no compiler. */
    readonly files: ProgramFiles;
  };
  readonly diagnostics: readonly Diagnostic[];
}

/** What `prepared` holds. */
interface Kept {
  readonly compilation: Compilation;
  /** Only while the flags have yet to be added. */
  readonly input?: SolcInput;
}

export function compilationOf(files: ProgramFiles): Prepared {
  return withCompilation(files, ({ compilation: plain, input }, prepared) => {
    const chosen = chooseContract(plain, files.contract?.name);
    const compilation = input ? extend(plain, input, chosen, files.contract ?? {}) : plain;
    const contract = chooseContract(compilation, chosen.name);
    const kept = input ? { ...prepared, prepared: JSON.stringify({ compilation } satisfies Kept) } : prepared;
    return { compilation, contract, added: addedTo(contract, files.contract), files: naming(kept, contract) };
  });
}

/** The `choices` of the front end. The file is compiled once for all of them. */
export function contractChoices(files: ProgramFiles): Choices {
  const { output = [], diagnostics } = withCompilation(files, ({ compilation }, prepared) =>
    chooseContracts(compilation, files.contract?.name).map((contract) => naming(prepared, contract)),
  );
  return { choices: output, diagnostics };
}

function withCompilation<T>(
  files: ProgramFiles,
  use: (kept: Kept, prepared: ProgramFiles) => T,
): { output?: T; diagnostics: readonly Diagnostic[] } {
  const { kept, prepared, diagnostics } = prepare(files);
  if (!kept) return { diagnostics };
  try {
    return { output: use(kept, prepared), diagnostics };
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    return { diagnostics: [...diagnostics, ...thrown.diagnostics] };
  }
}

function prepare(files: ProgramFiles): { kept?: Kept; prepared: ProgramFiles; diagnostics: readonly Diagnostic[] } {
  if (files.prepared !== undefined)
    return { kept: JSON.parse(files.prepared) as Kept, prepared: files, diagnostics: [] };
  const { compilation, input, diagnostics } = compileProject(files);
  if (!compilation) return { prepared: files, diagnostics };
  const kept: Kept = { compilation, input: addsMembers(files.contract) ? input : undefined };
  const imported = compilation.sources.slice(1).map(({ name, text }) => ({ name, text }));
  return { kept, prepared: { ...files, prepared: JSON.stringify(kept), imported }, diagnostics };
}

function naming(files: ProgramFiles, { name }: ContractDefinition): ProgramFiles {
  return { ...files, contract: { ...files.contract, name } };
}
