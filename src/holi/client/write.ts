import { lengthOf } from '../../core/chain.js';
import { limits } from '../../core/limits.js';
import { plural, printable } from '../../core/text.js';
import type { ConcretePlay } from '../../front-end/front-end.js';
import { layOut } from './layout.js';
import { scriptOf } from './script.js';

// Definability. The paper's client asks one oracle what to do after every move. Here each method of O's holds its own
// part of the trace instead, so the client reads from top to bottom like any other program.

export function clientText({ end, ending }: ConcretePlay): string {
  const file = printable(end.build.program.library.source.name);
  const heading = [
    `// Makes ${file} play ${plural(lengthOf(end.trace), 'move')}${ending ? ` and ${ending}` : ''}.`,
    '// Run it with `holi run LIBRARY CLIENT`. Comments number the moves.',
  ];
  const lines = layOut(scriptOf(end, ending));
  const text = [...heading, ...lines, ''].join('\n');
  if (Buffer.byteLength(text) <= limits.fileBytes) return text;
  // A client that is too large to open is of no use, and most of a long one is comments and indentation.
  const code = lines.map((line) => line.trimStart()).filter((line) => !line.startsWith('//'));
  return [heading[0], ...code, ''].join('\n');
}
