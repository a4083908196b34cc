import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { plainDiagnostic } from '../../../src/core/diagnostic.js';
import { limits } from '../../../src/core/limits.js';
import type { ContractOptions, ProgramFiles } from '../../../src/core/program.js';
import { positionOf, showPosition, textOf } from '../../../src/core/source.js';
import { readTextFile } from '../../../src/files/read.js';
import type { Compilation } from '../../../src/solidity/project/compilation.js';
import { solcVersion, takeApart } from '../../../src/solidity/project/load-solc.js';
import { compilationOf, contractChoices } from '../../../src/solidity/project/prepare.js';
import { Spans } from '../../../src/solidity/project/spans.js';
import { nodesIn } from '../../../src/solidity/syntax.js';
import { folderWith, root } from '../../cli/holi.js';

type Files = Readonly<Record<string, string | Buffer>>;

const main = 'src/Main.sol';

function filesIn(folder: string, contract?: ContractOptions): ProgramFiles {
  return { library: readTextFile(join(folder, main)), contract };
}

/** Each as `severity code place: message`, with paths from the project's root. */
function complaints(files: Files, contract?: ContractOptions): string[] {
  const folder = folderWith(files);
  return compilationOf(filesIn(folder, contract))
    .diagnostics.map(plainDiagnostic)
    .map((each) => `${each.severity} ${each.code} ${showPosition(each)}: ${each.message}`.replaceAll(`${folder}/`, ''));
}

function compiledIn(folder: string, contract?: ContractOptions): Compilation {
  const { output, diagnostics } = compilationOf(filesIn(folder, contract));
  if (!output) throw new Error(diagnostics[0]?.message);
  return output.compilation;
}

function importedIn(folder: string): string[] {
  return compiledIn(folder)
    .sources.slice(1)
    .map(({ name }) => relative(folder, name));
}

const base = 'contract Base {}';
const importing = (...paths: string[]): string =>
  `${paths.map((path) => `import "${path}";`).join('\n')}\ncontract Main is Base {}`;

describe('imports', () => {
  test.each<[string, string, string, Files]>([
    ['beside the file', './Base.sol', 'src/Base.sol', {}],
    ['above the file', '../other/Base.sol', 'other/Base.sol', {}],
    ["from the project's root", 'other/Base.sol', 'other/Base.sol', { 'foundry.toml': '' }],
    ['in node_modules', '@a/b/Base.sol', 'node_modules/@a/b/Base.sol', { 'hardhat.config.ts': '' }],
    ['in node_modules above the project', 'b/Base.sol', 'node_modules/b/Base.sol', { 'src/hardhat.config.js': '' }],
    ['in the nearest node_modules', 'b/Base.sol', 'src/node_modules/b/Base.sol', { 'node_modules/b/Base.sol': '?' }],
    ['by remappings.txt', '@x/Base.sol', 'v/y/Base.sol', { 'remappings.txt': '# note\r\n\r\n@x/=v/y/\r\n' }],
    [
      'by the longest prefix',
      'x/y/Base.sol',
      'b/Base.sol',
      { 'remappings.txt': 'x/=a/\nx/y/=b/', 'a/y/Base.sol': '?' },
    ],
    ['by context', 'x/Base.sol', 'b/Base.sol', { 'remappings.txt': 'x/=a/\nsrc:x/=b/\ntest:x/=a/', 'a/Base.sol': '?' }],
    ['by foundry.toml', 'x/Base.sol', 'v/Base.sol', { 'foundry.toml': '[profile.default]\nremappings = ["x/=v/"]' }],
    ["in a dependency's src", 'dep/Base.sol', 'lib/dep/src/Base.sol', { 'foundry.toml': '' }],
    [
      'in the libs of foundry.toml',
      'dep/Base.sol',
      'v/dep/src/Base.sol',
      { 'foundry.toml': '[profile.default]\nlibs = ["v"]' },
    ],
    ["in a dependency's dependency", 'inner/Base.sol', 'lib/dep/lib/inner/src/Base.sol', { 'foundry.toml': '' }],
    [
      "by a dependency's own remappings",
      '@oz/contracts/Base.sol',
      'lib/oz/contracts/Base.sol',
      { 'foundry.toml': '', 'lib/oz/remappings.txt': '@oz/contracts/=contracts/' },
    ],
    ['with odd signs in its path', './a b:d%/Base.sol', 'src/a b:d%/Base.sol', {}],
  ])('are found %s', (_, path, found, others) => {
    expect(importedIn(folderWith({ [main]: importing(path), [found]: base, ...others }))).toEqual([found]);
  });

  test('two spellings of a file are one source, and imports may go in a circle', () => {
    const files = {
      'remappings.txt': 'x/=src/',
      [main]: importing('./Base.sol', 'x/Base.sol', '../src/Base.sol'),
      'src/Base.sol': `import {Base as B} from 'x/Base.sol'; // import "no.sol";\n${base} /* import "no.sol"; */`,
    };
    expect(importedIn(folderWith(files))).toEqual(['src/Base.sol']);
  });

  test('a linked package finds the dependencies that lie beside its real folder', () => {
    const folder = folderWith({
      [main]: importing('a/A.sol'),
      'store/node_modules/a/A.sol': 'import "b/Base.sol";',
      'store/node_modules/b/Base.sol': base,
    });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(join(folder, 'store/node_modules/a'), join(folder, 'node_modules/a'));
    expect(importedIn(folder)).toEqual(['node_modules/a/A.sol', 'store/node_modules/b/Base.sol']);
  });

  test('OpenZeppelin compiles unchanged, and a flag sees its private state', () => {
    const text = `import "@openzeppelin/contracts/token/ERC20/ERC20.sol"; contract Main is ERC20("M", "M") {}`;
    const folder = folderWith({ [main]: text });
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
    const invariants = ['sum(_balances) == totalSupply() && sum(_allowances[alice]) >= 0'];
    expect(compilationOf(filesIn(folder, { invariants })).output?.added.sums.size).toBe(1);
  });

  test.each([
    ['./Gone.sol', 'There is no file src/Gone.sol.'],
    ['dep/Gone.sol', 'Are the dependencies installed?'],
    ['https://example.com/A.sol', 'holi downloads nothing'],
  ])('a missing %s is placed at its path', (path, advice) => {
    const [first, ...others] = complaints({ [main]: `\n  ${importing(path)}` });
    expect([first, others]).toEqual([expect.stringContaining(`error import 2:10: \`${path}\` is not found.`), []]);
    expect(first).toContain(advice);
  });

  test('a binary file is refused where it is imported', () => {
    const files = { [main]: importing('./Base.sol'), 'src/Base.sol': Buffer.from([0, 1, 2, 0, 0, 0, 255]) };
    expect(complaints(files)).toEqual([expect.stringMatching(/^error import 1:8: src\/Base.sol: .*binary/)]);
  });
});

