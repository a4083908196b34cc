import { readFileSync } from 'node:fs';
import { createdAddress, ownAddress } from '../../../src/solidity/addresses.js';
import {
  alice,
  answers,
  bob,
  call,
  callOut,
  carol,
  deployed,
  mapping,
  number,
  quiet,
  refuses,
  returns,
  reverts,
  selector,
  viewFails,
  word,
} from './written-play.js';

// Contracts with a bug, each with its fixes and with a play that shows the bug. `play` is given the compiled file.
// `nonFixes` are edits that leave the bug in.

const sample = (name, ...names) => ({
  names,
  text: readFileSync(`samples/solidity/${name}.sol`, 'utf8'),
  fixes: [readFileSync(`samples/solidity/${name}-fixed.sol`, 'utf8')],
});

/** Each fix is a piece of the text and what replaces it. */
function written(text, ...fixes) {
  for (const [piece] of fixes) if (!text.includes(piece)) throw new Error(`there is no ${piece} to fix`);
  return { names: ['C'], text, fixes: fixes.map(([piece, fixed]) => text.replace(piece, fixed)) };
}

const done = (...parts) => [call(...parts), returns()];
const fresh = (block = {}, origin = undefined) => ({ transaction: { block, origin } });
const expression = (text, rest = {}) => ({ kind: 'expression', text, ...quiet, ...rest });
const hex = (text) => Buffer.from(text).toString('hex');
const integer = (value, type = 'uint256') => ({ type, kind: 'integer', value: BigInt(value) });
const child = createdAddress(1, 1n);

const funded = [
  ...deployed,
  ...done('deposit()', [], { ether: 1n }),
  ...done('deposit()', [], { sender: bob, ether: 1n }),
];
const withdraw = [call('withdraw()', [], { sender: bob }), callOut(bob, { ether: 1n })];
const paid = [answers(), returns()];
const hook = (to, amount) =>
  callOut(alice, { data: selector('beforeSending(address,uint256)') + word(to) + word(amount) });

export const sampleAttacks = {
  dao: {
    ...sample('Dao', 'Dao'),
    nonFixes: [['require(amount > 0', 'require(amount > 0 && amount <= owed']],
    play: ({ play, assertFails }) => play([...funded, ...withdraw, ...withdraw, answers()], assertFails()),
  },
  hook: {
    ...sample('HookToken', 'HookToken'),
    play: ({ play, assertFails }) =>
      play(
        [
          ...deployed,
          ...done('askForHook()'),
          ...[call('transfer(address,uint256)', [bob, 0]), hook(bob, 0)],
          ...[call('transfer(address,uint256)', [bob, 1]), hook(bob, 1), ...paid],
          answers(),
        ],
        assertFails(),
      ),
  },
  auction: {
    ...sample('Auction', 'Auction'),
    play: ({ play, state }) =>
      play(
        [...deployed, ...done('bid()', [], { ether: 1n }), call('withdraw()'), callOut(alice, { ether: 1n }), ...paid],
        viewFails('invariant_holdsHighestBid'),
        [state({ leader: number(alice), highestBid: number(1) }, 0n)],
      ),
  },
  readOnly: {
    ...sample('ReadOnly', 'Lender', 'Pool'),
    play: ({ play, assertFails }) =>
      play(
        [
          ...deployed,
          ...done('buy()', [], { target: child, ether: 2n }),
          call('sell(uint256)', [1], { target: child }),
          callOut(alice, { sender: child, ether: 1n }),
          call('appraise()'),
        ],
        assertFails(),
      ),
  },
};

const failsIn =
  (...moves) =>
  ({ play, assertFails }) =>
    play([...deployed, ...moves], assertFails());

