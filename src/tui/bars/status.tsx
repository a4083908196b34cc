import { Box } from 'ink';
import type { ReactElement } from 'react';
import { plural } from '../../core/text.js';
import { explainArrival } from '../../debugger/describe/narrate.js';
import { nameOfCheck } from '../../debugger/state/checks.js';
import { TextLines } from '../components/text-line.js';
import { clip, cutShort, dim, line, type StyledLine, toned, wrap } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { sceneInSight } from '../preview.js';
import type { Scene } from '../scene.js';
import { adviceOf } from '../state/prompt.js';

interface StatusBarProps {
  readonly lines: readonly StyledLine[];
  readonly width: number;
}

export function StatusBar({ lines, width }: StatusBarProps): ReactElement {
  return (
    <Box flexDirection="column" paddingLeft={1}>
      <TextLines lines={lines} width={width - 1} />
    </Box>
  );
}

export interface StatusText {
  readonly lines: readonly StyledLine[];
  /** The whole text, if there was no room for it. */
  readonly overflow?: StyledLine;
}

/** The status takes at most a quarter of the window, and the panes get what it leaves. */
export function statusTextOf(scene: Scene): StatusText {
  const { width, height } = scene.view.size;
  const most = height >> 2;
  const text = sentenceOf(sceneInSight(scene));
  const start = clip(spell(text, scene.theme), width * (most + 1));
  const lines = wrap(start, width - 2);
  if (lines.length > most) {
    const more = ' i shows all';
    const last = cutShort(lines[most - 1] ?? [], width - more.length - 2);
    return { lines: [...lines.slice(0, most - 1), line(last, dim(more))], overflow: text };
  }
  // Where sentences often take two lines, both are kept for them, so that the panes do not jump.
  const keepsTwo = width < 120 && height >= 24;
  return { lines: keepsTwo && lines.length === 1 ? [...lines, []] : lines };
}

/** What the last key did or why it could not, and else what the last rule did. */
function sentenceOf(scene: Scene): StyledLine {
  const { session, view, style, node, previewedMove, sourceView } = scene;
  const { message, activity, search, question } = session;
  if (view.prompt) return adviceOf(view.prompt);
  if (question) return toned('doubt', question.text);
  if (activity === 'searching' && search) {
    const progress = search.moves > 0 && dim(` none in ${plural(search.moves, 'move')} so far`);
    return line(toned('accent', `Searching for ${search.goal}…`), progress);
  }
  if (view.isSlow && !activity) return toned('accent', 'Working…');
  if (message?.kind === 'refusal') return toned('bad', '✗ ', message.text);
  const alarm = previewedMove === undefined && alarmOf(scene);
  if (message) return line(toned('accent', message.text), alarm);
  const label = previewedMove !== undefined && toned('doubt', `Move ${previewedMove}  `);
  return line(
    label,
    node.rule && !sourceView && toned('strong', node.rule, '  '),
    explainArrival(node, style, sourceView),
    alarm,
  );
}

/** Nothing else would tell the user that they have won: the play goes on past an invariant that fails. */
function alarmOf({ session }: Scene): StyledLine | undefined {
  const reentry = session.reentryAt(session.current);
  if (reentry) {
    const { line: number } = session.program.origins.position(reentry.site);
    return line(' ', toned('bad', `✗ Re-entered at line ${number}: no order of the same calls ends so. y says why.`));
  }
  const broken = session.brokenCheck;
  if (!broken) return undefined;
  return line(
    ' ',
    toned('bad', `✗ The invariant ${nameOfCheck(broken.node.configuration)} can fail here: x shows how.`),
  );
}
