import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { libraryWith } from '../../bench/large-inputs.js';
import { bin, holi, root } from '../cli/holi.js';
import { hasTmux, quoted, Tmux } from './tmux.js';

const dao = join(root, 'samples/dao.holi');
const run = (...words) => quoted(process.execPath, bin, ...words);

/** A shell that has printed something, so that a test can see that the screen comes back as it was. */
async function shell(width = 80, height = 24) {
  const tmux = new Tmux().start("PS1='$ ' sh -i", width, height);
  onTestFinished(() => tmux.close());
  tmux.type('stty -g > before; clear; echo "earlier"" output"\n');
  await tmux.waitFor('earlier output');
  return tmux;
}

const mouseModes = (tmux) => ['mouse_any_flag', 'mouse_sgr_flag'].map((name) => tmux.variable(name)).join('');

async function expectRestored(tmux, exit: number) {
  await tmux.waitFor('earlier output');
  tmux.type('echo "exit $?"; stty -g | cmp - before && echo same modes; echo "all"" done"\n');
  expect(await tmux.waitFor('all done')).toMatch(new RegExp(`exit ${exit}\nsame modes\n`));
  expect(['alternate_on', 'cursor_flag', 'wrap_flag'].map((name) => tmux.variable(name))).toEqual(['0', '1', '1']);
  expect(mouseModes(tmux)).toBe('00');
}

