import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Tokenizer } from '../../src/tui/terminal/tokenizer.js';
import { seeded } from '../support/seeded.js';

const silence = Symbol('silence');

/** The events of these reads, with each key as its name. */
function eventsOf(...reads) {
  const tokenizer = new Tokenizer();
  const events = reads.flatMap((read) => (read === silence ? tokenizer.expire() : tokenizer.read(read)));
  return events.map((event) => event.key ?? event);
}

const mouse = (action, button, column, row) => ({ kind: 'mouse', action, button, column, row });
const paste = (text) => ({ kind: 'paste', text });

const examples = [
  ['sSé宽🙂', ['s', 'S', 'é', '宽', '🙂']],
  ['\r\n\n\t\x7f\b\x1a\x00', ['enter', 'enter', 'tab', 'backspace', 'backspace', 'ctrl-z']],
  [Buffer.from([0xff, 0xe5, 0x71]), ['q']],
  ['\x1bq\x1b\x1b[A\x1b]j', ['esc', 'q', 'esc', 'up', 'esc', ']', 'j']],
  ['\x1b[B\x1bOC\x1b[1;5D\x1b[Z\x1b[H\x1bOF', ['down', 'right', 'left', 'shift-tab', 'home', 'end']],
  ['\x1b[3~\x1b[5;2~\x1b[6~\x1b[7$\x1b[99~\x1bOP\x1b[[A', ['delete', 'pageup', 'pagedown', 'home']],
  // The keypad.
  ['\x1bOq\x1bOy\x1bOp\x1bOM\x1bOm\x1bOk\x1bOX', ['1', '9', '0', 'enter', '-', '+', '=']],
  // Kitty, and xterm's modifyOtherKeys.
  ['\x1b[113u\x1b[27u\x1b[13u\x1b[127u\x1b[9;2u\x1b[99;5u', ['q', 'esc', 'enter', 'backspace', 'shift-tab', 'ctrl-c']],
  ['\x1b[115;2u\x1b[59:58;2u\x1b[47;2;63u\x1b[115;65u\x1b[115;129u', ['S', ':', '?', 'S', 's']],
  ['\x1b[57400u\x1b[57414u\x1b[57419u\x1b[57426u\x1b[106;1:2u', ['1', 'enter', 'up', 'delete', 'j']],
  ['\x1b[113;1:3u\x1b[1;1:3A\x1b[57441;2u\x1b[113;9u\x1b[99999999u', []],
  ['\x1b[27;5;99~\x1b[27;2;83~', ['ctrl-c', 'S']],
  // Replies.
  ['\x1b[?62;4c\x1b[>1;2;3c\x1b[12;40R\x1b[?2026;2$y\x1b[?1u\x1b[I\x1b[O\x1b[8;24;80t\x1b[0n', []],
  ['\x1b]11;rgb:1c1c/ffff/aaaa\x07\x1b]52;c;cQ==\x1b\\\x1b]lq é\x1b\\', []],
  ['\x1bP>|quux(1)\x1b\\\x1b_Gi=1;OK\x1b\\\x1b^q\x1b\\', []],
  ['\x1b[1;\r\x1b]11;q\r', ['enter', 'enter']],
  ['\x1b[<0;12;5M\x1b[<2;1;1m', [mouse('press', 'left', 11, 4), mouse('release', 'right', 0, 0)]],
  ['\x1b[<65;3;4M\x1b[<35;3;4M', [mouse('press', 'wheel-down', 2, 3), mouse('move', undefined, 2, 3)]],
  ['\x1b[M qq\x1b[M#!!\x1b[32;1;1M', [mouse('press', 'left', 80, 80), mouse('release', undefined, 0, 0)]],
  [Buffer.from('\x1b[M`\xe5q', 'latin1'), [mouse('press', 'wheel-up', 196, 80)]],
  ['\x1b[200~é\rq\x1b[A\x1b[201~', [paste('é\rq\x1b[A')]],
];

test.each(examples)('%j', (bytes, events) => {
  expect(eventsOf(bytes, 's')).toEqual([...events, 's']);
});

test('the events are the same however the bytes are split among reads', () => {
  const parts = fc.array(fc.constantFrom(...examples), { maxLength: 6 });
  const property = fc.property(parts, fc.infiniteStream(fc.integer({ min: 1, max: 5 })), (chosen, sizes) => {
    const bytes = Buffer.concat(chosen.flatMap(([input]) => [Buffer.from(input), Buffer.from('.')]));
    const reads = [];
    for (let at = 0; at < bytes.length; at += reads.at(-1).length)
      reads.push(bytes.subarray(at, at + sizes.next().value));
    expect(eventsOf(...reads)).toEqual(chosen.flatMap(([, events]) => [...events, '.']));
  });
  fc.assert(property, seeded(1, 500));
});

test.each([
  ['a lone escape is a key', ['\x1b', silence, 'q'], ['esc', 'q']],
  ['it is given once', ['\x1b', silence, silence, '[', 'A'], ['esc', '[', 'A']],
  ['the late rest of a sequence is still no keys', ['\x1b', silence, '[', '?1;2c'], ['esc']],
  ['`[` may follow escape', ['\x1b', silence, '[', silence], ['esc', '[']],
  ['and other keys may follow that', ['\x1b', silence, '[', 'j'], ['esc', '[', 'j']],
  ['`]` may follow escape at once', ['\x1b]', silence], ['esc', ']']],
  ['half a sequence is dropped', ['\x1b[<0;1', silence, 'q'], ['q']],
  ['a paste that never ends is text', ['\x1b[200~q', silence, 's'], [paste('q'), 's']],
  ['and Ctrl-C gets out of one', ['\x1b[200~q', '\x03'], [paste('q'), 'ctrl-c']],
])('%s', (_, reads, events) => {
  expect(eventsOf(...reads)).toEqual(events);
});
