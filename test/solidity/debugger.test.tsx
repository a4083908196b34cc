import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { highlightsOf } from '../../src/front-end/highlight.js';
import { sourcesOf } from '../../src/front-end/load.js';
import { requireProgram } from '../../src/front-ends.js';
import { explainFailure, operandsOfFailure } from '../../src/why/explanation.js';
import { folderWith } from '../cli/holi.js';
import { command, conditionOf, endingOf, engineHere, sessionOn } from '../debugger/game.js';
import { seeded } from '../support/seeded.js';
import { debuggerOn, down, pane, right } from '../tui/screen.js';

const load = (name: string) => requireProgram({ library: { name, text: readFileSync(name, 'utf8') } });
const market = load('test/solidity/support/market/Market.sol');
const dao = load('samples/solidity/Dao.sol');

const large = { width: 200, height: 60 };
const deployed = ':call constructor() from alice\r';
const status = (screen: string) => screen.split('\n').at(-2)?.trim();
const lowered = /\btmp\b|has code|undeployed|count of kind|O\.call|INT |\bfst\b|\bsnd\b/;

async function playing(program, ...commands: string[]) {
  const session = sessionOn(program);
  for (const text of ['call constructor() from alice', ...commands]) await command(session, text);
  return session;
}

const daoAttack = [
  'call deposit() from alice value 5',
  'call deposit() from bob value 5',
  'call withdraw() from bob',
  'call withdraw() from bob',
  'ret',
];

describe('a failure is explained in the source’s names', () => {
  test('with the story of a re-entry', async () => {
    const { configuration } = (await playing(dao, ...daoAttack)).current;
    expect(operandsOfFailure(configuration)).toEqual({
      references: { 'address(this).balance': '0', owed: '5' },
      variables: {},
    });
    const why = explainFailure(configuration);
    expect(why?.slice(0, 3)).toEqual([
      'address(this).balance = 0, written at line 17 in move 9 (call withdraw)',
      '  address(this).balance = 5, written at line 17 in move 7 (call withdraw)',
      '  amount = 5, set at line 15 in move 9 (call withdraw)',
    ]);
    expect(why?.at(-1)).toMatch(/checked credit\[bob\] = 5 at line 15 .* then called msg\.sender\.call at line 17/);
  });

  test('with the same story where O might have forced ether, and did not', async () => {
    const moves = daoAttack.map((move, at) => `${move} force f${at}`);
    const { type, session } = await debuggerOn(dao, large);
    await type(`${deployed}${moves.map((move) => `:${move}\r`).join('')}2`);
    expect(endingOf(session)).toBe('fails');
    const why = pane(await type('my'), 'Why').join(' ');
    expect(why).toContain('address(this).balance = 0, written at line 17 in move 9');
    expect(why).toContain('which let the client re-enter');
  });

  test('by the write to the very member, through a pointer and in memory', async () => {
    const { configuration } = (await playing(market, 'call offer(6) from bob')).current;
    expect(explainFailure(configuration)).toEqual([
      'kept[bob][1].price = 4, written at line 53 in move 3 (call offer)',
      '  to = 4, set at line 52 in move 3 (call offer)',
      'msg.sender = bob, chosen by the client in move 3 (call offer)',
      'made.isTaken = false, set at line 35 in move 3 (call offer)',
    ]);
    expect(operandsOfFailure(configuration).variables).toEqual({ 'msg.sender': 'bob', 'made.isTaken': 'false' });
  });
});