describe('pragmas', () => {
  const withPragma = (words: string): string[] => complaints({ [main]: `\npragma ${words};\ncontract Main {}` });

  test.each([
    '^0.8.0',
    '>=0.6.0 <0.9.0',
    '>=0.4.22',
    '~0.8.1',
    '0.8',
    '^0.7.0 || ^0.8.0',
    '0.8.0 - 0.9.0',
    solcVersion(),
  ])('%s is ours', (range) => expect(withPragma(`solidity ${range}`)).toEqual([]));

  test.each(['0.8.19', '=0.8.0', '>=0.8.0 <0.8.20', '/* né */ 0.8.4'])('%s gets a warning', (range) => {
    expect(withPragma(`solidity ${range}`)).toEqual([
      expect.stringMatching(/^warning pragma 2:1: .* is compiled with/),
    ]);
  });

  test.each(['^0.7.6', '0.4.24', '>=0.5.0 <0.8.0'])('%s is refused', (range) => {
    expect(withPragma(`solidity ${range}`)).toEqual([expect.stringMatching(/^error pragma 2:1: .*arithmetic wraps/)]);
  });

  test('a later release, and no release at all, are refused', () => {
    expect(withPragma('solidity ^0.9.0')).toEqual([expect.stringMatching(/^error pragma 2:1: /)]);
    expect(withPragma('solidity banana')).toEqual([expect.stringMatching(/^error solc 2:1: /)]);
  });

  test('an old one in an imported file is refused there', () => {
    const files = { [main]: importing('./Base.sol'), 'src/Base.sol': `pragma solidity ^0.6.0;${base}` };
    expect(complaints(files)).toEqual([expect.stringMatching(/^error pragma src\/Base.sol:1:1: /)]);
  });
});

