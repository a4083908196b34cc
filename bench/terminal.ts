// Times the built debugger through a real terminal: npm run bench:terminal -- LIBRARY|CONTRACT
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { readTextFile } from '../src/files/read.js';
import { requireProgram } from '../src/front-ends.js';
import { initialConfiguration } from '../src/machine/build.js';
import { hasTmux, quoted, Tmux } from '../test/tui/tmux.js';
import { endless, longPlay } from './terminal-history.js';

const starts = 10;
const historySteps = 10_000;
const keysTimed = 300;
const whysTimed = 100;
const stopsTimed = 20;
const sizes = [
  [80, 24],
  [160, 45],
] as const;
const holi = quoted(process.execPath, resolve('bin/holi.js'));

/** Every frame ends with this code, which tmux's control mode spells in octal. */
const endOfFrame = '\\033[?2026l';

/** A tmux client in control mode. It sends keys and hears the pane's output with no process started in between. */
class Probe {
  private readonly client;
  private heard = '';
  private wanted: { readonly text: string; readonly done: (time: number) => void } | undefined;

  constructor({ socket }: Tmux) {
    this.client = spawn('tmux', ['-u', '-S', socket, '-C', 'attach', '-f', 'ignore-size'], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    createInterface(this.client.stdout).on('line', (text) => this.hear(text));
  }

  /** Milliseconds from sending the keys to the end of the first frame that shows `text`. */
  async time(keys: string, text = ''): Promise<number> {
    this.heard = '';
    const frame = new Promise<number>((done) => {
      this.wanted = { text, done };
    });
    const start = performance.now();
    this.client.stdin.write(`send-keys ${keys}\n`);
    const end = await Promise.race([frame, setTimeout(30_000, undefined, { ref: false })]);
    if (end === undefined) throw new Error(`No frame with "${text}" came after ${keys}.`);
    return end - start;
  }

  private hear(text: string): void {
    this.heard += text.match(/^%output %\d+ (.*)$/s)?.[1] ?? '';
    const at = this.wanted ? this.heard.indexOf(this.wanted.text) : -1;
    if (at >= 0 && this.heard.includes(endOfFrame, at)) this.wanted?.done(performance.now());
  }
}

async function inTerminal<T>(width: number, height: number, use: (tmux: Tmux, probe: Probe) => Promise<T>): Promise<T> {
  const tmux = new Tmux().start('PS1=ready sh', width, height);
  try {
    const probe = new Probe(tmux);
    await tmux.waitFor('ready');
    await setTimeout(300);
    return await use(tmux, probe);
  } finally {
    tmux.close();
  }
}

async function firstFrames(library: string, tmux: Tmux, probe: Probe): Promise<number[]> {
  const times: number[] = [];
  for (let run = 0; run < starts; run++) {
    tmux.type(`clear; ${holi} ${quoted(library)}`);
    times.push(await probe.time('Enter', 'Your move'));
    tmux.type('q');
    await tmux.waitFor(/^ready/);
  }
  return times;
}

/** Each of these changes the screen, wherever it is pressed. */
const stepping = ['C', 'S', 's', 'u', 'N', 'c', 'm', 'c', 'm', 'C', 'G'];
const looking = ['Tab', 'k', 'j', 'Tab', 'z', 'z', 'BTab', 'BTab', 't', 'k', 't', 'd', 'd', 'y', 'y', 'e', 'e'];
/** In the trace, each of these previews another move, near or far. */
const previewing = ['k', 'k', 'PageUp', 'k', 'Home', 'j', 'PageDown', 'End'];

async function keyTimes(keys: readonly string[], probe: Probe): Promise<number[]> {
  const times: number[] = [];
  for (let count = 0; count < keysTimed; count++) {
    times.push(await probe.time(quoted(keys[count % keys.length] ?? '')));
    await setTimeout(60);
  }
  return times;
}

/** Each first `y` is at a new step, so it plays the whole history again. */
async function whyTimes(probe: Probe): Promise<number[]> {
  const times: number[] = [];
  for (let count = 0; count < whysTimed; count++) {
    await probe.time('S');
    await setTimeout(60);
    times.push(await probe.time('y'));
    await setTimeout(60);
  }
  await probe.time('G');
  return times;
}

function report(what: string, times: readonly number[], target: number): void {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share: number): string => (sorted[Math.ceil(share * sorted.length) - 1] ?? 0).toFixed(0).padStart(7);
  console.log(
    `${what.padEnd(44)}${String(times.length).padStart(5)}${at(0.5)}${at(0.95)}${at(1)}${String(target).padStart(8)}`,
  );
}

