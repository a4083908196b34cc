import type { Style } from '../arithmetic/show.js';
import { inNumbers } from '../machine/map-integers.js';
import type { MapEntry, MapValue } from '../machine/value.js';

/** In the order in which a read tries them. With a model's numbers, each key stands once. */
export function entriesToShow(map: MapValue, { model }: Style): MapEntry[] {
  const shown = model ? (inNumbers(map, model) as MapValue) : map;
  const entries = [...shown.entries.values()];
  return shown.hasPlainKeys ? entries : entries.reverse();
}
