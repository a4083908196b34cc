import { dirname, relative, resolve, sep } from 'node:path';
import { type Diagnostic, error, hasErrors, InputError, refuse } from '../../core/diagnostic.js';
import type { ProgramFiles } from '../../core/program.js';
import { makeSource, type Source, type Span } from '../../core/source.js';
import { projectRoot } from '../../files/project.js';
import type { Artifact, Compilation, CompiledSource } from './compilation.js';
import { type Gathered, gather } from './gather.js';
import { readSettings, type Settings } from './settings.js';
import {
  errorsOf,
  type Pipeline,
  runSolc,
  type SolcError,
  type SolcInput,
  type SolcOutput,
  type SolcPlace,
} from './solc.js';
import { ByteOffsets } from './spans.js';

/** There is a compilation unless a diagnostic is an error. */
export interface CompiledProject {
  readonly compilation?: Compilation;
  /** What the compiler was given. */
  readonly input?: SolcInput;
  readonly diagnostics: readonly Diagnostic[];
}

export function compileProject({ library, contract }: ProgramFiles): CompiledProject {
  // Half of a surrogate pair has no UTF-8, and the compiler would refuse it even in a comment.
  const main = makeSource(library.name, Buffer.from(library.text).toString());
  try {
    return compileSource(main, contract?.evmVersion);
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    return { diagnostics: thrown.diagnostics };
  }
}

function compileSource(main: Source, askedVersion: string | undefined): CompiledProject {
  const path = resolve(main.name);
  const settings = readSettings(projectRoot(dirname(path)));
  const evmVersion = chooseEvmVersion(askedVersion, settings, main);
  const gathered = gather(main, settings);
  const { diagnostics } = gathered;
  if (hasErrors(diagnostics)) return { diagnostics };
  const input = { units: Object.fromEntries(gathered.units), remappings: gathered.remappings, evmVersion };
  const { output, pipeline } = generate(input, settings);
  const errors = errorsOf(output).map((each) => diagnosticOf(each, gathered, main));
  if (errors.length > 0) return { diagnostics: [...diagnostics, ...errors] };
  const { viaIr } = pipeline;
  const importPath = relative(settings.root, path).replaceAll(sep, '/');
  return { compilation: { ...collect(output, gathered), evmVersion, viaIr, importPath }, input, diagnostics };
}

/** Earlier ones lack `revert` data, `staticcall` or the shifts. */
const evmVersions = 'constantinople petersburg istanbul berlin london paris shanghai cancun prague osaka'.split(' ');

function chooseEvmVersion(asked: string | undefined, { evmVersion }: Settings, main: Source): string {
  const name = asked ?? evmVersion?.name ?? 'osaka';
  if (evmVersions.includes(name.toLowerCase())) return name.toLowerCase();
  const message = `\`${name}\` is not an EVM version that holi knows. Give one of ${evmVersions.join(', ')}.`;
  return asked === undefined && evmVersion
    ? refuse('project', evmVersion.span, message)
    : refuse('evm-version', startOf(main), message);
}

const plain: Pipeline = { optimize: 'nothing', viaIr: false };
const optimized: Pipeline = { optimize: 'all', viaIr: false };
const plainIr: Pipeline = { optimize: 'nothing', viaIr: true };
const shallowIr: Pipeline = { optimize: 'stack', viaIr: true };
const optimizedIr: Pipeline = { optimize: 'all', viaIr: true };

/** Errors in making bytecode of a well-typed file, such as "Stack too deep". */
const generatorErrors = [
  'CompilerError',
  'CodeGenerationError',
  'UnimplementedFeatureError',
  'InternalCompilerError',
  'YulException',
];

/**
 * Without the optimizer solc is the quickest, and its source maps are the most exact. The other pipelines are for what
 * it cannot do then. The two code generators do not give the same behaviour, so the project's own is used if it can be.
 */
function generate(input: SolcInput, { viaIr }: Settings): { output: SolcOutput; pipeline: Pipeline } {
  const usual = viaIr ? plainIr : plain;
  const first = { output: runSolc(input, usual), pipeline: usual };
  if (!errorsOf(first.output).some(needsAnotherPipeline)) return first;
  for (const pipeline of viaIr ? [shallowIr, optimizedIr] : [optimized, shallowIr, optimizedIr]) {
    const output = runSolc(input, pipeline);
    if (errorsOf(output).length === 0) return { output, pipeline };
  }
  return first;
}

function needsAnotherPipeline({ type, message }: SolcError): boolean {
  return generatorErrors.includes(type) || /stack too deep|via-ir/i.test(message);
}

function startOf(source: Source): Span {
  return { source, start: 0, end: 0 };
}

function diagnosticOf(found: SolcError, { sources }: Gathered, main: Source): Diagnostic {
  const spanOf = (place: SolcPlace | undefined): Span | undefined => {
    const source = place && sources.get(place.file);
    return source && new ByteOffsets(source).span(place.start, place.end);
  };
  const reword = (message: string): string =>
    [...sources].reduce(
      (text, [unit, { name }]) => text.replaceAll(unit, () => name),
      message.replace(/\s+/g, ' ').trim(),
    );
  const [second] = found.secondarySourceLocations ?? [];
  const secondSpan = spanOf(second);
  const related = second && secondSpan && { message: reword(second.message), span: secondSpan };
  return error('solc', spanOf(found.sourceLocation) ?? startOf(main), reword(found.message), related);
}

function collect(output: SolcOutput, gathered: Gathered): Pick<Compilation, 'sources' | 'artifacts'> {
  const artifacts: Record<number, Artifact> = {};
  const sources = [...gathered.sources].map(([unit, { name, text }]): CompiledSource => {
    const compiled = output.sources?.[unit];
    if (!compiled) throw new Error(`the compiler gave no tree for ${name}`);
    for (const node of compiled.ast.nodes) {
      const built = node.nodeType === 'ContractDefinition' ? output.contracts?.[unit]?.[node.name] : undefined;
      if (!built?.evm.bytecode.object) continue;
      const { evm, storageLayout } = built;
      artifacts[node.id] = { creation: evm.bytecode, runtime: evm.deployedBytecode, storageLayout };
    }
    return { id: compiled.id, name, text, tree: compiled.ast };
  });
  return { sources, artifacts };
}
