import type { Model } from '../../arithmetic/model.js';
import { lengthOf } from '../../core/chain.js';
import { limits } from '../../core/limits.js';
import { positionOf, showPosition } from '../../core/source.js';
import { siteOf, unbounded } from '../../core/term.js';
import { plural, printable } from '../../core/text.js';
import { type Configuration, turnOf } from '../../machine/configuration.js';
import type { Outcome } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { runConcretely } from '../../trace/replay/concrete.js';
import { layOut } from './layout.js';
import { scriptOf } from './script.js';

// Definability. The paper's client asks one oracle what to do after every move. Here each method of O's holds its own
// part of the trace instead, so the client reads from top to bottom like any other program.

/**
 * An assertion-free client that makes the library play the moves that lead to `end`, with the model's numbers.
 * No client can stop the library in mid-turn, so a path that ends there is taken on to the library's next move.
 */
export function writeClient(end: Configuration, model: Model): string {
  const concrete = runConcretely(end, model);
  if (!concrete) throw new Error('the model does not satisfy the path condition');
  const [last, outcome] = finishTurn(concrete.configuration);
  const ending = endingOf(outcome);
  const file = printable(end.build.program.library.source.name);
  const heading = [
    `// Makes ${file} play ${plural(lengthOf(last.trace), 'move')}${ending ? ` and ${ending}` : ''}.`,
    '// Run it with `holi run LIBRARY CLIENT`. Comments number the moves.',
  ];
  const lines = layOut(scriptOf(last, ending));
  const text = [...heading, ...lines, ''].join('\n');
  if (Buffer.byteLength(text) <= limits.fileBytes) return text;
  // A client that is too large to open is of no use, and most of a long one is comments and indentation.
  const code = lines.map((line) => line.trimStart()).filter((line) => !line.startsWith('//'));
  return [heading[0], ...code, ''].join('\n');
}

function finishTurn(start: Configuration): [Configuration, Outcome | undefined] {
  let at = start;
  while (turnOf(at) === 'P') {
    const outcome = step(at, unbounded);
    if (outcome.kind !== 'next') return [at, outcome];
    at = outcome.configuration;
  }
  return [at, undefined];
}

function endingOf(outcome: Outcome | undefined): string | undefined {
  if (outcome?.kind === 'limit') return 'meet a limit';
  if (outcome?.kind !== 'fails' && outcome?.kind !== 'stuck') return undefined;
  return `${outcome.kind === 'fails' ? 'fail' : 'get stuck'} at ${showPosition(positionOf(siteOf(outcome.term)))}`;
}