describe.skipIf(!hasTmux)('the built program in a real terminal (needs tmux)', () => {
  test('picks the DAO, plays the attack by key, finds it again, and gives the terminal back', async () => {
    const tmux = await shell();
    tmux.type(`CI=true ${run()}\n`);
    await tmux.waitFor('dao-fixed.holi');
    tmux.press('Enter');
    await tmux.waitFor('fails 7 moves from now');
    tmux.press('Enter', 'Enter', 'Down', 'Enter', 'Enter');
    await tmux.waitFor(/call send\(m2\).*fails 3 moves from now/s);
    tmux.type('112');
    expect(await tmux.waitFor('The assertion fails at 9:5')).toContain('balance = 100 - m2 - m');
    tmux.type('gxm');
    await tmux.waitFor('balance = -1');
    tmux.type('q');
    await expectRestored(tmux, 0);
  });

  test('follows a resize, and comes back whole after Ctrl-Z', async () => {
    const tmux = await shell();
    tmux.type(`${run('replay', dao)}\n`);
    await tmux.waitFor('Replayed 7 moves');
    tmux.resize(160, 45);
    await tmux.waitFor(/^╰─+╯╰─+╯╰─+╯\n.*\n.*q quit\n$/m);
    tmux.press('C-z');
    await tmux.waitFor('Stopped');
    expect(tmux.variable('alternate_on')).toBe('0');
    expect(mouseModes(tmux)).toBe('00');
    tmux.resize(60, 20);
    tmux.type('fg\n');
    await tmux.waitFor(/^╰─{58}╯$/m);
    expect(mouseModes(tmux)).toBe('11');
    tmux.type('t');
    await tmux.waitFor('Tree of all');
    tmux.press('Escape');
    await tmux.waitFor('End of the path');
    tmux.press('C-c');
    await expectRestored(tmux, 0);
  });

  test('--no-mouse leaves the mouse off until :mouse on', async () => {
    const tmux = await shell();
    tmux.type(`${run('replay', dao, '--no-mouse')}\n`);
    await tmux.waitFor('Replayed');
    expect(mouseModes(tmux)).toBe('00');
    tmux.type(':mouse on\r');
    await tmux.waitFor('The mouse is on');
    expect(mouseModes(tmux)).toBe('11');
    tmux.type('q');
    await expectRestored(tmux, 0);
  });

  test('the editor gets the terminal as it was, with every key, Ctrl-Z and Ctrl-C', async () => {
    const tmux = await shell();
    writeFileSync(join(tmux.folder, 'dao.holi'), readFileSync(dao));
    const script = 'stty -g | cmp - before && echo "editing at $1"; read text; echo "// $text" >> "$2"';
    writeFileSync(join(tmux.folder, 'editor'), script);
    tmux.type(`EDITOR='sh editor' ${run('dao.holi', '--no-hints')}\n`);
    await tmux.waitFor('Your move');
    tmux.type('11E');
    await tmux.waitFor('editing at +7');
    expect(tmux.variable('alternate_on') + mouseModes(tmux)).toBe('000');
    tmux.press('C-z');
    await tmux.waitFor('Stopped');
    tmux.type('fg\nquite a note\n');
    await tmux.waitFor(/11 \/\/ quite a note.*Reloaded/s);
    expect(mouseModes(tmux)).toBe('11');
    tmux.type('\tjE');
    await tmux.waitFor('editing at +8');
    tmux.press('C-c');
    await tmux.waitFor('was ended by SIGINT');
    tmux.type('q');
    await expectRestored(tmux, 0);
  });

  /** Opens the debugger with a module loaded first that knows the process's id, and throws when it is told to. */
  async function withFaultIn(tmux, ...words) {
    const fault = `require('node:fs').writeFileSync('pid', String(process.pid));
      process.on('SIGUSR2', () => { throw new Error('a fault on purpose'); });`;
    writeFileSync(join(tmux.folder, 'fault.cjs'), fault);
    tmux.type(`${quoted(process.execPath, '-r', './fault.cjs', bin, ...words)}\n`);
    await tmux.waitFor('Source');
    return { tmux, pid: Number(readFileSync(join(tmux.folder, 'pid'), 'utf8')) };
  }

  const withFault = async (...words) => withFaultIn(await shell(120, 40), ...words);

  test('a crash gives the terminal back, and saves the path', async () => {
    const { tmux, pid } = await withFault(dao, '--no-hints');
    tmux.type('1121');
    await tmux.waitFor('call send(m2)');
    process.kill(pid, 'SIGUSR2');
    expect(await tmux.waitFor('a fault on purpose')).toContain('holi-crash.trace');
    await expectRestored(tmux, 4);
    const { stdout } = await holi(['replay', dao, 'holi-crash.trace', '--json'], { cwd: tmux.folder });
    expect(JSON.parse(stdout).moves.map(({ method }) => method)).toEqual(['withdraw', 'send', 'withdraw', 'send']);
  });

  test('a linked run opens, and being killed gives the terminal back', async () => {
    const { tmux, pid } = await withFault('run', dao, join(root, 'samples/clients/dao-attacker.holi'), '--debug');
    tmux.type('c');
    await tmux.waitFor('The assertion fails at 9:5');
    process.kill(pid, 'SIGTERM');
    await expectRestored(tmux, 143);
  });

  async function midAttack() {
    const opened = await withFault(dao, '--no-hints');
    opened.tmux.type('1121');
    await opened.tmux.waitFor('call send(m2)');
    return opened;
  }

  async function expectRescued({ folder }) {
    const saved = join(folder, 'holi-crash.trace');
    await expect.poll(() => existsSync(saved) && readFileSync(saved, 'utf8'), { timeout: 90_000 }).toBeTruthy();
    const { stdout } = await holi(['replay', dao, saved, '--json']);
    expect(JSON.parse(stdout).moves.map(({ method }) => method)).toEqual(['withdraw', 'send', 'withdraw', 'send']);
  }

  test.each([
    ['SIGHUP', 129],
    ['SIGTERM', 143],
    ['SIGXCPU', 152],
    ['SIGABRT', 134],
  ])('%s saves the path, and says where', async (signal, exit) => {
    const { tmux, pid } = await midAttack();
    process.kill(pid, signal);
    await tmux.waitFor(/Your path is saved.*holi-crash.trace/s);
    await expectRestored(tmux, exit);
    await expectRescued(tmux);
  });

  test('closing the terminal saves the path', async () => {
    const { tmux } = await midAttack();
    tmux.run('kill-server');
    await expectRescued(tmux);
  });

  test('being killed while suspended saves the path', async () => {
    const { tmux, pid } = await midAttack();
    tmux.press('C-z');
    await tmux.waitFor('Stopped');
    process.kill(pid, 'SIGTERM');
    process.kill(pid, 'SIGCONT');
    await expectRescued(tmux);
  });

  test('being killed while the editor is open ends the editor first, and saves the path', async () => {
    const tmux = await shell(120, 40);
    const script = 'stty raw; kill $PPID; while :; do sleep 0.05; done';
    writeFileSync(join(tmux.folder, 'editor'), script);
    tmux.type(`EDITOR='sh editor' ${run(dao, '--no-hints')}\n`);
    await tmux.waitFor('Your move');
    tmux.type('1121E');
    await tmux.waitFor('Your path is saved');
    await expectRestored(tmux, 143);
    await expectRescued(tmux);
  });

  test('quitting saves nothing', async () => {
    const { tmux } = await midAttack();
    tmux.type('q');
    await expectRestored(tmux, 0);
    expect(readdirSync(tmux.folder)).not.toContain('holi-crash.trace');
  });

  test('a save that the system cuts short says so, leaves the old file, and the game goes on', async () => {
    const tmux = await shell(120, 40);
    writeFileSync(join(tmux.folder, 'old.trace'), 'mine');
    tmux.type(`ulimit -f 1; ${run('replay', join(root, 'test/faults/long.holi'))}\n`);
    await tmux.waitFor('Replayed 79 moves');
    tmux.type(':save old.trace\ny');
    await tmux.waitFor('old.trace: The file cannot be written: file too large.');
    expect(readFileSync(join(tmux.folder, 'old.trace'), 'utf8')).toBe('mine');
    expect(readdirSync(tmux.folder).sort()).toEqual(['.tmux', 'before', 'old.trace']);
    tmux.type('q');
    await expectRestored(tmux, 0);
  });

  test('a crash is reported also when the system cuts the saving of the path short', async () => {
    const tmux = await shell(120, 40);
    tmux.type('ulimit -f 1\n');
    const { pid } = await withFaultIn(tmux, 'replay', join(root, 'test/faults/long.holi'));
    await tmux.waitFor('Replayed 79 moves');
    process.kill(pid, 'SIGUSR2');
    expect(await tmux.waitFor('a fault on purpose')).not.toContain('Your path is saved');
    await expectRestored(tmux, 4);
    expect(readdirSync(tmux.folder).sort()).toEqual(['.tmux', 'before', 'fault.cjs', 'pid']);
  });

  test('with DEV=true it opens, and a paste at a prompt stays text', async () => {
    const tmux = await shell();
    tmux.type(`DEV=true ${run(dao)}\n`);
    await tmux.waitFor('Source');
    tmux.type(':');
    tmux.paste('print 1 +\nq\n');
    await tmux.waitFor(':print 1 + q');
    tmux.press('C-c', 'q');
    await expectRestored(tmux, 0);
    tmux.paste('echo "not"" bracketed"\n');
    await tmux.waitFor(/^not bracketed/m);
  });

  test('TERM=dumb gets a message, and a replay is printed', async () => {
    const tmux = await shell(200, 40);
    tmux.type(`TERM=dumb ${run(dao)}\n`);
    await tmux.waitFor('but TERM is `dumb`. Without one, use `holi check FILE`.');
    await expectRestored(tmux, 2);
    tmux.type(`TERM=dumb ${run('replay', dao)}\n`);
    await tmux.waitFor(/The trace is printed instead.*fails after 7 moves/s);
  });

  test('Ctrl-C ends the loading of a large file that was picked', async () => {
    const tmux = await shell();
    writeFileSync(join(tmux.folder, 'a.holi'), libraryWith(`${'r := !r + 1;\n'.repeat(250_000)}()`));
    tmux.type(`${run()}\n`);
    await tmux.waitFor('a.holi');
    tmux.press('Enter');
    await expect.poll(() => tmux.makesSignals, { timeout: 90_000 }).toBe(true);
    tmux.press('C-c');
    await expectRestored(tmux, 130);
  });
});
