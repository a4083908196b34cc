import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { requireProgram } from '../../src/front-ends.js';
import { parse, start, step } from '../../src/index.js';
import { solidity } from '../../src/solidity/front-end.js';
import { showMoves } from '../../src/trace/format/plain-move.js';
import { reportPlay } from '../../src/trace/replay/outcome.js';
import { folderWith, holi, jsonLines } from '../cli/holi.js';
import { command, sessionOn } from '../debugger/game.js';
import { refusalOf, replayText } from '../trace/playing.js';
import { debuggerOn } from '../tui/screen.js';
import { mainOf } from './support/differential.js';

const main = mainOf('notation.sol');
const deployed = (lines) => ['call constructor(3)', ...lines].join('\n');

function reportOf(text, program = main) {
  const { end, model, doubt } = replayText(program, text);
  return reportPlay(end, model, doubt);
}

/** The lines of the play after the constructor's, without their players. */
function played(...lines) {
  return showMoves(reportOf(deployed(lines)).moves)
    .slice(2)
    .map((line) => line.slice(1).trim());
}

const last = (...lines) => played(...lines).at(-1);

test.each([
  ['echo(Closed, (-7, true), 0x12345678)', 'ret (State.Closed, Point({x: -7, isSeen: true}), 0x12345678)'],
  ['echo(1, Point({isSeen: false, x: 2}), "ab")', 'ret (State.Closed, Point({x: 2, isSeen: false}), 0x61620000)'],
  ['say("a//b\\n\\x1b é", [1, 0xff])', 'ret ("a//b\\n\\x1b é", 2)'],
  ['say({list: [], text: hex"ff"})', 'ret ("\\xff", 0)'],
  ['pick(1.5 ether)', 'ret -1500000000000000000'],
  ['pick(uint8(4))', 'ret 5'],
  ['"pick(int)"(4)', 'ret -4'],
  ['pick(true, true)', 'ret true'],
  ['pick(uint8(255))', 'revert Panic(0x11) /* overflow or underflow */'],
  ['late(7)', 'revert Error("not \\"7\\" // ever")'],
  ['late(1) from bob time 2 days', 'revert Late(172799, bob)'],
  ['this.cap() value 1', 'revert'],
  ['fallback(0x0102)', 'ret 0x0102'],
  ['receive() value 5', 'ret'],
  ['make()', 'ret Counter#1'],
])('call %s', (call, answer) => {
  expect(last(`call ${call}`)).toBe(answer);
  expect(last(`call ${call}`, answer)).toBe(answer);
});

test('in JSON an enum is its number', () => {
  const { moves } = reportOf(deployed(['call echo(Closed, (1, true), 0)']));
  expect(moves.at(-1).value).toBe('(1, Point({x: 1, isSeen: true}), 0x00000000)');
});

test('the block stays as it is, and each outermost call begins a transaction unless it continues one', () => {
  const lines = ['force 2', 'force 3', 'time 9 block 2', 'call look() from bob', 'call look()', 'continue'];
  expect(played(...lines, 'call look() from carol', 'end', 'origin dave', 'call look()')).toEqual([
    ...['time 9 block 2', 'force 5', 'call look() from bob', 'ret (9, 2, bob, 5, 1)'],
    ...['call look() from alice', 'ret (9, 2, alice, 5, 1)'],
    ...['continue', 'call look() from carol', 'ret (9, 2, alice, 5, 2)'],
    ...['origin dave', 'call look() from alice', 'ret (9, 2, dave, 5, 1)'],
  ]);
});

test("O's accounts have natural balances and code unless a line says otherwise", () => {
  expect(last('call inspect(bob)')).toBe('ret (0, true)');
  expect(last('call inspect(address(77))')).toBe('ret (0, false)');
  expect(last('call inspect(address(77)) from address(77)')).toBe('ret (0, true)');
  expect(last('balance bob 4', 'code bob 0', 'call cap()', 'call inspect(bob)')).toBe('ret (4, false)');
  expect(last('balance bob 4', 'call pay(bob) value 5', 'ret', 'call inspect(bob)')).toBe('ret (9, true)');
});

