import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { showDiagnostic } from '../../src/core/diagnostic.js';
import { decode } from '../../src/files/decode.js';
import { loadProgram } from '../../src/front-ends.js';
import { load, sampleText } from '../support/context.js';
import { printModule } from '../support/print-module.js';
import { seeded } from '../support/seeded.js';

/** Any text either loads and prints back, or is refused with errors that point into it and are safe to print. */
function survives(text) {
  const { program, diagnostics } = loadProgram({ library: { name: 'a.holi', text } });
  expect(diagnostics.some(({ severity }) => severity === 'error')).toBe(!program);
  for (const diagnostic of diagnostics) {
    const { source, start, end } = diagnostic.span;
    expect(start >= 0 && start <= end && end <= source.text.length).toBe(true);
    expect(showDiagnostic(diagnostic).replaceAll('\n', '')).not.toMatch(/\p{Cc}|something else/u);
  }
  if (program) expect(printModule(load(printModule(program.library)).library)).toBe(printModule(program.library));
}

const words = 'import public int unit ref fun let letrec in if then else not fst assert main f x 0 1.5 99';
const signs = '( ) ( ) { } ; , : := = == -> * - / ! < && # /* */ // (* " − λ \x1b \0 \r \n 😀 set-bounds';
const piece = fc.constantFrom(...`${words} ${signs}`.split(' '), '(x:int)', ':(unit)');

const samples = readdirSync(new URL('../../samples', import.meta.url))
  .filter((name) => name.endsWith('.holi'))
  .map((name) =>
    sampleText(name.slice(0, -'.holi'.length))
      .replace(/\/\/.*/g, '')
      .match(/\w+|\+\+|:=|->|[<>=!]=|\S/g),
  );

const edit = fc.record({ at: fc.nat(), drop: fc.nat(2), add: fc.array(piece, { maxLength: 2 }) });

function edited(tokens, edits) {
  const changed = edits.reduce((text, { at, drop, add }) => text.toSpliced(at % text.length, drop, ...add), tokens);
  return changed
    .join(' ')
    .replace(/(set|client) - /g, '$1-')
    .replaceAll('& &', '&&')
    .replaceAll('| |', '||');
}

test('samples with a few tokens changed', () => {
  const mutant = fc.tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }));
  fc.assert(
    fc.property(
      mutant.map(([tokens, edits]) => edited(tokens, edits)),
      survives,
    ),
    seeded(1, 750),
  );
});

test('tokens in any order', () => {
  const soup = fc.tuple(fc.constantFrom('', 'public f (x:int) :(unit) = '), fc.array(piece, { maxLength: 12 }));
  fc.assert(
    fc.property(
      soup.map(([head, pieces]) => head + pieces.join(' ')),
      survives,
    ),
    seeded(2, 1500),
  );
});

test('any bytes', () => {
  const text = fc.uint8Array({ maxLength: 60 }).map((bytes) => decode(bytes) ?? '');
  fc.assert(fc.property(text, survives), seeded(3, 500));
});