/** The library with `endless` added, opened at the end of a long play and inside that method. */
async function openLongPlay(library: string, tmux: Tmux): Promise<void> {
  const text = `${readTextFile(library).text}\n${endless}`;
  const start = initialConfiguration(requireProgram({ library: { name: 'library.holi', text } }));
  writeFileSync(join(tmux.folder, 'library.holi'), text);
  writeFileSync(join(tmux.folder, 'long.trace'), longPlay(start, historySteps));
  tmux.type(`clear; ${holi} replay library.holi long.trace\n`);
  await tmux.waitFor('Replayed');
  tmux.type('cccc');
  await setTimeout(2000);
}

async function stopTimes(tmux: Tmux, probe: Probe): Promise<number[]> {
  const times: number[] = [];
  for (let count = 0; count < stopsTimed; count++) {
    await probe.time('x', 'Searching');
    await setTimeout(100 + 50 * count);
    await tmux.waitFor('Searching');
    times.push(await probe.time('Escape', 'stopped'));
  }
  return times;
}

async function measure(library: string, tmux: Tmux, probe: Probe): Promise<void> {
  report('first frame', await firstFrames(library, tmux, probe), 500);
  await openLongPlay(library, tmux);
  report('key to frame: stepping, as hints search', await keyTimes(stepping, probe), 50);
  report('key to frame: y, each time at a new step', await whyTimes(probe), 50);
  await probe.time('Tab Tab k', 'Preview of');
  report('key to frame: previews, as hints search', await keyTimes(previewing, probe), 50);
  await probe.time('Escape', 'play');
  await probe.time('x', 'Searching');
  const times = await keyTimes(looking, probe);
  if (!tmux.screen().includes('Searching')) throw new Error('The search ended before the keys did.');
  report('key to frame: panes and views, as x searches', times, 50);
  await probe.time('Escape', 'stopped');
  report('esc to "The search was stopped"', await stopTimes(tmux, probe), 100);
}

/** Each of these changes the screen, from the end of a play that fails and back to there. */
const steppingInContract = ['S', 'S', 'S', 's', 'N', 'm', 'm', 'L', 'C', 'u', 's', 'G'];
const lookingAtContract = 'Tab Tab k j Tab z z BTab BTab BTab t k j t d d e e'.split(' ');

/** The history is the play that `x` finds, so the contract must have a bug. */
async function measureContract(contract: string, tmux: Tmux, probe: Probe): Promise<void> {
  report('first frame', await firstFrames(contract, tmux, probe), 2000);
  tmux.type(`clear; ${holi} ${quoted(contract)}\n`);
  await tmux.waitFor('Your move');
  tmux.type('x');
  await tmux.waitFor('has confirmed it');
  report('key to frame: stepping, as hints search', await keyTimes(steppingInContract, probe), 50);
  report('key to frame: panes and views', await keyTimes(lookingAtContract, probe), 50);
}

const [library] = process.argv.slice(2);
if (library === undefined || !hasTmux) {
  console.error('Usage: npm run bench:terminal -- LIBRARY|CONTRACT\nIt needs tmux.');
  process.exit(2);
}
const isContract = library.endsWith('.sol');
const history = isContract ? 'the play to its failure' : `${historySteps} steps of history`;
console.log(`${library}, ${history}, on ${availableParallelism()} x ${cpus()[0]?.model}`);
for (const [width, height] of sizes) {
  console.log(`\n${`${width}x${height}, in milliseconds`.padEnd(44)}    n median    p95    max  target`);
  await inTerminal(width, height, (tmux, probe) =>
    (isContract ? measureContract : measure)(resolve(library), tmux, probe),
  );
}