test("P's calls are filled in and decoded, and O answers with values, data or a reason", () => {
  expect(played('call pay(bob) value 5')).toEqual([
    'call pay(bob) from alice value 5',
    'call bob.onTokens(alice, 5) value 5',
  ]);
  expect(last('call pay(bob)', 'ret 0x12')).toBe('ret (true, 0x12)');
  expect(last('call pay(bob)', 'ret true')).toBe(`ret (true, 0x${'1'.padStart(64, '0')})`);
  expect(last('call pay(bob)', 'revert Panic(1)')).toBe(`ret (false, 0x4e487b71${'1'.padStart(64, '0')})`);
  expect(last('call ask(bob)', 'ret (-3, "x")')).toBe('ret -3');
  expect(last('call ask(bob)', 'revert "closed"')).toBe('ret -1');
  expect(last('call ask(bob)', 'ret data 0x01')).toBe('revert');
  expect(last('call make()', 'call Counter#1.tell(bob)')).toBe('call bob.onTokens(alice, 0) from Counter#1');
});

test("a bare answer is O's unless P's open call is written too", () => {
  expect(last('call pay(bob)', 'call cap()', 'ret')).toBe('ret (true, 0x)');
  expect(last('call pay(bob)', 'call bob.onTokens(_, 0)', 'call cap()', 'ret')).toBe('ret 3');
  expect(last('call pay(bob)', 'call bob.onTokens(_, 0)', 'call cap()', 'O ret')).toBe('ret (true, 0x)');
  expect(last('call cap()', 'steps 0')).toBe('call cap() from alice');
});

test.each([
  ['call inspct()', '2:6 Main has no public function `inspct`. Did you mean `inspect`?'],
  ['call late()', '2:1 `late` takes 1 value (uint256 deadline), and this gives 0.'],
  ['call late(bob)', '2:11 `bob` is no value of type uint256.'],
  ['call say("", [256])', '2:15 `256` is out of the range of uint8.'],
  ['call pick(4)', '2:6 These arguments fit several functions of this name.'],
  ['call cap() form bob', '2:12 Expected `from`'],
  ['call say("a, [])', '2:10 This string is never closed.'],
  ['call invariant_poor()', 'is an invariant'],
  ['call cap() from this', "O cannot call from this, which is the contract's own"],
  ['call Counter#1.next()', 'Counter#1 has not been created'],
  ['call make()\ncall Counter#2.next()', '3:1 Move 5: the trace says `call Counter#2.next()`, but Counter#2 has not'],
  ['time 9\ncall cap()\ntime 3\ncall cap()', '`time` is 9 already, and never goes back'],
  ['call pay(bob)\ntime 3\ncall cap()', '`time` cannot change within a transaction'],
  ['call cap()\nret 4', '3:1 Move 4: the trace says `ret 4`, but the contract plays `ret 3`.'],
  ['call pay(bob)\ncall carol.onTokens(_, _)', 'but the contract plays `call bob.onTokens(alice, 0)`'],
  ['call cap()\nret\nret', 'the contract is not waiting for an answer'],
  ['call ask(bob)\nret', '`quote` returns 2 values (int8, string), and this gives 0.'],
  ['call ask(bob)\ncall receive() value 1', '3:1 Move 5: the trace says `call receive() value 1`, but the rules'],
  ['call constructor(1)', 'the constructor is called only once'],
  ['froce 5', '2:1 Expected a move, such as `call f(1)`. Did you mean `force`?'],
  [`call late(${'('.repeat(5000)}1)`, 'This is nested too deeply.'],
])('a trace that does not fit: %#', (text, message) => {
  expect(refusalOf(main, deployed([text]))).toContain(message);
});

