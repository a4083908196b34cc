import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export const hasTmux: boolean = spawnSync('tmux', ['-V']).status === 0;

export function quoted(...words: readonly string[]): string {
  return words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');
}

/** Only there to end a hang. */
const patience = 90_000;

/** A real terminal: one pane of a tmux server of its own. `folder` is its working folder, and goes with it. */
export class Tmux {
  readonly folder: string = mkdtempSync(join(tmpdir(), 'holi-'));
  readonly socket: string = join(this.folder, '.tmux');

  start(command: string, width: number, height: number): this {
    const size = ['-x', String(width), '-y', String(height)];
    this.run('-u', '-f', '/dev/null', 'new-session', '-d', ...size, '-c', this.folder, command);
    return this;
  }

  run(...words: readonly string[]): string {
    const { TMUX, NO_COLOR, FORCE_COLOR, HOLI_ASCII, HOLI_THEME, COLORFGBG, ...inherited } = process.env;
    const env = { ...inherited, LC_ALL: 'C.UTF-8' };
    return execFileSync('tmux', ['-S', this.socket, ...words], { encoding: 'utf8', env });
  }

  /** Keys by tmux's names, such as `Enter` and `C-z`. */
  press(...keys: readonly string[]): void {
    this.run('send-keys', '--', ...keys);
  }

  /** All at once, as a paste comes. */
  type(text: string): void {
    this.run('send-keys', '-l', '--', text);
  }

  /** As a terminal pastes: between brackets, if the program has asked for them. */
  paste(text: string): void {
    this.run('set-buffer', '--', text);
    this.run('paste-buffer', '-p');
  }

  screen(withColours = false): string {
    return this.run('capture-pane', '-p', ...(withColours ? ['-e'] : []));
  }

  /** One of tmux's variables, such as `alternate_on`. */
  variable(name: string): string {
    return this.run('display-message', '-p', `#{${name}}`).trim();
  }

  /** Whether Ctrl-C would be a signal now, and not a key. */
  get makesSignals(): boolean {
    const modes = execFileSync('sh', ['-c', 'stty -a < "$0"', this.variable('pane_tty')], { encoding: 'utf8' });
    return !modes.includes('-isig');
  }

  resize(width: number, height: number): void {
    this.run('resize-window', '-x', String(width), '-y', String(height));
  }

  async waitFor(wanted: string | RegExp): Promise<string> {
    for (const start = Date.now(); ; await setTimeout(30)) {
      const screen = this.screen();
      if (typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen)) return screen;
      if (Date.now() - start > patience) throw new Error(`The screen never showed ${wanted}:\n${screen}`);
    }
  }

  close(): void {
    spawnSync('tmux', ['-S', this.socket, 'kill-server']);
    rmSync(this.folder, { recursive: true, force: true });
  }
}
