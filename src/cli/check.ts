import { availableParallelism } from 'node:os';
import type { Program, TextFile } from '../core/program.js';
import { type AnalysisRequest, analyse } from '../engine/analyse.js';
import { Engine } from '../engine/engine.js';
import { readTextFile } from '../files/read.js';
import type { ExitCode } from './exit.js';
import type { Flags } from './flags.js';
import { interruption } from './interruption.js';
import { type Choice, choicesIn, filesOf, loadUnlessStopped, needsCompiler, openChoice } from './load.js';
import { ProgressLine } from './progress.js';
import { type FileResult, ResultPrinter, type UnanalysedFile } from './results.js';
import { requireSarifPath, saveSarif } from './save-sarif.js';

export function check(files: readonly string[], flags: Flags): Promise<ExitCode> {
  return analyseFiles(files, flags, ({ bounds }) => ({
    bounds: { ...bounds, ...flags.bounds },
    search: searchFor(flags),
    beyond: flags.beyond,
  }));
}

/** Undefined for the reduced search. */
function searchFor({ allTraces, plain }: Flags): 'all-traces' | 'plain' | undefined {
  if (allTraces) return 'all-traces';
  return plain ? 'plain' : undefined;
}

export function prove(files: readonly string[], flags: Flags): Promise<ExitCode> {
  return analyseFiles(files, flags, () => ({ bounds: null }));
}

/** What all the files of one command share. */
interface Batch {
  readonly flags: Flags;
  readonly analysisOf: (program: Program) => AnalysisRequest;
  readonly signal: AbortSignal;
  readonly progress: ProgressLine;
}

/** A second engine costs a second Z3, so it pays only from a few files on. */
const filesForTwoEngines = 4;

async function analyseFiles(
  files: readonly string[],
  flags: Flags,
  analysisOf: Batch['analysisOf'],
): Promise<ExitCode> {
  if (flags.sarif !== undefined) requireSarifPath(flags.sarif, files);
  const count = files.length >= filesForTwoEngines && availableParallelism() > 1 ? 2 : 1;
  const engines = Array.from({ length: count }, () => new Engine());
  for (const engine of engines) engine.warmUp();
  // Reading may wait for a terminal or a pipe, and Ctrl-C could not end that once we listen for it.
  const queue = files.map(read).entries();
  const batch: Batch = { flags, analysisOf, signal: interruption().signal, progress: new ProgressLine() };
  const printer = new ResultPrinter(files.length, flags);
  const work = async (engine: Engine): Promise<void> => {
    for (const [index, input] of queue) {
      for await (const result of 'thrown' in input ? [input] : analyseFile(input, engine, batch)) {
        batch.progress.clear();
        printer.add(index, result);
      }
      printer.finish(index);
    }
    engine.close();
  };
  await Promise.all(engines.map(work)).finally(() => batch.progress.close());
  if (flags.sarif !== undefined) saveSarif(flags.sarif, printer.reports);
  return printer.exit;
}

function read(file: string): TextFile | UnanalysedFile {
  try {
    return readTextFile(file);
  } catch (thrown) {
    return { file, thrown };
  }
}

/** A result for each program of the file. */
async function* analyseFile(library: TextFile, engine: Engine, batch: Batch): AsyncGenerator<FileResult> {
  const files = filesOf(library, batch.flags);
  let started = performance.now();
  let choices: Choice[];
  try {
    choices = needsCompiler(files) ? await loadUnlessStopped(files, batch.signal, () => choicesIn(files)) : [{ files }];
  } catch (thrown) {
    return yield { file: library.name, contract: files.contract?.name, thrown };
  }
  for (const [at, choice] of choices.entries()) {
    const result = await analyseChoice(choice, engine, batch, started);
    yield { ...result, among: choices.length > 1 ? at : undefined };
    started = performance.now();
  }
}

async function analyseChoice(choice: Choice, engine: Engine, batch: Batch, started: number): Promise<FileResult> {
  const { flags, analysisOf, signal, progress } = batch;
  const { library, contract } = choice.files;
  const { onProgress, done } = progress.track(library.name);
  try {
    const opened = await loadUnlessStopped(choice.files, signal, () => openChoice(choice));
    const options = { seconds: flags.timeout, signal, onProgress, isLast: true };
    const report = await analyse(engine, opened.program, analysisOf(opened.program), options);
    return { ...opened, report, seconds: (performance.now() - started) / 1000 };
  } catch (thrown) {
    return { file: library.name, contract: contract?.name, thrown };
  } finally {
    done();
  }
}
