import type { SourceUnit } from 'solidity-ast';
import type { Bytecode, StorageLayout } from './compilation.js';
import { loadSolc, type Solc } from './load-solc.js';

// The compiler's standard JSON.

export interface SolcInput {
  /** The text of each source unit, by its name. */
  readonly units: Readonly<Record<string, string>>;
  readonly remappings: readonly string[];
  readonly evmVersion: string;
}

export interface Pipeline {
  /** `stack` does only what frees slots of the stack, which keeps each `assert` in its place in the source map. */
  readonly optimize: 'nothing' | 'stack' | 'all';
  readonly viaIr: boolean;
}

export interface SolcOutput {
  readonly errors?: readonly SolcError[];
  readonly sources?: Readonly<Record<string, { readonly id: number; readonly ast: SourceUnit }>>;
  readonly contracts?: Readonly<Record<string, Readonly<Record<string, SolcContract>>>>;
}

interface SolcContract {
  readonly evm: { readonly bytecode: Bytecode; readonly deployedBytecode: Bytecode };
  readonly storageLayout: StorageLayout;
}

export interface SolcError {
  readonly severity: 'error' | 'warning' | 'info';
  readonly type: string;
  readonly message: string;
  readonly sourceLocation?: SolcPlace;
  readonly secondarySourceLocations?: readonly (SolcPlace & { readonly message: string })[];
}

/** The offsets count bytes, and are -1 for a whole file. */
export interface SolcPlace {
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

let solc: Solc | undefined;

const bytecodeParts = ['object', 'sourceMap', 'linkReferences'];
const wanted = ['bytecode', 'deployedBytecode'].flatMap((code) => bytecodeParts.map((part) => `evm.${code}.${part}`));

/** The Yul optimizer's usual work, without the step `F`, which merges functions that have the same code. */
const stepsThatMergeNothing = [
  'dhfoDgvulfnTUtnIf xa[r]EscLM Vcul [j] Trpeul xa[r]cL gvifM CTUca[r]LSsTOtfDnca[r]Iulc scCTUtV',
  'gvifM x[scCTUt] TOntnfDIul gvifM jmul[jul] VcTOcul jmul',
].join(' ');

/** The optimizer of the assembly stays off: it frees no slot, and gives two equal asserts the place of one of them. */
function yulOptimizer(optimizerSteps: string): object {
  return { enabled: false, details: { yul: true, yulDetails: { stackAllocation: true, optimizerSteps } } };
}

const optimizers: Readonly<Record<Pipeline['optimize'], object>> = {
  nothing: { enabled: false },
  stack: yulOptimizer('u'),
  all: yulOptimizer(stepsThatMergeNothing),
};

/** With no pipeline it gives only the trees. */
export function runSolc({ units, remappings, evmVersion }: SolcInput, pipeline?: Pipeline): SolcOutput {
  const sources = Object.fromEntries(Object.entries(units).map(([name, content]) => [name, { content }]));
  const settings = {
    evmVersion,
    remappings,
    viaIR: pipeline?.viaIr ?? false,
    optimizer: optimizers[pipeline?.optimize ?? 'nothing'],
    // The hash would make the bytecode depend on where the files lie.
    metadata: { bytecodeHash: 'none' },
    outputSelection: {
      '*': {
        '': ['ast'],
        '*': pipeline ? [...wanted, 'evm.deployedBytecode.immutableReferences', 'storageLayout'] : [],
      },
    },
  };
  solc ??= loadSolc();
  try {
    return JSON.parse(solc.compile(JSON.stringify({ language: 'Solidity', sources, settings }))) as SolcOutput;
  } catch (thrown) {
    // A compiler that has crashed has its memory in disorder, so the next file gets a fresh one.
    solc = undefined;
    const reason = thrown instanceof RangeError ? 'The code is nested too deeply for it' : String(thrown);
    return { errors: [{ severity: 'error', type: 'Crash', message: `The compiler gave up. ${reason}.` }] };
  }
}

export function errorsOf({ errors = [] }: SolcOutput): SolcError[] {
  return errors.filter(({ severity }) => severity === 'error');
}