const hiddenPanics = {
  swallowed: {
    ...written(
      `contract C {
        function check(uint x) external pure { assert(x != 1); }
        function f(uint x) external view { try this.check(x) {} catch {} }
      }`,
      ['assert', 'require'],
    ),
    play: failsIn(call('f(uint256)', [1])),
  },
  maskedInNewContract: {
    ...written(
      `contract Child { uint immutable limit = 1; function check(uint x) external view { assert(x != limit); } }
      contract C { function f(uint x) external {
        (bool ok, ) = address(new Child()).staticcall(abi.encodeCall(Child.check, (x)));
        require(ok, "masked");
      } }`,
      ['assert', 'require'],
    ),
    names: ['C', 'Child'],
    play: failsIn(call('f(uint256)', [1])),
  },
  swallowedOnStipend: {
    ...written(
      `contract C {
        receive() external payable { assert(msg.value != 1); }
        function f() external payable returns (bool) { return payable(this).send(msg.value); }
      }`,
      ['assert', 'require'],
    ),
    play: failsIn(call('f()', [], { ether: 1n })),
  },
  swallowedInCreation: {
    ...written(
      `contract Child { constructor(uint x) { assert(x != 1); } }
      contract C { function f(uint x) external { try new Child(x) {} catch {} } }`,
      ['assert', 'require'],
    ),
    names: ['C', 'Child'],
    play: failsIn(call('f(uint256)', [1])),
  },
  swallowedInLibrary: {
    ...written(
      `library L { function check(uint x) external pure { assert(x != 1); } }
      contract C { function f(uint x) external pure { try L.check(x) {} catch {} } }`,
      ['assert', 'require'],
    ),
    play: failsIn(call('f(uint256)', [1])),
  },
  inConstructor: {
    ...written(
      `interface Oracle { function price(address asker) external view returns (int8, bool); }
      contract C { constructor(address oracle) payable {
        (int8 price, bool isFresh) = Oracle(oracle).price(address(this));
        assert(!isFresh || price >= 0 || msg.value == 0);
      } }`,
      ['assert', 'require'],
    ),
    play: ({ play, assertFails }) =>
      play(
        [
          call('constructor(address)', [bob], { ether: 1n }),
          callOut(bob, { data: selector('price(address)') + word(ownAddress), mode: 'static' }),
          answers(word(-1) + word(1), { values: [integer(-1, 'int8'), { type: 'bool', kind: 'bool', value: 1n }] }),
        ],
        assertFails(),
      ),
  },
};

const surroundings = {
  viewOnStipend: {
    ...written(
      `contract C {
        bool busy; uint neverWritten;
        function pay() external payable { busy = true; payable(msg.sender).transfer(msg.value); busy = false; }
        function look() external view { assert(!busy || neverWritten > 0); }
      }`,
      ['busy = true;', ''],
    ),
    play: failsIn(call('pay()', [], { ether: 1n }), callOut(alice, { ether: 1n, mode: 'stipend' }), call('look()')),
  },
  refusalsAndGifts: {
    ...written(
      `contract C { function f(address a, address b) external {
        (bool first, bytes memory why) = a.call("");
        (bool second, ) = b.call("");
        (bool third, ) = b.call("");
        assert(first || why.length != 1 || !second || !third || address(this).balance != 2);
      } }`,
      ['!= 2', '< 3'],
    ),
    play: failsIn(
      call('f(address,address)', [bob, carol]),
      ...[callOut(bob), refuses('07', { forced: [{ to: ownAddress, amount: 5n }] })],
      ...[callOut(carol), answers()],
      ...[callOut(carol), answers('', { forced: [{ to: ownAddress, amount: 2n }] })],
    ),
  },
  blockAndAccounts: {
    ...written(
      `contract C {
        address known;
        function join() external { require(msg.sender.code.length == 0 && tx.origin != msg.sender); known = msg.sender; }
        function f() external {
          require(block.timestamp == 9 && block.number == 4 && block.coinbase == known && block.prevrandao == 6);
          require(block.chainid == 5 && block.basefee == 2 && tx.gasprice == 3 && known.balance == 7);
          (bool ok, ) = known.call("");
          assert(ok);
        }
      }`,
      ['assert', 'require'],
    ),
    play: failsIn(
      ...done('join()', [], { ...fresh({}, bob), readings: [{ kind: 'code', address: alice, value: 0n }] }),
      call('f()', [], {
        ...fresh({
          timestamp: 9n,
          number: 4n,
          coinbase: alice,
          prevrandao: 6n,
          chainid: 5n,
          basefee: 2n,
          gasprice: 3n,
        }),
        readings: [{ kind: 'balance', address: alice, value: 7n }],
      }),
      callOut(alice),
      refuses(),
    ),
  },
  paidWithNoCode: {
    ...written(
      `contract C { function f(address to) external payable {
        require(to.code.length == 0); payable(to).transfer(msg.value); assert(to.balance != 5);
      } }`,
      ['assert', 'require'],
    ),
    play: failsIn(
      call('f(address)', [bob], { ether: 2n, readings: [{ kind: 'code', address: bob, value: 0n }] }),
      callOut(bob, { ether: 2n, mode: 'stipend' }),
      answers('', { readings: [{ kind: 'balance', address: bob, value: 5n }] }),
    ),
  },
  transactions: {
    ...written(
      `contract C {
        uint transient calls; uint total;
        function f() external { total++; calls++; assert(total != 3 || calls != 2); }
      }`,
      ['calls != 2', 'calls <= total'],
    ),
    play: failsIn(...done('f()', [], fresh()), ...done('f()', [], fresh()), call('f()')),
  },
  stipendInTransactions: {
    ...written(
      `contract C {
        bool transient busy; uint neverWritten;
        function pay() external payable { busy = true; payable(msg.sender).transfer(msg.value); }
        function look() external view { assert(!busy || neverWritten > 0); }
      }`,
      ['busy = true;', ''],
    ),
    play: failsIn(call('pay()', [], fresh()), callOut(alice, { mode: 'stipend' }), call('look()')),
  },
  saltedChild: {
    ...written(
      `contract Child { constructor(address) {} function f() external pure { assert(false); } }
      contract C { function make() external { new Child{salt: bytes32(uint(3))}(address(this)); } }`,
      ['assert', 'require'],
    ),
    names: ['C', 'Child'],
    play: failsIn(...done('make()'), call('f()', [], { target: child })),
  },
};

