import type { Abilities, Reading } from '../../model/codec.js';
import { refused } from '../../model/problem.js';

/** What a file says about itself, before its records. */
export type Heading = Omit<Reading, 'entries'>;

const crsOf = ({ crs, unknownCrs }: Heading): string | undefined => crs ?? unknownCrs;

/**
 * The kinds of which the files have every layer. Where some layers are still those that we wrote, the others do not
 * count: they were saved anew, perhaps from a selection, and must not pass for layers that were edited in place.
 */
function wholeKinds(headings: readonly Heading[]): string[] | undefined {
  const layers = headings.flatMap(({ layer }) => layer ?? []);
  if (layers.length === 0) return headings[0]?.kinds && [...new Set(headings.flatMap(({ kinds = [] }) => kinds))];
  const numbers = new Map<string, Set<number>>();
  for (const { kind, number } of layers) numbers.set(kind, (numbers.get(kind) ?? new Set<number>()).add(number));
  return [...new Set(layers.filter(({ kind, count }) => numbers.get(kind)?.size === count).map(({ kind }) => kind))];
}

/** Combines the files of one delivery. Each of the `others` comes with its name. */
export function joinHeadings(
  first: Heading,
  others: readonly (readonly [Heading, string])[],
  { layerFiles }: Abilities,
): Heading {
  let all = first;
  for (const [next, file] of others) {
    // A layer without geometry has no file that names its CRS.
    const isUnsaid =
      all.lacksCoordinates ||
      next.lacksCoordinates ||
      (layerFiles && (crsOf(all) === undefined || crsOf(next) === undefined));
    if ((!isUnsaid && crsOf(all) !== crsOf(next)) || all.fileVersion !== next.fileVersion)
      throw refused('bad-archive.crs-or-version', {}, { file });
    all = {
      ...all,
      crs: all.crs ?? next.crs,
      codec: all.codec ?? next.codec,
      lacksCoordinates: all.lacksCoordinates && next.lacksCoordinates,
      unknownCrs: all.unknownCrs ?? next.unknownCrs,
      header: [...new Map([...next.header, ...all.header])],
      role: all.role === 'context' ? next.role : all.role,
      transaction: all.transaction ?? next.transaction,
    };
  }
  // The read-only layers of a loan may come back beside the writable ones, and stand for none of those.
  const headings = [first, ...others.map(([heading]) => heading)];
  return { ...all, kinds: wholeKinds(headings.filter(({ role }) => role !== 'context' || all.role === 'context')) };
}
