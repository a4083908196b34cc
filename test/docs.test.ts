import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { help } from '../src/cli/help.js';
import { limits, showCount } from '../src/core/limits.js';
import { bin, folderWith, root } from './cli/holi.js';
import { diagnose } from './holi/load.js';

// What a page's fenced blocks promise:
//   holi      It loads, as a library or a client. With `// NAME.holi` first, later blocks can use that file.
//   console   Each `$ command` prints the lines below it, times aside. A line of `...` stands for any lines.
//   js        It runs, and prints what follows each `// =>`.

const pages = ['.', 'docs']
  .flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(folder, name)))
  .filter((page) => page.endsWith('.md'));
const read = (path) => readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n');
const fence = /^```(\w*).*\n([\s\S]*?)^```$/gm;

/** A folder like a user's: it has the samples, the package and the command. */
function workplace() {
  const cwd = folderWith({ 'path/holi': `#!/bin/sh\nexec "${process.execPath}" "${bin}" "$@"\n` });
  chmodSync(join(cwd, 'path/holi'), 0o755);
  cpSync(join(root, 'samples'), join(cwd, 'samples'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/holi-debugger'));
  const env = { ...process.env, FORCE_COLOR: '0', PATH: join(cwd, 'path') + delimiter + process.env.PATH };
  return { cwd, env, encoding: 'utf8' };
}

/** Leaves out what depends on the machine's speed. */
function timeless(output) {
  return output
    .replace(/^found: .*\n/gm, '')
    .replace(/\d+\.\d s\)/g, '0.0 s)')
    .trimEnd();
}

function patternOf(shown) {
  const lines = shown.split('\n').map((line) => line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&'));
  return new RegExp(`^${lines.map((line) => (line.trim() === '\\.\\.\\.' ? '[^]*' : line)).join('\n')}$`);
}

const runners = {
  holi(text, { cwd }) {
    expect(diagnose(text).filter(({ severity, code }) => severity === 'error' && code !== 'not-a-library')).toEqual([]);
    const [, name] = text.match(/^\/\/ ([\w-]+\.holi)\b/) ?? [];
    if (name) writeFileSync(join(cwd, name), text);
  },
  console(text, place) {
    expect(text).toMatch(/^\$ /);
    for (const entry of text.split(/^\$ /m).slice(1)) {
      const [command, ...lines] = entry.split('\n');
      const [shown, printed] = [lines.join('\n'), spawnSync('sh', ['-c', `(${command}\n) 2>&1`], place).stdout].map(
        timeless,
      );
      if (!patternOf(shown).test(printed)) expect(printed, command).toBe(shown);
    }
  },
  js(text, place) {
    const { stdout, stderr, status } = spawnSync(process.execPath, ['--input-type=module', '-e', text], place);
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    const shown = [...text.matchAll(/\/\/ => (.*\n)/g)].map(([, line]) => line);
    if (shown.length > 0) expect(stdout).toBe(shown.join(''));
  },
};

function anchorsOf(page) {
  const headings = read(page)
    .replace(fence, '')
    .matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function isBroken(link, page) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
}

describe.each(pages)('%s', (page) => {
  const examples = [...read(page).matchAll(fence)].filter(([, language]) => language in runners);

  if (examples.length > 0) {
    test('its examples do what it says', () => {
      const place = workplace();
      for (const [, language, text] of examples) runners[language](text, place);
    });
  }

  test('its links lead somewhere', () => {
    const prose = read(page)
      .replace(fence, '')
      .replace(/`[^`\n]*`/g, '');
    const links = [...prose.matchAll(/\]\(([^)\s]+)\)|\b(?:src|href)="([^"]+)"/g)].map(([, link, tag]) => link ?? tag);
    expect(links.filter((link) => !/^https?:/.test(link) && isBroken(link, page))).toEqual([]);
  });
});

describe('the reference leaves out', () => {
  const reference = read('docs/commands.md') + read('docs/api.md');
  const missing = (words) => [...new Set(words)].filter((word) => !reference.includes(word));

  test('no flag', () => {
    expect(missing(help.match(/(?<= )--?[a-z][a-z-]*/g).map((flag) => `\`${flag}`))).toEqual([]);
  });

  test('no limit', () => {
    expect(missing(Object.values(limits).map((limit) => `| ${showCount(limit)} |`))).toEqual([]);
  });

  test('no code of a diagnostic', () => {
    const files = readdirSync(join(root, 'src'), { recursive: true }).filter((path) => path.endsWith('.ts'));
    const made = /(?:\b(?:refuse|refusal|error|warning)\(|FileError\(\s*path,|\bcode:)\s*'([a-z-]+)'/g;
    const codes = files.flatMap((path) => [...read(join('src', path)).matchAll(made)].map(([, code]) => `\`${code}\``));
    expect(codes).toContain('`missing-else`');
    expect(missing(codes)).toEqual([]);
  });
});
