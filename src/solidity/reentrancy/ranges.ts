import type { Range } from '../../front-end/reentrancy-rules.js';
import type { Value } from '../../machine/value.js';
import { partsOfTuple } from '../data/tuples.js';
import { amountType } from '../lower/accounts.js';
import type { StateCell } from '../model.js';
import { isValueType, rangeOf, type SolidityType, uint256 } from '../types.js';

/** As `ReentrancyRules.rangesIn` has them. `first` is the cell's first value. */
export function rangesIn({ role, type, isByAddress }: StateCell, first: Value): (Range | undefined)[] {
  if (role !== 'variable' && role !== 'ether') return [];
  return storedRanges(role === 'ether' ? amountType : type, isByAddress ? itemOf(first) : first);
}

function itemOf(map: Value): Value {
  return map.kind === 'map' ? map.otherwise : map;
}

/** The sample says where a struct that holds its own kind ends. */
function storedRanges(type: SolidityType, sample: Value): (Range | undefined)[] {
  if (sample.kind === 'unit') return [];
  if (isValueType(type)) return [type.kind === 'function' ? undefined : rangeOf(type)];
  if (type.kind === 'mapping') return storedRanges(type.item, itemOf(sample));
  if (type.kind === 'array')
    return [rangeOf(uint256), ...storedRanges(type.item, itemOf(partsOfTuple(sample, 2)[1] as Value))];
  if (type.kind !== 'struct') return [rangeOf(uint256), undefined];
  const members = type.members();
  return partsOfTuple(sample, members.length).flatMap((part, at) => storedRanges(members[at] as SolidityType, part));
}
