/** The byte of an item's key at an index, or -1 beyond its end. */
type KeyByte = (item: number, index: number) => number;

/** A range of up to this many items is sorted by insertion. */
const FEW = 24;
/** One for each byte, and one for the end of a key. */
const BUCKETS = 257;

function isBefore(a: number, b: number, from: number, keyByte: KeyByte): boolean {
  for (let index = from; ; index++) {
    const byte = keyByte(a, index);
    const difference = byte - keyByte(b, index);
    if (difference !== 0 || byte < 0) return difference < 0;
  }
}

function sortByInsertion(items: Int32Array, start: number, end: number, depth: number, keyByte: KeyByte): void {
  for (let next = start + 1; next < end; next++) {
    const item = items[next] as number;
    let to = next;
    for (; to > start && isBefore(item, items[to - 1] as number, depth, keyByte); to--)
      items[to] = items[to - 1] as number;
    items[to] = item;
  }
}

/**
 * Sorts items in place by their keys, one byte at a time from the first (an MSD radix sort). Keys mostly start with the
 * same kind, which a sort by comparison would read again in every comparison.
 */
export function sortByKey(items: Int32Array, keyByte: KeyByte): void {
  const buckets = new Uint16Array(items.length);
  const moved = new Int32Array(items.length);
  const places = new Int32Array(BUCKETS);
  // The keys within a range share their first `depth` bytes.
  const ranges: [start: number, end: number, depth: number][] = [[0, items.length, 0]];
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    const [start, end, depth] = range;
    if (end - start <= FEW) {
      sortByInsertion(items, start, end, depth, keyByte);
      continue;
    }
    places.fill(0);
    for (let i = start; i < end; i++) {
      const bucket = keyByte(items[i] as number, depth) + 1;
      buckets[i] = bucket;
      (places[bucket] as number)++;
    }
    for (let bucket = 0, place = start; bucket < BUCKETS; bucket++) {
      const count = places[bucket] as number;
      if (bucket > 0 && count > 1) ranges.push([place, place + count, depth + 1]);
      places[bucket] = place;
      place += count;
    }
    for (let i = start; i < end; i++) moved[(places[buckets[i] as number] as number)++] = items[i] as number;
    items.set(moved.subarray(start, end), start);
  }
}
