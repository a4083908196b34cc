import type { ProgramFiles } from '../core/program.js';
import type { Compiled, ConcretePlay, FrontEnd } from '../front-end/front-end.js';
import type { Configuration } from '../machine/configuration.js';
import { drawsOf } from '../machine/foreign.js';
import { ecrecover } from './data/hashes.js';
import { debugInfoFor } from './debug/debug-info.js';
import { parseExpression } from './debug/expression/expression.js';
import { highlight } from './debug/tokens.js';
import { disagreement, warmUp } from './evm/confirm.js';
import { foundryTest } from './foundry/foundry-test.js';
import { lowerContract } from './lower/program.js';
import { keepModel, modelOfProgram } from './models.js';
import { dialect } from './notation/dialect.js';
import { playOfRun } from './play/play-of-run.js';
import { preferences } from './preferences.js';
import { compilationOf, contractChoices } from './project/prepare.js';
import { Spans } from './project/spans.js';
import { Types } from './read-type.js';
import { playOfReentry } from './reentrancy/play.js';
import { reentrancyRules } from './reentrancy/rules.js';
import { Syntax } from './syntax.js';

export const solidity: FrontEnd = {
  extensions: ['.sol'],
  compile,
  parseExpression,
  highlight,
  choices: contractChoices,
  notation: dialect,
  writeClient,
  preferences,
  reentrancy: reentrancyRules,
  realMachine: {
    name: 'evm',
    warmUp,
    disagreement: disagreementAt,
  },
};

function disagreementAt(end: Configuration): string | undefined {
  const found = disagreement(playOfRun(end), modelOfProgram(end.build.program).compilation);
  const needsSignature = drawsOf(end).some(({ term }) => term.kind === 'unary' && term.foreign === ecrecover);
  return found && needsSignature
    ? 'a path may fail, but it needs a signature that `ecrecover` accepts, and holi makes none'
    : found;
}

function compile(given: ProgramFiles): Compiled {
  const { output, diagnostics } = compilationOf(given);
  if (!output) return { diagnostics };
  const { compilation, contract, added, files } = output;
  const syntax = new Syntax(compilation);
  const project = { compilation, contract, added, syntax, types: new Types(syntax), spans: new Spans(compilation) };
  const [program, model] = lowerContract(project, files);
  keepModel(program, model);
  return { output: { program, debug: debugInfoFor(program, model) }, diagnostics };
}

function writeClient({ end, reentry }: ConcretePlay): string {
  const differing = reentry?.differences.map(({ variable }) => variable) ?? [];
  const play = reentry?.ordered ? playOfReentry(end, reentry.ordered, differing) : playOfRun(end);
  return foundryTest(play, modelOfProgram(end.build.program).compilation);
}
