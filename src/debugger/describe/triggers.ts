import type { Program } from '../../core/program.js';
import { unreachable } from '../../core/unreachable.js';
import type { Trigger } from '../state/breakpoints.js';
import { nameOfLine } from './explain.js';

/** As in "the watch on balance". */
export function describeTrigger(trigger: Trigger): string {
  switch (trigger.kind) {
    case 'line':
      return `the breakpoint ${trigger.isSetAside ? 'that was on' : 'on'} ${nameOfLine(trigger)}`;
    case 'method':
      return `the breakpoint on ${trigger.name}`;
    case 'cell':
      return `the watch on ${trigger.origin?.label ?? trigger.name}`;
    case 'term':
      return `the watch on ${trigger.text}`;
    default:
      return unreachable(trigger);
  }
}

/** A trigger much as the command that sets it, and when it stops a run. */
export function summarizeTrigger(trigger: Trigger, { client }: Program): { command: string; stops: string } {
  const given = 'condition' in trigger && trigger.condition !== undefined ? ` if ${trigger.condition}` : '';
  switch (trigger.kind) {
    case 'line':
      return {
        command: `break ${trigger.line}${given}`,
        stops: client || trigger.source.isImported ? `in ${trigger.source.name}` : 'at the line',
      };
    case 'method':
      return { command: `break ${trigger.name}${given}`, stops: 'on entry' };
    case 'cell':
      return { command: `watch ${trigger.name}`, stops: 'at each write' };
    case 'term':
      return { command: `watch ${trigger.text}`, stops: 'where it changes' };
    default:
      return unreachable(trigger);
  }
}