test("the constructor's call is put in, with the arguments of --deploy", () => {
  const text = 'contract Main { constructor(address owner, uint[] memory caps) {} function f() external {} }';
  const library = { name: 'Main.sol', text };
  const given = requireProgram({ library, contract: { name: 'Main', deploy: 'msg.sender, [1 + 1, 3]' } });
  const harmless = 'force 5\ntime 9 block 2\norigin bob\ncontinue\nbalance bob 1\ncall f()';
  expect(showMoves(reportOf(harmless, given).moves)).toEqual([
    'O  call constructor(alice, [2, 3]) from alice',
    'P  ret',
    'O  call f() from alice',
    'P  ret',
  ]);
  expect(refusalOf(given, 'call constructor(bob, [2, 3])')).toMatch(/^1:1 Move 1: .* do not let O do that/);
  expect(refusalOf(mainOf('Main.sol', text), 'call f()')).toMatch(/The constructor takes \(address owner, .*--deploy/);
});

test('an invariant is checked as the trace leaves things, and a failure needs the word of the EVM', () => {
  expect(reportOf(deployed(['call cap()'])).outcome).toBe('finished');
  const report = reportOf(deployed(['force 1000 ether']));
  expect(report).toMatchObject({ outcome: 'fails', confirmed: 'evm' });
  expect(report.moves.at(-1).after).toEqual([`force ${10n ** 21n}`, 'invariant 1']);
  expect(reportOf(JSON.stringify(report)).outcome).toBe('fails');
  expect(reportOf(showMoves(report.moves).join('\n')).outcome).toBe('fails');
  vi.spyOn(solidity.realMachine, 'disagreement').mockReturnValueOnce('on the EVM it holds');
  expect(reportOf(deployed(['force 1000 ether']))).toMatchObject({ outcome: 'unknown', reason: 'on the EVM it holds' });
});

describe('as a whole process', () => {
  const files = { 'Main.sol': readFileSync('test/solidity/contracts/notation.sol', 'utf8') };
  const run = (command, lines, ...flags) =>
    holi([command, 'Main.sol', '-', '--timeout', '200', ...flags], { cwd: folderWith(files), input: deployed(lines) });

  test('JSON speaks Solidity, and an open value is given a real hash', async () => {
    const { exit, stdout } = await run(
      'replay',
      ['call pay(bob) from carol value 5', 'revert', 'call guess(_)'],
      '--json',
    );
    const [report] = jsonLines(stdout);
    expect([exit, report.outcome, report.confirmed]).toEqual([1, 'fails', 'evm']);
    expect(report.moves.slice(1, 6)).toMatchObject([
      { player: 'P', kind: 'ret', method: 'constructor', value: '()', sender: 'this', ether: '0' },
      { player: 'O', kind: 'call', method: 'pay', value: 'bob', sender: 'carol', ether: '5' },
      { player: 'P', kind: 'call', method: 'onTokens', value: '(carol, 5)', sender: 'this', target: 'bob' },
      { player: 'O', kind: 'revert', method: 'onTokens', value: '()', sender: 'bob', ether: '0' },
      { player: 'P', kind: 'ret', method: 'pay', value: '(false, 0x)' },
    ]);
  });

  test('client prints a Foundry test', async () => {
    const { exit, stdout } = await run('client', ['call receive() from bob value 1000 ether']);
    expect(exit).toBe(0);
    expect(stdout).toMatch(/import .*Main\.sol[\s\S]*function test[\s\S]*invariant_poor/);
  });
});

test('the debugger takes typed moves, and v asks for each value by name', async () => {
  const { type } = await debuggerOn(main, { width: 140 });
  expect(await type('v')).toContain('call constructor: first (uint256) 1/2');
  expect(await type('bob')).toContain('`bob` is no value of type uint256');
  expect(await type('\x155\r')).toContain('call constructor: sender (address) 2/2');
  expect(await type('bob\r')).toContain('call constructor(5) from bob');
  expect(await type(':call pay(carol) value 2\r')).toContain('call pay(carol) from alice value 2');
  expect(await type('2')).toContain('code_length_2 ≠ 0');
  expect(await type(':call late(when) from _\r')).toContain('call late(when) from sender');
  await type('u');
  expect(await type(':ret\r')).toMatch(/O +ret\b/);
});

test(':reach finds inputs that have the hash it needs', async () => {
  const text = `contract Main {
    uint n;
    function f(uint word) external {
      if (uint(keccak256(abi.encode(word))) % 3 == 2)
        n = 1;
    }
  }`;
  const session = sessionOn(mainOf('Main.sol', text));
  expect(await command(session, 'reach 5')).toContain('Reached line 5');
});

test('the API steps through a contract', () => {
  const state = start(parse(readFileSync('samples/solidity/Dao.sol'), { name: 'Dao.sol' }));
  const [next] = step(state, 'call constructor() from bob').next;
  expect(next.trace).toBe('holi-trace 2\nbounds 3 3\ncall constructor() from bob\nsteps 0\n');
  expect(() => step(state, 'call deposit()')).toThrow('the first move is `call constructor(…)`');
});
