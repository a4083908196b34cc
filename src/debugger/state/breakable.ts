import { type Module, type Program, statementsOf, topLevelTerms } from '../../core/program.js';
import { lineOf, type Source } from '../../core/source.js';
import { subterms } from '../../core/term.js';
import { sourceViewOf } from '../../front-end/load.js';

// The places in a program at which a run can be stopped.

function moduleOf({ library, client }: Program, source: Source): Module {
  return source === client?.source ? client : library;
}

/** The first line from `line` on at which a rule applies, since a breakpoint anywhere else would never be met. */
export function breakableLine(program: Program, source: Source, line: number): number | undefined {
  return breakableLines(program, source).find((other) => other >= line);
}

/** The lines at which a rule applies, in order. */
export function breakableLines(program: Program, source: Source): number[] {
  const { origins } = program;
  return statementsOf(origins, moduleOf(program, source))
    .map((term) => origins.span(term))
    .filter((span) => span.source === source)
    .map(({ start }) => lineOf(source, start))
    .sort((a, b) => a - b);
}

/** What the program calls its methods: those it declares, those it makes at run time, and its callback parameters. */
export function methodNamesOf(program: Program): string[] {
  const { library, client } = program;
  const view = sourceViewOf(program);
  if (view) return [...new Set(view.functionNames())];
  const modules = client ? [library, client] : [library];
  const declared = modules
    .flatMap(({ declarations }) => declarations)
    .filter((each) => each.kind === 'import' || (each.kind === 'method' && !each.invariant));
  const invariants = library.declarations.flatMap((each) =>
    each.kind === 'method' && each.invariant ? each.lambda : [],
  );
  const lambdas = subterms(modules.flatMap(topLevelTerms))
    .filter((term) => term.kind === 'fun')
    .filter((lambda) => !invariants.includes(lambda));
  const callbacks = client ? [] : lambdas.filter(({ type }) => type.parameter.kind === 'method');
  return [
    ...new Set([
      ...declared.map(({ name }) => name),
      ...lambdas.map(({ label }) => label),
      ...callbacks.map(({ parameter }) => parameter.name),
    ]),
  ];
}
