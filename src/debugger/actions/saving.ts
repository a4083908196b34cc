import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checksReentrancy } from '../../analysis/reentrancy/rules.js';
import type { Style } from '../../arithmetic/show.js';
import type { Program } from '../../core/program.js';
import { clientFor } from '../../engine/play-trace.js';
import { isSameFile } from '../../files/destination.js';
import { saveBeside, saveFile, wouldReplace } from '../../files/save.js';
import { namedStyle } from '../../front-end/symbol-names.js';
import { writeTrace } from '../../trace/format/write.js';
import { explainEnding } from '../describe/endings.js';
import { writeMermaid, writeSmt } from '../describe/exports.js';
import { type Action, Refusal, type Session } from '../state/session.js';
import { traceTo } from './replaying.js';

type Writer = (session: Session, signal: AbortSignal, style: Style) => string | Promise<string>;

export const formats: ReadonlyMap<string, Writer> = new Map<string, Writer>([
  ['smt', ({ current }) => writeSmt(current.configuration)],
  ['mermaid', mermaid],
  ['client', client],
]);

const trace: Writer = (session, signal) => traceSetAsideHere(session) ?? traceTo(session.current, session, signal);

/** Where an edit has cut the user's path, the trace is all of that path. */
function traceSetAsideHere({ lastReload, current }: Session): string | undefined {
  return lastReload?.traceSetAsideAt(current);
}

async function mermaid(session: Session, signal: AbortSignal, { model }: Style): Promise<string> {
  const { current, satCache, bounds } = session;
  await satCache.of(current.configuration, signal);
  const ending = session.endingAt(current);
  return writeMermaid(
    current.configuration,
    { ...namedStyle(current.configuration), model },
    ending && explainEnding(ending, bounds, current.configuration.build),
  );
}

async function client(session: Session, signal: AbortSignal): Promise<string> {
  const { current, satCache, program } = session;
  if (program.client) throw new Refusal(`This run has its client already: ${program.client.source.name}.`);
  const { status } = await satCache.of(current.configuration, signal);
  const model = session.modelAt(current);
  if (!model) throw new Refusal(`A client needs numbers, but the path condition is ${status}.`);
  return clientFor(current.configuration, model, checksReentrancy(current.configuration.build.program));
}

/** Whether the path leads to the program's library or client. */
export function isSourceOf({ files: { library, client } }: Program, path: string): boolean {
  return [library, client].some((file) => file && isSameFile(file.name, path));
}

/** Writes a file whole or not at all, and asks before replacing one. Without a `writer` it is the trace. */
export function save(path: string, style: Style, writer: Writer = trace): Action {
  return async (session, signal) => {
    refuseSource(session, path);
    const text = await writer(session, signal, style);
    const write: Action = () => {
      // A link may have changed while the question was open.
      refuseSource(session, path);
      saveFile(path, text);
      const isWhole = writer === trace && traceSetAsideHere(session) !== undefined;
      session.say(`Saved ${path}${isWhole ? ', with the part that is set aside' : ''}.`);
    };
    if (wouldReplace(path)) session.question = { text: `${path} exists. Replace it?`, yes: write };
    else await write(session, signal);
  };
}

function refuseSource({ program }: Session, path: string): void {
  if (isSourceOf(program, path)) throw new Refusal(`Not saved: ${path} is a source that is open. Name another file.`);
}

/**
 * When the debugger ends unasked: saves the path in the current folder, or else among the temporary files, and says
 * where. From the very start, that is the path that was undone, if there is one.
 */
export function rescuePath(session: Session): string | undefined {
  const { root, current, bounds } = session;
  const whole = traceSetAsideHere(session);
  if (whole !== undefined) return rescue(() => whole);
  const end = current === root ? root.farEnd() : current;
  // With no model the trace names each branch's side, so nothing here needs the solver.
  return end === root ? undefined : rescue(() => writeTrace(end.configuration, undefined, bounds));
}

/** Saves the other paths that a reload has set aside in the same way, and says where. */
export function rescueSetAside(session: Session): string[] {
  const traces = (session.lastReload?.setAside ?? []).flatMap(({ route }) => route.trace ?? []);
  return traces.filter((text) => text !== traceSetAsideHere(session)).flatMap((text) => rescue(() => text) ?? []);
}

function rescue(write: () => string): string | undefined {
  for (const folder of ['.', tmpdir()]) {
    try {
      return saveBeside(join(folder, 'holi-crash'), '.trace', write());
    } catch {
      // The ending is the news, and a second error must not hide it.
    }
  }
  return undefined;
}
