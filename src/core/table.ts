/** Adds an item to the list that a table keeps under a key. */
export function addTo<Key, Item>(table: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = table.get(key);
  if (list) list.push(item);
  else table.set(key, [item]);
}
