import { onTestFinished } from 'vitest';
import { showFormula } from '../../src/arithmetic/show.js';
import { toArray } from '../../src/core/chain.js';
import { runCommand } from '../../src/debugger/actions/commands.js';
import { play } from '../../src/debugger/actions/navigate.js';
import { Session } from '../../src/debugger/state/session.js';
import { jobs } from '../../src/engine/jobs.js';
import { currentSite } from '../../src/front-end/evaluate.js';
import { showMove } from '../../src/front-end/show.js';
import { requireProgram } from '../../src/front-ends.js';
import { Interrupted } from '../../src/solver/solver.js';
import { context, contextWithin } from '../support/context.js';

/** The real jobs and the real Z3, in the test's own thread, which saves starting three for each test. */
export function engineHere(looks?: number, loadFiles = requireProgram) {
  const programs = new Map();
  const load = (files) => {
    const key = JSON.stringify(files);
    if (!programs.has(key)) programs.set(key, loadFiles(files));
    return programs.get(key);
  };
  return {
    async run(name, input, { onProgress = () => {} } = {}) {
      await undefined;
      return jobs[name](input, { ...(looks ? contextWithin(looks) : context), progress: onProgress, load });
    },
    close() {},
  };
}

/** An engine whose jobs never end until they are stopped. `asked` lists them. */
export function hangingEngine() {
  const asked: string[] = [];
  const run = (name, _input, { signal } = {}) =>
    new Promise((_, reject) => {
      asked.push(name);
      signal?.addEventListener('abort', () => reject(new Interrupted('the search was stopped')));
    });
  return { asked, run, close() {} };
}

export function sessionOn(program, { bounds = program.bounds, hints = false, engines = {} } = {}) {
  const here = engineHere();
  const session = new Session(program, bounds, { solver: here, search: here, prover: here, ...engines }, hints);
  onTestFinished(() => session.close());
  return session;
}

/** Plays choices by the numbers that the screen gives them. */
export async function choose(session, numbers: string) {
  for (const number of numbers) await session.do(play(Number(number) - 1));
}

/** Runs a command as the prompt would, and gives what it said. */
export async function command(session, text: string) {
  const site = currentSite(session.current.configuration);
  await session.do(runCommand(text, { site, source: session.program.library.source, style: {}, quit() {} }));
  return session.message?.text;
}

/** Each node from the root to the current one, kept so that it can be compared. */
export function nodesOf({ current }) {
  return Array.from(current.backwards(), (node) => node.keep()).reverse();
}

export function movesOf({ current: { configuration } }) {
  return toArray(configuration.trace).map((move) => showMove(move, configuration));
}

export function conditionOf({ current: { configuration } }) {
  return toArray(configuration.pc).map(({ formula }) => showFormula(formula));
}

export function endingOf(session) {
  return session.endingAt(session.current)?.kind;
}

/** The choices that play the DAO attack: call, then, call, then, return, return, and the failing side. */
export const daoAttack = '1121112';
