import { bareCode } from './subject.js';
import { block, type Lines, linesOf, paragraphs } from './text.js';

const cheatCodes = [
  'accesses(address target) external returns (bytes32[] memory read, bytes32[] memory written)',
  'blobBaseFee(uint256 fee) external',
  'chainId(uint256 id) external',
  'coinbase(address account) external',
  'computeCreate2Address(bytes32 salt, bytes32 codeHash, address creator) external pure returns (address payable)',
  'computeCreateAddress(address creator, uint256 nonce) external pure returns (address payable)',
  'deal(address account, uint256 balance) external',
  'difficulty(uint256 value) external',
  'etch(address account, bytes calldata code) external',
  'fee(uint256 baseFee) external',
  'getCode(string calldata name) external view returns (bytes memory)',
  'getMappingKeyAndParentOf(address target, bytes32 entry) external view returns (bool found, bytes32, bytes32)',
  'getMappingLength(address target, bytes32 slot) external view returns (uint256)',
  'getMappingSlotAt(address target, bytes32 slot, uint256 index) external view returns (bytes32)',
  'load(address target, bytes32 slot) external view returns (bytes32)',
  'mockCall(address target, bytes calldata data, bytes calldata answer) external',
  'mockFunction(address target, address standIn, bytes calldata selector) external',
  'pauseGasMetering() external',
  'prank(address sender) external',
  'prank(address sender, address origin) external',
  'prevrandao(bytes32 value) external',
  'record() external',
  'resumeGasMetering() external',
  'revertToState(uint256 snapshot) external returns (bool)',
  'roll(uint256 number) external',
  'snapshotState() external returns (uint256)',
  'startMappingRecording() external',
  'startStateDiffRecording() external',
  'stopAndReturnStateDiff() external returns (Access[] memory)',
  'txGasPrice(uint256 price) external',
  'warp(uint256 timestamp) external',
];

/** The first fields of forge's `AccountAccess`. */
const access = linesOf(`struct Access {
    uint256[2] chain;
    uint8 kind;
    address account;
    address accessor;
    bool initialized;
    uint256 oldBalance;
    uint256 newBalance;
    bytes deployedCode;
    uint256 value;
    bytes data;
    bool reverted;
}`);

/** Declares the cheat codes that `code` uses, as an interface with this name, and `vm`. */
export function declareCheatCodes(code: string, name: string): Lines {
  const bare = bareCode(code);
  const isUsed = (cheat: string): boolean =>
    cheat.startsWith('prank(')
      ? cheat.includes('origin') === /\bvm\.prank\(.*, origin\)/.test(bare)
      : bare.includes(`vm.${cheat.slice(0, cheat.indexOf('(') + 1)}`);
  const used = cheatCodes.filter(isUsed);
  const types = used.some((cheat) => cheat.includes('Access[]')) ? access : [];
  return paragraphs([
    block(`interface ${name}`, paragraphs([types, used.map((cheat) => `function ${cheat};`)])),
    [`${name} constant vm = ${name}(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);`],
  ]);
}

/** The statement that sets a field of the block, or the price of gas. */
export function setBlockField(field: string, value: string, hasRandao: boolean): string {
  if (field === 'prevrandao' || field === 'difficulty')
    return hasRandao ? `vm.prevrandao(bytes32(uint256(${value})));` : `vm.difficulty(${value});`;
  const cheat = blockCheats[field];
  return cheat ? `vm.${cheat}(${value});` : `// No cheat code sets block.${field}: run forge so that it is ${value}.`;
}

const blockCheats: Readonly<Record<string, string>> = {
  basefee: 'fee',
  blobbasefee: 'blobBaseFee',
  chainid: 'chainId',
  coinbase: 'coinbase',
  gasprice: 'txGasPrice',
  number: 'roll',
  timestamp: 'warp',
};
