import type { Diagnostic } from '../../core/diagnostic.js';
import type { Program } from '../../core/program.js';
import { plural } from '../../core/text.js';
import { readTextFile } from '../../files/read.js';
import { frontEndOf, loadWith } from '../../front-end/load.js';
import { describeError, showEnd } from '../actions/replaying.js';
import { type Action, Refusal, type Session } from '../state/session.js';
import { carryTriggers } from './carry-triggers.js';
import { LastReload } from './last-reload.js';
import { type CarriedPath, type Replanted, replant } from './replant.js';

/**
 * Reads the files again, and replays each path of the tree as far as it still fits. What does not fit is set aside, and
 * tried again at each reload. With an error in the files, or if it is stopped, the game stays as it is.
 */
export const reload: Action = async (session, signal) => {
  const [program, warnings] = readAgain(session.program);
  const { breakpoints } = session;
  const tree = await replant(session, program, signal);
  const { triggers, remarks } = await carryTriggers(breakpoints.all, tree, signal);
  if (signal.aborted) throw new Refusal('Stopped.');

  const { departure } = tree.main;
  const hadFailed = departure.wasSetAside ? departure.route.fails : session.endingAt(departure.end)?.kind === 'fails';
  breakpoints.all = triggers;
  takeUp(tree, session);
  session.warnings = warnings;
  session.say(['Reloaded.', describeFit(session, tree.main, hadFailed), ...describeOthers(tree), ...remarks].join(' '));
};

function takeUp({ root, paths, main, position, shown }: Replanted, session: Session): void {
  const { bounds } = root.configuration.build.program;
  const isRebounded = bounds.k !== session.program.bounds.k || bounds.l !== session.program.bounds.l;
  session.restart(root, isRebounded ? { ...session.bounds, ...bounds } : session.bounds);
  const landings = paths.map(({ landing }) => landing);
  // The main path comes last, so that its numbers are shown where it shares steps with the others.
  for (const { end, model } of [...landings, main.landing]) showEnd(session, end, model);
  main.landing.end.visitPath();
  session.moveTo(shown);
  session.lastReload = new LastReload(landings, main.landing, position, session.current);
}

function readAgain(old: Program): [Program, readonly Diagnostic[]] {
  const { files } = old;
  if (files.library.name === '-' || files.client?.name === '-')
    throw new Refusal('Standard input cannot be read again.');
  const client = files.client && readTextFile(files.client.name);
  const { program, diagnostics } = loadWith(frontEndOf(old), {
    ...files,
    library: readTextFile(files.library.name),
    client,
    prepared: undefined,
  });
  if (program) return [program, diagnostics];
  throw new Refusal(`Not reloaded. ${describeError(diagnostics)}`);
}

function describeFit(session: Session, { departure, landing }: CarriedPath, hadFailed: boolean): string {
  const { wasSetAside } = departure;
  const { end, misfit } = landing;
  if (session.program.client) {
    const { steps } = session.current.configuration;
    return steps === 0 ? 'The run starts again.' : `The run was played again, to step ${steps}.`;
  }
  if (misfit !== undefined) {
    return `The old ${hadFailed ? 'attack' : 'path'} ${misfit} The rest is set aside until it fits again.`;
  }
  const fails = session.endingAt(end)?.kind === 'fails';
  if (hadFailed && !fails) return 'The old moves still play, but nothing fails now.';
  if (hadFailed) return wasSetAside ? 'The old attack works again.' : 'The old attack still works.';
  return `The path ${wasSetAside ? 'fits again' : 'still fits'}${fails ? ', and now it fails' : ''}.`;
}

function describeOthers({ paths, main }: Replanted): string[] {
  const others = paths.filter((path) => path !== main);
  const back = others.filter(({ departure, landing }) => departure.wasSetAside && landing.misfit === undefined).length;
  const aside = others.filter(({ landing }) => landing.misfit !== undefined).length;
  return [
    ...(back > 0 ? [`Back in the tree: ${plural(back, 'other path')}.`] : []),
    ...(aside > 0 ? [`Set aside: ${plural(aside, 'other path')}, which t lists.`] : []),
  ];
}