describe('an expression', () => {
  test('has the value that Solidity gives it, shown by its type', async () => {
    const session = await playing(market, 'call offer(6) from bob value 3');
    const values = {
      copy: 'Offer({seller: bob, price: 4, isTaken: false})',
      'made.price + 1.5 ether': '1500000000000000006',
      offers: '[Offer({seller: bob, price: 6, isTaken: false})]',
      'offers.length': '1',
      'offers[0].seller': 'bob',
      'kept[msg.sender][1].price': '4',
      earned: '{bob => 4}',
      owner: 'alice',
      'FEE * 2 days': '345600000000000',
      phase: 'Phase.Closed',
      'Phase(1)': 'Phase.Open',
      name: '"fair"',
      'bytes(name)[0]': '0x66',
      till: 'Till#1',
      'till.rung() + Till#1.rung': '8',
      'earned(bob)': '4',
      'total(100)': '(108, Phase.Closed)',
      'sum(earned)': '4',
      'address(this).balance + msg.value': '6',
      'payable(this)': 'this',
      'share - 5': '-1',
      'uint8(share - 5)': '255',
      'int8(200)': '-56',
      'type(uint16).max': '65535',
      '-2**2 + 2**3**2': '516',
      '7 - 2 - 1 + 2 * 3 % 4': '6',
      'share & 6 | 1 ^ 3': '6',
      'mulmod(share, 5, 7)': '6',
      'keccak256("")': '0xc5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470',
    };
    const truths = [
      '1 | 2 == 3',
      '1 + 1 << 2 == 8',
      '1 < 2 || false && false',
      'name == "fair"',
      '!(offers.length > 1 && offers[1].isTaken)',
      'phase == Phase.Open ? false : owner != bob',
    ];
    for (const [text, value] of Object.entries(values))
      expect(await command(session, `print ${text}`)).toBe(`${text} = ${value}`);
    for (const text of truths) expect(await command(session, `print ${text}`)).toBe(`(${text}) = true`);
  });

  test('groups its operators as the compiler does', async () => {
    const chain = (operand, operators: string, most: number) =>
      fc
        .tuple(operand, fc.array(fc.tuple(fc.constantFrom(...operators.split(' ')), operand), { maxLength: most }))
        .map(([first, rest]) => [first, ...rest.flat()].join(' '));
    const number = chain(fc.constantFrom('a', 'b', 'c'), '+ - * / % ** << >> & | ^', 3);
    const comparison = fc.tuple(number, fc.constantFrom('<', '>=', '==', '!='), number).map((parts) => parts.join(' '));
    const texts = [
      ...fc.sample(number, seeded(1, 80)).map((text) => ['uint256', text]),
      ...fc.sample(chain(comparison, '&& ||', 2), seeded(1, 30)).map((text) => ['bool', text]),
    ];
    const views = texts.map(
      ([type, text], at) => `function f${at}() external view returns (${type}) { return ${text}; }`,
    );
    const text = `pragma solidity ^0.8.0; contract C { uint a = 2; uint b = 3; uint c = 7;\n${views.join('\n')} }`;
    const session = await playing(requireProgram({ library: { name: 'C.sol', text } }));
    const printed = async (typed: string) => (await command(session, `print ${typed}`))?.match(/ = (\w+)$/)?.[1];
    let compared = 0;
    for (const [at, [, typed]] of texts.entries()) {
      // Where the contract's own arithmetic reverts, ours is exact.
      const wanted = await printed(`f${at}()`);
      if (wanted === undefined) continue;
      expect(await printed(typed), typed).toBe(wanted);
      compared++;
    }
    expect(compared).toBeGreaterThan(texts.length / 2);
  });

  test('that is wrong is refused with what is wrong', async () => {
    const session = await playing(market, 'call offer(6) from bob');
    const errors = {
      'share +': 'Expected an expression at column 8, but found the end.',
      'share = 1': 'Expected an operator at column 7, but found `=`. Write `==` to compare.',
      'offers[0': 'Expected `]` at column 9',
      '"é" é': 'at column 5',
      '0.5': '0.5 is a fraction',
      shar: 'There is no shar here. Did you mean `share`?',
      caller: 'There is no caller here.',
      rung: 'Write Till#1.rung.',
      'made.prise': '`made` has no member prise. Did you mean `price`?',
      'share && true': '`share` is of type uint256, but a bool is needed.',
      'earned[true]': 'a key of type address is needed',
      'phase == owner': 'one side is of type Market.Phase and the other is of type address',
      'offers[5]': 'it reverts',
      'half(13)': 'it reverts',
      'half(true)': '`half` takes (uint256).',
      'open()': '`open` is no view',
      'share / 0': 'divides by zero',
      '2**99999': 'too large',
      'alice.balance': 'its balances are not kept',
      'block.number': 'The contract never uses block.number',
      [`${'('.repeat(5000)}1${')'.repeat(5000)}`]: 'too large',
    };
    for (const [text, message] of Object.entries(errors)) {
      expect(await command(session, `print ${text}`)).toContain(message);
      expect(session.message?.kind).toBe('refusal');
    }
  });

  test('narrows a path, which a saved trace then has', async () => {
    const file = join(folderWith({}), 'play.trace');
    const session = await playing(dao, 'call deposit() from who value paid', 'call deposit() from other value more');
    await command(session, 'assume credit[who] > 2 ether && (who == bob ? paid : more) / 2 < 3 ether');
    expect(await command(session, 'assume owed < 1 ether')).toContain('cannot hold');
    await command(session, `save ${file}`);
    const again = sessionOn(dao);
    expect(await command(again, `load ${file}`)).toContain('Replayed 6 moves');
    expect(conditionOf(again).at(-1)).toBe(conditionOf(session).at(-1));
  });

  test('in a trace that a person wrote may name the state', async () => {
    const trace = (most: number) =>
      `holi-trace 2\ncall constructor()\ncall deposit() from bob value 5\nret\nassume credit[bob] < ${most}\n`;
    const folder = folderWith({ fits: trace(6), misfits: trace(5) });
    expect(await command(sessionOn(dao), `load ${folder}/fits`)).toContain('Replayed 4 moves');
    expect(await command(sessionOn(dao), `load ${folder}/misfits`)).toContain('cannot hold');
  });

  test('says where to reach, in an imported file too', async () => {
    const session = await playing(market);
    expect(await command(session, 'reach Owned.sol:17 if whole == 40 && offers.length == 1')).toContain(
      'Reached line 17 of Owned.sol',
    );
    expect(await command(session, 'print offers.length')).toBe('offers.length = 1');
    expect(await command(session, 'reach 36 if prize > 1')).toContain('There is no prize');
  });
});