const order = {
  type: 'C.Order',
  kind: 'struct',
  items: [
    { type: 'C.Side', kind: 'enum', value: 1n },
    { type: 'Price', kind: 'wrapped', inner: integer(-2, 'int16') },
    { type: 'bytes2', kind: 'fixedBytes', value: 0xabn },
    { type: 'C', kind: 'contract', value: ownAddress },
  ],
};

const values = {
  typedArguments: {
    ...written(
      `type Price is int16;
      contract Vm {}
      contract C {
        enum Side { Buy, Sell }
        struct Order { Side side; Price price; bytes2 tag; C venue; }
        uint seen;
        function note(uint8 x) external { seen += x; }
        function note(address x) external { if (x == address(this)) seen += 10; }
        fallback() external { if (msg.data.length == 1) seen += 100; }
        function f(Order calldata order, uint8[2] calldata pair, uint[] calldata list, string calldata name) external view {
          require(seen == 111 && order.side == Side.Sell && Price.unwrap(order.price) == -2 && order.tag == 0x00ab);
          require(address(order.venue) == address(this) && pair[1] == 4 && list[0] == 5);
          assert(keccak256(bytes(name)) != keccak256(unicode"é\\""));
        }
      }`,
      ['assert', 'require'],
    ),
    play: failsIn(
      ...done('note(uint8)', [1]),
      ...done('note(address)', [ownAddress]),
      ...done('fallback()', [], { data: '01' }),
      call('f()', [], {
        arguments: [
          order,
          { type: 'uint8[2]', kind: 'fixedArray', items: [integer(3, 'uint8'), integer(4, 'uint8')] },
          { type: 'uint256[]', kind: 'array', items: [integer(5)] },
          { type: 'string', kind: 'string', data: hex('é"') },
        ],
        data:
          selector('f((uint8,int16,bytes2,address),uint8[2],uint256[],string)') +
          [1, -2, 0xabn << 240n, ownAddress, 3, 4, 256, 320, 1, 5, 3].map(word).join('') +
          hex('é"').padEnd(64, '0'),
      }),
    ),
  },
};

const flagWords = 'sum(Base.held) == sum && owner == bob && shares[bob] == 0';

