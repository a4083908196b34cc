type Plant = (vault: string) => string;

function replacing(...changes: readonly (readonly [before: string, after: string])[]): Plant {
  return (vault) =>
    changes.reduce((text, [before, after]) => {
      if (!text.includes(before)) throw new Error(`the vault has no ${before}`);
      return text.replace(before, after);
    }, vault);
}

function unguarded(header: string): Plant {
  return replacing([`${header} nonReentrant`, header]);
}

/** For each vault in bench/contracts, which is clean: ways to plant one cross-function re-entrancy. */
export const plantedBugs = {
  'Vault.sol': {
    '`moveBonus` has no guard': unguarded('moveBonus(address to, uint256 assets) external'),
  },
  'LendingVault.sol': {
    '`withdrawAll` burns late': replacing([
      '_burn(msg.sender, amount);\n        asset.safeTransfer(msg.sender, amount);',
      'asset.safeTransfer(msg.sender, amount);\n        _burn(msg.sender, balanceOf(msg.sender));',
    ]),
    '`cancelExit` has no guard': unguarded('cancelExit() external'),
  },
  'ShareVault.sol': {
    '`setStrategy` has no guard': unguarded('setStrategy(Strategy strategy_) external'),
  },
  'lending-vault.holi': {
    'a late write, against an unguarded transfer': replacing([
      'balances[sender] := 0; require(push(sender, amount));',
      'require(push(sender, amount)); balances[sender] := 0;',
    ]),
    '`removeCollateral` has no guard': replacing(
      ['value:int) = { enter();', 'value:int) = {'],
      ['value)); leave() }', 'value)) }'],
    ),
  },
} as const;