describe('the screen', () => {
  test('steps by statement, both ways, and says what each did', async () => {
    const { type } = await debuggerOn(market, large);
    await type(`${deployed}:break offer\r:call offer(8) from bob value 3\r`);
    const said = [];
    for (let count = 0; count < 15; count++) {
      const screen = await type('s');
      expect(screen).not.toMatch(lowered);
      said.push(status(screen));
    }
    expect(said).toEqual([
      'Line 35 sets made to Offer({seller: bob, price: 8, isTaken: false}).',
      'Line 36 calls half.',
      'Line 16 of Owned.sol finds `whole != 13` true.',
      'Line 36 sets share to 4.',
      'Line 37 sets share from 4 to 5.',
      'Line 38 sets offers.length from 0 to 1, sets offers[0].seller from address(0) to bob, and sets offers[0].price from 0 to 8.',
      'Line 39 sets copy to Offer({seller: address(0), price: 0, isTaken: false}).',
      'Line 40 calls setPrice.',
      'Line 53 sets kept[bob][1].price from 0 to 5.',
      'Line 41 sets kept[bob][1].seller from address(0) to bob.',
      'Line 42 sets earned[bob] from 0 to 5.',
      'Line 43 calls ring.',
      'Line 10 sets Till#1.rung from 0 to 5.',
      'Line 44 emits Offered(bob, 8).',
      'Line 45 passes the assertion. offer returns.',
    ]);
    for (const sentence of said.slice(0, -1).reverse()) expect(status(await type('S'))).toBe(sentence);
    expect(status(await type('n'))).toBe('Line 36 sets share to 4.');
    expect(await type('es')).toMatch(/last rule INT let[\s\S]*tmp/);
  });

  test('shows the stack and the store by name, and unfolds them', async () => {
    const { type } = await debuggerOn(market, large);
    const screen = await type(`${deployed}:break Till.ring\r:call offer(8) from bob value 3\r`);
    expect(pane(screen, 'Stack').slice(0, 7)).toEqual([
      'P ring(amount: 5)',
      'this = Till#1',
      'msg.sender = this',
      'P offer(price: 8)  waits at 43:9',
      '▸ made = Offer({seller: bob, price: 8, isTaken: false})',
      'share = 5',
      '▸ copy = Offer({seller: bob, price: 5, isTaken: false})',
    ]);
    expect(pane(screen, 'Store').join('\n')).toMatch(
      /^owner = alice\n[\s\S]*address\(this\)\.balance = 3[\s\S]*Till#1\.rung = 0/,
    );
    await type(`c\t\t\t\tz`);
    await type('/kept\r');
    const unfolded = await type(`${right}${down}${right}${down}${right}${down}${down}`);
    expect(pane(unfolded, 'Store').join('\n')).toMatch(
      /▾ kept\n▾ \[bob\]\n▾ \[1\]\n\.seller = bob\n❯? *\.price = 5\n\.isTaken = false/,
    );
    expect(await type('y')).toContain('kept[bob][1].price = 5, written at line 53 in move 3 (call offer)');
  });

  test('follows an import, and tells of events and of why a call reverted', async () => {
    const { type } = await debuggerOn(market, large);
    const inside = await type(
      `${deployed}:break Owned.sol:11 if caller != owner\r:call open() from alice\r:call open() from bob\r`,
    );
    expect(inside).toMatch(/ Owned\.sol ─[\s\S]*▶11 +if \(caller != owner\)/);
    expect(pane(inside, 'Stack')).toEqual(['P open()', 'caller = bob', 'msg.sender = bob']);
    expect(status(await type('ss'))).toBe('Line 11 of Owned.sol reverts with NotOwner(bob). open reverts.');
    expect(await type('o')).toContain('abstract contract Owned');
    const trace = pane(await type(':call offer(2) from bob\r'), 'Trace').join(' ');
    expect(trace).toMatch(/phase Phase\.Closed → Phase\.Open.*revert NotOwner\(bob\).*emits Offered\(bob, 2\)/);
  });

  test('offers a branch in the source’s terms, and keeps the ranges of types out of the path condition', async () => {
    const { type } = await debuggerOn(market, large);
    expect(
      pane(await type(deployed), 'Your move')
        .slice(0, 2)
        .join('\n'),
    ).toMatch(/1 call open\(\) from sender\n2 call offer\(price\) from sender value value$/);
    expect(pane(await type('2'), 'Your choice: whole != 13').slice(0, 2)).toEqual([
      '❯ 1 passes price ≠ 13  sat',
      '2 reverts price = 13  sat',
    ]);
    const reverted = await type('2');
    expect(status(reverted)).toContain('reverts with Error("unlucky"). offer reverts.');
    const owned = await type('11');
    expect(pane(owned, 'Path condition').filter((row) => row.includes('line'))).toEqual(
      expect.arrayContaining(['price = 13  line 16 of Owned.sol']),
    );
    expect(owned).not.toMatch(/2\*\*|0xffff/);
    // The revert left two calls at once.
    expect(status(await type('f'))).toContain('No call is open');
  });

  test('stops at a watch, both ways', async () => {
    const { type } = await debuggerOn(dao, large);
    await type(`${deployed}:watch credit[bob] > 3\r:call deposit() from alice value 9\r`);
    expect(status(await type(':call deposit() from bob value 5\r'))).toBe(
      'Line 10 changes (credit[bob] > 3) from false to true.',
    );
    await type('c:watch credit[bob] > 3\r:watch credit\r');
    expect(status(await type('C'))).toBe('Line 10 changes credit[bob] 0 → 5.');
  });

  test('shows a failure that was found in numbers, and one that the EVM denies as no failure', async () => {
    const here = engineHere();
    const search = {
      ...here,
      run: (name, ...rest) => (name === 'disagreement' ? Promise.resolve('the EVM reverts') : here.run(name, ...rest)),
    };
    const { type, settle, session } = await debuggerOn(market, { ...large, engines: { search } });
    await type(`${deployed}:call offer(6) from bob\r`);
    expect(await settle()).toContain('It does not count: the EVM reverts.');
    expect(endingOf(session)).toBe('unconfirmed');

    const found = await debuggerOn(market, large);
    await found.type('x');
    await expect.poll(found.text, { timeout: 150_000 }).toContain('The EVM has confirmed it.');
    expect(pane(found.text(), 'Stack')[0]).toBe('P offer(price: 6)');
  });
});