const invariants = {
  wordsOfTheFlag: {
    ...written(
      `contract Base {
        mapping(address => uint) private held; mapping(address => uint) private shares;
        address private immutable owner = msg.sender;
        function credit() internal { held[owner] += 2; }
      }
      contract C is Base { uint sum; function mint() external { credit(); sum += 1; } }`,
      ['sum += 1', 'sum += 2'],
    ),
    invariants: [flagWords],
    play: ({ play, state }) =>
      play([...done('constructor()', [], { sender: bob }), ...done('mint()')], expression(flagWords), [
        state({ held: mapping([bob, number(2)]), sum: number(1) }),
      ]),
  },
  privateSum: {
    ...written(
      `contract Base { mapping(address => uint) private balances; function credit(address to, uint x) internal { balances[to] += x; } }
      contract C is Base {
        uint private supply;
        function mint(address to) external { credit(to, 2); supply += 1; }
        function invariant_other() external pure returns (bool) { return false; }
      }`,
      ['supply += 1', 'supply += 2'],
      ['supply += 1', 'credit(address(7), 1); supply += 3'],
    ),
    play: ({ play, state }) =>
      play([...deployed, ...done('mint(address)', [bob])], expression('sum(balances) == supply'), [
        state({ balances: mapping([bob, number(2)]), supply: number(1) }),
      ]),
  },
  stringKeys: {
    ...written(`contract C { mapping(string => int8) private votes; function down() external { votes["a"] -= 1; } }`, [
      '-= 1',
      '+= 1',
    ]),
    play: ({ play, state }) =>
      play([...deployed, ...done('down()')], expression('sum(votes) >= 0'), [
        state({ votes: { kind: 'mapping', items: [[hex('a'), number(-1)]] } }),
      ]),
  },
  privateOfEachKind: {
    ...written(
      `contract C {
        uint8 private constant ONE = 1; uint8 private constant TWO = ONE + 1;
        address private immutable owner = msg.sender;
        bool private open = true; int8 private debt = -1; bytes2 private tag = 0x0102; uint8[] private list;
        constructor(uint8 x) { require(true); list.push(x); }
        function first() public view returns (uint8) { require(owner != address(0)); return list[0]; }
      }`,
      ['require(true)', 'require(x < 2)'],
      ['list.push(x)', 'list.push(x + 1)'],
    ),
    play: ({ play, state }) =>
      play(
        [call('constructor(uint8)', [2], { sender: bob }), returns()],
        expression(
          `open && debt == -1 && tag == 0x0102 && owner == address(${bob}) && list[0] == first() && first() != TWO + address(this).balance - 1`,
          { forced: [{ to: ownAddress, amount: 1n }] },
        ),
        [
          state({
            open: number(1),
            debt: number(-1),
            tag: number(0x0102),
            list: { kind: 'array', length: 1n, items: [[0n, number(2)]] },
          }),
        ],
      ),
  },
};

const transfer = (amount) => callOut(carol, { data: selector('transfer(address,uint256)') + word(bob) + word(amount) });
const agreed = answers(word(1));
const pay = '(bool ok, ) = msg.sender.call{value: amount}(""); require(ok);';

const reentrancies = {
  reenteredBank: {
    ...written(
      `contract C {
        mapping(address => uint) credit;
        function deposit() external payable { credit[msg.sender] += msg.value; }
        function withdraw() external { uint amount = credit[msg.sender]; require(amount > 0); ${pay} credit[msg.sender] = 0; }
      }`,
      [`${pay} credit[msg.sender] = 0;`, `credit[msg.sender] = 0; ${pay}`],
      [
        'function withdraw() external {',
        'bool locked; modifier lock() { require(!locked); locked = true; _; locked = false; } function withdraw() external lock {',
      ],
      [pay, 'payable(msg.sender).transfer(amount);'],
    ),
    nonFixes: [['contract C {', 'contract C { uint shiftsEverySlot;']],
    play({ play, state }) {
      const holding = (ether) => [state({ credit: mapping([alice, number(1)]) }, ether)];
      const moves = [...funded, ...withdraw, ...paid, withdraw[0], reverts()];
      const closest = { moves, contracts: holding(1n) };
      const failure = { kind: 'reentrancy', from: funded.length, closest, differing: ['the balance'] };
      return play([...funded, ...withdraw, ...withdraw, ...paid, ...paid], failure, holding(0n));
    },
  },
  // On the first fix, the order that agrees is not the one that was closest.
  reenteredAcross: {
    ...written(
      `interface Token { function transfer(address to, uint amount) external returns (bool); }
      contract C {
        uint total = 1;
        function double() external { total *= 2; }
        function add(Token token) external { uint next = total + 2; require(token.transfer(msg.sender, 1)); total = next; }
      }`,
      [
        'require(token.transfer(msg.sender, 1)); total = next;',
        'total = next; require(token.transfer(msg.sender, 1));',
      ],
      ['total = next;', 'next; total += 2;'],
    ),
    play({ play, state }) {
      const add = [
        call('add(address)', [carol], { sender: bob, arguments: [{ type: 'Token', kind: 'contract', value: carol }] }),
        transfer(1),
      ];
      const closest = {
        moves: [...deployed, ...done('double()'), ...add, agreed, returns()],
        contracts: [state({ total: number(4) })],
      };
      const failure = { kind: 'reentrancy', from: deployed.length, closest, differing: ['total'] };
      return play([...deployed, ...add, ...done('double()'), agreed, returns()], failure, [
        state({ total: number(3) }),
      ]);
    },
  },
};

export const attacks = {
  ...sampleAttacks,
  ...hiddenPanics,
  ...surroundings,
  ...values,
  ...invariants,
  ...reentrancies,
};
