import type { ReactElement } from 'react';
import { summarizeTrigger } from '../../debugger/describe/triggers.js';
import { isArmed, type Trigger } from '../../debugger/state/breakpoints.js';
import { Pane } from '../components/pane.js';
import { dim, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';

export function TriggersView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Breakpoints and watches" layout={layout} />;
}

export function triggersListing({ session }: Scene): PaneListing {
  const { all } = session.breakpoints;
  const row = (index: number): PaneRow => {
    const trigger = all[index] as Trigger;
    const { command, stops } = summarizeTrigger(trigger, session.program);
    const state = trigger.isSetAside ? 'set aside' : trigger.isOff && 'off';
    return {
      gutter: line(triggerMark(trigger), ' '),
      text: isArmed(trigger) ? line(command) : dim(command),
      notes: [dim(state || stops)],
      trigger,
    };
  };
  const advice = 'There are none. b or :break sets a breakpoint, and w or :watch a watch.';
  return { length: all.length, row, anchor: 0, remarks: all.length === 0 ? [dim(advice)] : [] };
}

export function triggerMark(trigger: Trigger): StyledLine {
  if (!isArmed(trigger)) return dim('○');
  return toned('bad', 'condition' in trigger && trigger.condition !== undefined ? '◆' : '●');
}
