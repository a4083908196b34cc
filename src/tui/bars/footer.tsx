import type { ReactElement } from 'react';
import { TextLine } from '../components/text-line.js';
import { useTheme } from '../components/theme-context.js';
import { dim, joined, line, type StyledLine, slice, toned, widthOf } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { type BindingId, firstKey } from '../keymap.js';
import type { Scene } from '../scene.js';
import type { Prompt } from '../state/prompt.js';
import { fitted } from './fitted.js';
import { type Tips, tipsFor } from './tips.js';

interface FooterProps {
  readonly scene: Scene;
  readonly width: number;
}

/** The open prompt, or else the keys that matter now. */
export function Footer({ scene, width }: FooterProps): ReactElement {
  const { session, view } = scene;
  if (view.prompt) return <PromptLine prompt={view.prompt} width={width} />;
  if (session.question) return <KeyList keys={{ y: 'replace it', n: 'keep it' }} width={width} />;
  if (session.activity === 'playing') return <KeyList keys={{ 'any key': 'pause' }} width={width} />;
  const isBusy = session.activity !== undefined || view.isSlow;
  return <TipList tips={isBusy ? { escape: 'stop' } : tipsFor(scene)} width={width} />;
}

interface PromptLineProps {
  readonly prompt: Prompt;
  readonly width: number;
}

/** Scrolls sideways to keep the cursor in sight. */
function PromptLine({ prompt: { request, draft }, width }: PromptLineProps): ReactElement {
  const theme = useTheme();
  const [under = ' ', ...rest] = draft.after;
  const start = line(' ', spell(request.label, theme), draft.before);
  const excess = widthOf(start) + 4 - width;
  const shown = excess > 0 ? line(dim('…'), slice(start, excess + 1)) : start;
  return <TextLine text={line(shown, toned('inverse', under), rest.join(''))} width={width} />;
}

interface KeyListProps {
  /** What each key does. */
  readonly keys: Readonly<Record<string, string>>;
  readonly width: number;
}

export function KeyList({ keys, width }: KeyListProps): ReactElement {
  const parts = Object.entries(keys).map(([key, does]) => keyed(key, does));
  return <TextLine text={line(' ', joined(parts, '   '))} width={width} />;
}

interface TipListProps {
  readonly tips: Tips;
  readonly width: number;
}

/** Where the tips do not all fit the last are left out, but never help and quit. */
function TipList({ tips, width }: TipListProps): ReactElement {
  const always: Tips = { help: 'help', quit: 'quit' };
  const ranked = Object.entries({ ...tips, ...always }).map(([id, does], at) => ({
    rank: id in always ? 0 : at + 1,
    text: keyed(firstKey(id as BindingId), does),
  }));
  return <TextLine text={line(' ', fitted(ranked, width - 2))} width={width} />;
}

function keyed(key: string, does: string): StyledLine {
  return line(toned('strong', key), ' ', dim(does));
}