describe('places', () => {
  const lines = [
    '// né 😀 ≤',
    'pragma solidity /* é */ 0.8.1;',
    'contract Main {',
    '\t/* 😀é */ function f() public { CODE; }',
    '}',
  ];
  const spellings: [string, (text: string) => string | Buffer][] = [
    ['LF', (text) => text],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['a byte-order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ];

  test.each(spellings)('count characters with %s, in errors and in the tree', (_, spell) => {
    const withCode = (code: string): string | Buffer => spell(lines.join('\n').replace('CODE', code));
    expect(complaints({ [main]: withCode('nope') }).at(-1)).toMatch(/^error solc 4:33: Undeclared identifier/);
    const folder = folderWith({
      [main]: 'import "./B.sol"; contract C is Main {}',
      'src/B.sol': withCode('assert(false)'),
    });
    const compilation = compiledIn(folder);
    const calls = nodesIn(compilation.sources).filter(({ nodeType }) => nodeType === 'FunctionCall');
    const spans = calls.map(({ src }) => new Spans(compilation).of(src));
    expect(spans.map(textOf)).toEqual(['assert(false)']);
    expect(spans.map(positionOf)).toEqual([{ file: join(folder, 'src/B.sol'), line: 4, column: 33 }]);
  });

  test("the compiler's errors name the file that they are in, and their second place", () => {
    const files = { [main]: importing('./Base.sol'), 'src/Base.sol': 'contract Base {\n uint x;\n uint x;\n}' };
    expect(complaints(files)[0]).toMatch(
      /^error solc src\/Base.sol:3:2: Identifier already declared.*\(src\/Base.sol:2:2: /,
    );
  });
});

describe('contracts', () => {
  const several = `interface I {} library L {} abstract contract Abstract {} contract Base {} contract Made {}
contract Bank is Base { Made made = new Made(); } contract Other {}`;

  test('each is taken that none of the others inherits or creates', () => {
    const { choices } = contractChoices(filesIn(folderWith({ [main]: several })));
    expect(choices.map((files) => compilationOf(files).output?.contract.name)).toEqual(['Bank', 'Other']);
  });

  test.each<[string, ContractOptions, RegExp | undefined]>([
    [several, { name: 'Base' }, undefined],
    [several, {}, /^error contract .*several contracts: `Bank`, `Other`\. Choose one with --contract/],
    [several, { name: 'Bnak' }, /^error contract .*no contract `Bnak`.*`Bank`/],
    [several, { name: 'L' }, /^error undeployable 1:24: `L` is a library/],
    ['abstract contract A {}', {}, /^error contract .*no contract that can be deployed. `A` is abstract/],
    ['', {}, /^error contract .*no contract that can be deployed/],
  ])('choice %#', (text, options, complaint) => {
    expect(complaints({ [main]: text }, options)).toEqual(complaint ? [expect.stringMatching(complaint)] : []);
  });
});

describe('settings', () => {
  const settingsOf = (files: Files, options?: ContractOptions): unknown[] => {
    const { evmVersion, viaIr, importPath } = compiledIn(folderWith({ [main]: base, ...files }), options);
    return [evmVersion, viaIr, importPath];
  };
  const foundry = { 'foundry.toml': '[profile.default]\nevm_version = "cancun"\nvia_ir = true' };

  test("are the project's, unless a flag says otherwise", () => {
    expect(settingsOf({ 'foundry.toml': '' })).toEqual(['osaka', false, main]);
    expect(settingsOf(foundry)).toEqual(['cancun', true, main]);
    expect(settingsOf(foundry, { evmVersion: 'Prague' })).toEqual(['prague', true, main]);
    const hardhat = '// viaIR: true\nexport default { solidity: { settings: { evmVersion: "paris" } } };';
    expect(settingsOf({ 'hardhat.config.ts': hardhat })).toEqual(['paris', false, main]);
  });

  test('that are wrong are placed', () => {
    const wrong = (toml: string): string[] =>
      complaints({ [main]: base, 'foundry.toml': `[profile.default]\n${toml}` });
    expect(wrong('evm_version = "rome"')).toEqual([expect.stringMatching(/^error project foundry.toml:2:16: `rome`/)]);
    expect(wrong('libs = = 1')).toEqual([expect.stringMatching(/^error project foundry.toml:2:8: /)]);
    expect(complaints({ [main]: base }, { evmVersion: 'rome' })).toEqual([
      expect.stringMatching(/^error evm-version /),
    ]);
  });

  test('a function with too many variables for the plain compiler still gets bytecode', () => {
    const names = Array.from({ length: 20 }, (_, at) => `a${at}`);
    const text = `contract Main { function f(${names.map((name) => `uint ${name}`)}) public pure returns (uint) { return ${names.join('+')}; } }`;
    const { artifacts, viaIr } = compiledIn(folderWith({ [main]: text }));
    expect([Object.keys(artifacts).length, viaIr]).toEqual([1, true]);
  });
});

test('the quick way to load the compiler fits the release that is pinned', () => {
  const { script, packed } = takeApart(readFileSync(join(root, 'node_modules/solc/soljson.js')));
  expect(script.length).toBeLessThan((packed?.length ?? 0) / 10);
  expect(takeApart(Buffer.from('another script'))).toEqual({ script: 'another script' });
});

describe('limits', () => {
  test('a file and its imports may have the stated number of bytes, and no more', () => {
    const text = importing('./Base.sol');
    const filled = (more: number): Files => ({
      [main]: text,
      'src/Base.sol': `${base}//`.padEnd(limits.solidityBytes - text.length + more, 'x'),
    });
    expect(complaints(filled(0))).toEqual([]);
    expect(complaints(filled(1))).toEqual([expect.stringMatching(/^error limit 1:8: .* 2,097,152 bytes/)]);
    expect(readFileSync(join(root, 'docs/commands.md'), 'utf8')).toContain('| 2,097,152 |');
  });

  test.each([
    ['brackets', `${'('.repeat(5000)}1${')'.repeat(5000)}`],
    ['a sum', Array(20_000).fill('x').join('+')],
  ])('%s too deep for the compiler is an error, and the next file compiles', (_, deep) => {
    const text = `contract Main { function f(uint x) public returns (uint) { return ${deep}; } }`;
    expect(complaints({ [main]: text })).toEqual([expect.stringMatching(/^error solc /)]);
    expect(complaints({ [main]: base })).toEqual([]);
  });
});
