import type { ReachRequest } from '../../analysis/reach/destination.js';
import type { ReachAnswer } from '../../analysis/reach/reach.js';
import { showBounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import type { Source } from '../../core/source.js';
import { plural } from '../../core/text.js';
import { unreachable } from '../../core/unreachable.js';
import { pathTo } from '../../machine/path.js';
import { nameOfLine } from '../describe/explain.js';
import { boundsCommand } from '../state/choices.js';
import { unlessStopped } from '../state/engines.js';
import { graft } from '../state/graft.js';
import type { Action, Session } from '../state/session.js';
import { butCut } from './searches.js';
import { lineToStopAt } from './triggers.js';

const stopped: ReachAnswer = { kind: 'unknown', reason: 'the search was stopped' };

/** Searches from here for a play that gets to a line while the condition holds, and goes there. */
export function reachLine(source: Source, wanted: number, condition?: string): Action {
  return async (session, signal) => {
    const { program, bounds, current, engines } = session;
    const line = lineToStopAt(session, source, wanted);
    const request: ReachRequest = {
      owner: source === program.client?.source ? 'O' : 'P',
      file: source.isImported ? source.name : undefined,
      line,
      condition,
    };
    const goal = `${nameOfLine({ source, line })}${condition === undefined ? '' : ` with ${condition}`}`;
    const onProgress = session.beginSearch(`a play to ${goal}`, current);
    const input = { files: program.files, path: pathTo(current.configuration), bounds, request };
    const answer = await unlessStopped(engines.search.run('reach', input, { signal, onProgress }), signal, stopped);
    const moved = line === wanted ? '' : `No code runs on line ${wanted}. `;
    session.say(moved + (await takeUp(answer, goal, session, signal)));
  };
}

/** Goes to the play that was found, if there is one, and gives the sentence for the user. */
async function takeUp(answer: ReachAnswer, goal: string, session: Session, signal: AbortSignal): Promise<string> {
  switch (answer.kind) {
    case 'found': {
      const from = session.current;
      const end = await graft(session.root, answer.path, signal);
      if (end === from) return `The play is at ${goal} already. Step on with l to look for the next time.`;
      session.satCache.prefer(end.configuration, answer.model);
      session.playsShown++;
      session.moveTo(end);
      const moves = lengthOf(end.configuration.trace) - lengthOf(from.configuration.trace);
      const assumed = end.rule === 'assume' ? ' The path assumes the condition.' : '';
      return `Reached ${goal}${moves > 0 ? `, ${plural(moves, 'move')} on` : ''}.${assumed}`;
    }
    case 'none': {
      if (session.program.client) return `The rest of the run does not get to ${goal}.`;
      const advice = answer.cuts.some(({ bound }) => bound !== 'moves')
        ? ` ${boundsCommand(session.program)} allows more.`
        : '';
      return `No play from here gets to ${goal} for ${showBounds(session.bounds)}${butCut(answer.cuts)}.${advice}`;
    }
    case 'unknown': {
      const moves = session.search?.moves ?? 0;
      const near = moves > 0 ? ` There is none in the next ${plural(moves, 'move')}.` : '';
      return `No play to ${goal} was found, but one may exist: ${answer.reason}.${near}`;
    }
    default:
      return unreachable(answer);
  }
}
