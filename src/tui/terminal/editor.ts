import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, resolve } from 'node:path';
import { Refusal } from '../../debugger/state/session.js';
import { systemReason } from '../../files/file-error.js';
import type { EnvironmentVariables } from '../drawing/colour.js';

export interface EditorCommand {
  readonly program: string;
  readonly words: readonly string[];
}

/** The editors that do not take `+LINE FILE`, by the names of their programs. */
const lineForms: readonly (readonly [RegExp, (file: string, line: number) => string[]])[] = [
  [/^(code|code-insiders|code-oss|codium|vscodium|cursor|windsurf)$/, (file, line) => ['--goto', `${file}:${line}`]],
  [/^(subl|sublime_text|zed|zeditor|hx|helix|atom|pulsar)$/, (file, line) => [`${file}:${line}`]],
  [
    /^(kate|kwrite|mate|idea|pycharm|webstorm|clion|goland|rider|rubymine|phpstorm|rustrover)(64)?$/,
    (file, line) => ['--line', String(line), file],
  ],
  [/^notepad\+\+$/, (file, line) => [`-n${line}`, file]],
  [/^(notepad|open|ed)$/, (file) => [file]],
];

/** How to open a file at a line in the user's editor. Throws a `Refusal` if none is set. */
export function editorCommand({ EDITOR, VISUAL }: EnvironmentVariables, path: string, line: number): EditorCommand {
  const [program, ...own] = wordsOf(EDITOR?.trim() || VISUAL?.trim() || '');
  if (!program)
    throw new Refusal('No editor is set. Start holi with one, as in EDITOR=nano, or edit elsewhere and press r.');
  const name = basename(program)
    .toLowerCase()
    .replace(/\.(exe|cmd|bat|sh)$/, '');
  // A whole path cannot be taken for an option, as `-x.holi` or `+x.holi` would be.
  const file = resolve(path);
  const place = lineForms.find(([names]) => names.test(name))?.[1](file, line) ?? [`+${line}`, file];
  return { program, words: [...own, ...place] };
}

/** Splits at spaces as a shell would, with quotes, backslashes and `~/`, but expands and runs nothing. */
function wordsOf(setting: string): string[] {
  if (/[/\\]/.test(setting) && existsSync(setting)) return [setting];
  const words = setting.match(/(?:"[^"]*"|'[^']*'|\\[ "']|\S)+/g) ?? [];
  const unquoted = (_: string, double?: string, single?: string, escaped?: string): string =>
    double ?? single ?? escaped ?? '';
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'|\\([ "'])/g, unquoted).replace(/^~(?=\/)/, homedir));
}

/** Runs the editor on this process's terminal, until it ends or the signal ends it. Throws a `Refusal` unless it ends well. */
export async function runEditor({ program, words }: EditorCommand, signal?: AbortSignal): Promise<void> {
  let ending: unknown[];
  try {
    const editor = spawn(program, words, { stdio: 'inherit' });
    // With `spawn`'s own `signal` option, an abort would not wait for the editor to end.
    signal?.addEventListener('abort', () => editor.kill());
    ending = await once(editor, 'exit');
  } catch (thrown) {
    const isMissing = (thrown as NodeJS.ErrnoException).code === 'ENOENT';
    const reason = isMissing ? 'there is no such program' : systemReason(thrown);
    throw new Refusal(`The editor ${program} cannot be started: ${reason}. Check $EDITOR.`);
  }
  const [code, endedBy] = ending;
  if (code === 0) return;
  const how = code === null ? `was ended by ${endedBy}` : `ended with code ${code}`;
  throw new Refusal(`The editor ${program} ${how}, so nothing was reloaded. Press r to reload.`);
}
