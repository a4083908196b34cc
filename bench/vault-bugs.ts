function replacing(...changes: readonly (readonly [before: string, after: string])[]): (vault: string) => string {
  return (vault) =>
    changes.reduce((text, [before, after]) => {
      if (!text.includes(before)) throw new Error(`the vault has no ${before}`);
      return text.replace(before, after);
    }, vault);
}

/** Each plants one cross-function re-entrancy in lending-vault.holi. */
export const plantedBugs = {
  'a late write, against an unguarded transfer': replacing([
    'balances[sender] := 0; require(push(sender, amount));',
    'require(push(sender, amount)); balances[sender] := 0;',
  ]),
  'compound has no guard': replacing(
    ['compound (sender:int) = { enter();', 'compound (sender:int) = {'],
    ['mint(sender, amount); leave() }', 'mint(sender, amount) }'],
  ),
  'removeCollateral has no guard, which takes two calls to set up': replacing(
    ['value:int) = { enter();', 'value:int) = {'],
    ['value)); leave() }', 'value)) }'],
  ),
} as const;
