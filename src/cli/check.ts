import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import type { Report } from '../analysis/report.js';
import { type Analysis, analyse, errorReport, withWarnings } from '../engine/analyse.js';
import { Engine } from '../engine/engine.js';
import { saveBeside } from '../files/save.js';
import { type Diagnostic, type PlainDiagnostic, warning } from '../language/diagnostic.js';
import type { Program } from '../language/program.js';
import { lineStart, lineText } from '../language/source.js';
import { printable } from '../language/text.js';
import { Exit, exitFor, worstExit } from './exit.js';
import type { Flags } from './flags.js';
import { type Opened, open } from './load.js';
import { explain, print, printDiagnostics, printJson, warn } from './output.js';
import { ProgressLine } from './progress.js';
import { showReport } from './show-report.js';

type Result = { readonly file: string } & (
  | (Opened & { readonly report: Report; readonly seconds: number })
  | { readonly thrown: unknown }
);

export function check(files: readonly string[], flags: Flags): Promise<Exit> {
  const search = flags.allTraces ? 'all-traces' : flags.plain ? 'plain' : undefined;
  return analyseFiles(files, flags, ({ bounds }) => ({ bounds: { ...bounds, ...flags.bounds }, search }));
}

export function prove(files: readonly string[], flags: Flags): Promise<Exit> {
  return analyseFiles(files, flags, () => ({ bounds: null }));
}

/** A second engine costs a second Z3, so it pays only from a few files on. */
const filesForTwoEngines = 4;

/** Reports come in the order of the files, whichever engine finishes first. */
async function analyseFiles(
  files: readonly string[],
  flags: Flags,
  analysisOf: (program: Program) => Analysis,
): Promise<Exit> {
  const stop = new AbortController();
  process.once('SIGINT', () => stop.abort());
  const progress = new ProgressLine();
  const results = new Map<number, Result>();
  const exits: Exit[] = [];
  const one = async (file: string, engine: Engine): Promise<Result> => {
    const [started, [onProgress, done]] = [performance.now(), progress.track(file)];
    try {
      const opened = open(flags, file);
      const report = await analyse(engine, opened.program, analysisOf(opened.program), {
        seconds: flags.timeout,
        signal: stop.signal,
        onProgress,
      });
      return { file, ...opened, report, seconds: (performance.now() - started) / 1000 };
    } catch (thrown) {
      return { file, thrown };
    } finally {
      done();
    }
  };
  const queue = files.entries();
  const work = async (engine: Engine): Promise<void> => {
    engine.warmUp();
    for (const [index, file] of queue) {
      results.set(index, await one(file, engine));
      for (let ready = results.get(exits.length); ready; ready = results.get(exits.length)) {
        results.delete(exits.length);
        progress.clear();
        exits.push(present(ready, flags, exits.length > 0));
      }
    }
    engine.close();
  };
  const engines = files.length >= filesForTwoEngines && availableParallelism() > 1 ? 2 : 1;
  await Promise.all(Array.from({ length: engines }, () => work(new Engine()))).finally(() => progress.close());
  return worstExit(exits);
}

function present(result: Result, flags: Flags, isLater: boolean): Exit {
  if ('thrown' in result) {
    const diagnostics = explain(result.thrown);
    if (flags.json) printJson(errorReport(result.file, diagnostics));
    return Exit.badInput;
  }
  const { program, warnings, report, seconds } = result;
  printDiagnostics([...warnings, ...report.diagnostics.map((diagnostic) => placed(diagnostic, program))]);
  if (flags.json) printJson(withWarnings(report, warnings));
  else print([...(isLater ? [''] : []), ...showReport(report, flags, seconds)]);
  return worstExit([exitFor(report.verdict), flags.save === undefined ? Exit.ok : save(report, flags.save)]);
}

function placed({ code, line, column, message }: PlainDiagnostic, { library: { source } }: Program): Diagnostic {
  const start = lineStart(source, line) + [...lineText(source, line)].slice(0, column - 1).join('').length;
  return warning(code, { source, start, end: start + 1 }, message);
}

function save({ file, assertions }: Report, folder: string): Exit {
  try {
    for (const { line, column, counterexample } of assertions) {
      const stem = join(folder, `${file === '-' ? 'input' : basename(file, '.holi')}-${line}-${column}`);
      if (counterexample) warn(printable(`Saved ${saveBeside(stem, '.trace', counterexample.trace)}`));
    }
    return Exit.ok;
  } catch (thrown) {
    explain(thrown);
    return Exit.badInput;
  }
}