test('a reload carries the play, and a breakpoint in an imported file', async () => {
  const folder = folderWith({});
  cpSync('test/solidity/support/market', folder, { recursive: true });
  const { type } = await debuggerOn(load(join(folder, 'Market.sol')), large);
  await type(`${deployed}:call offer(6) from bob\r:break Owned.sol:17\r`);
  const owned = join(folder, 'Owned.sol');
  writeFileSync(
    owned,
    readFileSync(owned, 'utf8').replace('abstract', '// One more line.\nabstract').replace('/ 2', '/ 3'),
  );
  expect(status(await type('r'))).toContain('The old moves still play, but nothing fails now.');
  expect(await type('B')).toMatch(/break 18 +in .*Owned\.sol/);
});

test('an invariant goes by its text, and is explained like an assertion', async () => {
  const name = 'samples/solidity/Auction.sol';
  const contract = { invariants: ['refunds[leader] >= highestBid'] };
  const { type } = await debuggerOn(
    requireProgram({ library: { name, text: readFileSync(name, 'utf8') }, contract }),
    large,
  );
  const screen = await type(`${deployed}:call bid() from bob value 3\r:call withdraw() from bob\r:ret\r`);
  expect(screen).toContain('6 check the invariant `invariant_holdsHighestBid`');
  expect(screen).toContain('7 check the invariant `refunds[leader] >= highestBid`');
  const why = await type('7y');
  expect(why).toContain('refunds[bob] = 0, written at line 20 in move 5 (call withdraw)');
  expect(why).not.toMatch(lowered);
});

test('each file is coloured as Solidity', () => {
  const [, owned] = sourcesOf(market);
  const coloured = highlightsOf(owned).map(({ kind, start, end }) => `${kind} ${owned.text.slice(start, end)}`);
  expect(coloured).toEqual(
    expect.arrayContaining([
      'comment // SPDX-License-Identifier: MIT',
      'keyword uint256',
      'number "unlucky"',
      'keyword modifier',
    ]),
  );
  expect(coloured).not.toContain('keyword owner');
});
