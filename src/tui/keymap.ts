import type { Key } from './terminal/events.js';

// The one table of keys. Input, the footer and the help screen read it, and a test holds docs/debugger.md to it.

export interface KeyBinding {
  readonly id: string;
  readonly keys: readonly Key[];
  /** How the keys are written, if not as they are named. */
  readonly shown?: string;
  /** A word or two, for the summary at the top of the help. */
  readonly brief: string;
  readonly does: string;
}

export const keymap = {
  Play: [
    { id: 'up', keys: ['up', 'k'], shown: '↑ k', brief: 'up', does: 'select the row above, or scroll up' },
    { id: 'down', keys: ['down', 'j'], shown: '↓ j', brief: 'down', does: 'select the row below, or scroll down' },
    {
      id: 'enter',
      keys: ['enter'],
      brief: 'play',
      does: 'play the selected choice, or go to the selected move or node',
    },
    { id: 'numbered', keys: [...'123456789'], shown: '1-9', brief: 'choose', does: 'play the choice with that number' },
    { id: 'values', keys: ['v'], brief: 'values', does: 'play the selected move with values that you type' },
    { id: 'undo', keys: ['u'], brief: 'undo', does: 'undo the last choice' },
  ],
  Search: [
    { id: 'auto', keys: ['a'], brief: 'auto', does: 'play automatically, toward a failure if there is one' },
    { id: 'find', keys: ['x'], brief: 'find failure', does: 'search from here, and jump to the failure found' },
    {
      id: 'counterexample',
      keys: [']', '['],
      brief: 'counterexamples',
      does: 'the next and the previous counterexample',
    },
    { id: 'hints', keys: ['h'], brief: 'hints', does: 'turn the hints off or on' },
    { id: 'failuresFirst', keys: ['H'], brief: 'sort', does: 'sort the choices that lead to a failure first, or not' },
  ],
  Step: [
    {
      id: 'rule',
      keys: ['s', 'S'],
      brief: 'rule',
      does: 'one rule, or in a contract one statement; capitals go backwards',
    },
    { id: 'line', keys: ['l', 'L'], brief: 'line', does: "to the next line of the source, or to O's turn" },
    { id: 'over', keys: ['n', 'N'], brief: 'over', does: 'over a call' },
    { id: 'out', keys: ['f', 'F'], brief: 'out', does: 'out of this call; in the stack, out of the selected one' },
    { id: 'on', keys: ['c', 'C'], brief: 'continue', does: 'on to the next decision, breakpoint or watch' },
    { id: 'start', keys: ['g'], brief: 'start', does: 'go to the start' },
    { id: 'end', keys: ['G'], brief: 'end', does: 'go to the far end of this path, through all that was undone' },
    { id: 'break', keys: ['b'], brief: 'breakpoint', does: "toggle a breakpoint on the source's selected line" },
    { id: 'watch', keys: ['w'], brief: 'watch', does: "toggle a watch on the store's selected reference" },
    {
      id: 'triggers',
      keys: ['B'],
      brief: 'list them',
      does: 'list the breakpoints and watches; enter switches one off or on',
    },
    {
      id: 'delete',
      keys: ['D', 'delete', 'backspace'],
      shown: 'D del',
      brief: 'delete',
      does: 'in that list, delete the selected one',
    },
  ],
  Look: [
    {
      id: 'why',
      keys: ['y'],
      brief: 'why',
      does: 'why it fails, or why the selected value is so; again: further back',
    },
    { id: 'numbers', keys: ['m'], brief: 'numbers', does: "show symbols, or the model's numbers, in every pane" },
    {
      id: 'inspect',
      keys: ['i'],
      brief: 'inspect',
      does: 'inspect the selected row: all of a value, a method, a verdict',
    },
    { id: 'tree', keys: ['t'], brief: 'tree', does: 'the tree of all that was explored' },
    {
      id: 'fold',
      keys: ['right', 'left'],
      shown: '→ ←',
      brief: 'unfold',
      does: 'unfold and fold a map, a list, or in the tree a run of steps',
    },
    { id: 'diagram', keys: ['d'], brief: 'diagram', does: 'the trace as a sequence diagram' },
    {
      id: 'configuration',
      keys: ['e'],
      brief: 'configuration',
      does: 'the whole configuration, as the paper writes it',
    },
    { id: 'focus', keys: ['tab', 'shift-tab'], brief: 'pane', does: 'move the focus to the next or the previous pane' },
    { id: 'search', keys: ['/'], brief: 'find', does: 'find text in the pane in focus, or filter the choices' },
    { id: 'zoom', keys: ['z'], brief: 'zoom', does: 'zoom the pane in focus' },
    { id: 'page', keys: ['pagedown', 'pageup'], shown: 'pgdn pgup', brief: 'page', does: 'scroll by a page' },
    { id: 'edge', keys: ['end', 'home'], brief: 'last, first', does: 'scroll to the last or the first row' },
    {
      id: 'file',
      keys: ['o'],
      brief: 'other file',
      does: 'show the other file of a linked run, or the next imported one',
    },
  ],
  Other: [
    { id: 'edit', keys: ['E'], brief: 'edit', does: 'open $EDITOR at the line, and then reload' },
    {
      id: 'reload',
      keys: ['r'],
      brief: 'reload',
      does: 'reload the file, and replay the path as far as it still fits',
    },
    { id: 'command', keys: [':'], brief: 'command', does: 'a command; tab completes it, and ↑ recalls an earlier one' },
    { id: 'escape', keys: ['esc'], brief: 'back', does: 'close a view or a prompt; stop a search' },
    { id: 'help', keys: ['?'], brief: 'help', does: 'help' },
    { id: 'quit', keys: ['q'], brief: 'quit', does: 'quit' },
    { id: 'interrupt', keys: ['ctrl-c'], brief: 'stop', does: 'stop a search or leave a prompt; otherwise quit' },
    { id: 'suspend', keys: ['ctrl-z'], brief: 'suspend', does: 'suspend, until the shell says fg' },
  ],
} as const satisfies Record<string, readonly KeyBinding[]>;

export type BindingId = (typeof keymap)[keyof typeof keymap][number]['id'];

export const bindings: readonly (KeyBinding & { readonly id: BindingId })[] = Object.values(keymap).flat();

export function bindingFor(key: Key): BindingId | undefined {
  return bindings.find(({ keys }) => keys.includes(key))?.id;
}

export function spellingOf({ keys, shown }: KeyBinding): string {
  return shown ?? keys.join(' ');
}

/** The key that the footer shows for a binding. */
export function firstKey(id: BindingId): string {
  const binding = bindings.find((other) => other.id === id);
  return (binding && spellingOf(binding).split(' ')[0]) ?? '';
}
