/**
 * Some formats keep their data in a set of files: `pipes.shp` with `pipes.dbf`, or `net.gpkg` with `net.gpkg-wal`.
 * The first is the main file, and the others are its companions. They are found by name, ignoring case.
 */
import type { Stats } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { FORMATS } from '../../codecs/registry.js';
import type { Source } from '../../model/codec.js';
import { fileSource, type SizedSource, type SourceOptions } from './source.js';
import { storedZip } from './stored-zip.js';

/** A file with its companions, by the endings that its format declares. */
export interface FileSet<T = Source> {
  readonly main: T;
  readonly companions: ReadonlyMap<string, T>;
}

/** An ending with a dot replaces the main file's extension. Any other is added to its whole name. */
export function companionName(main: string, ending: string): string {
  return (ending.startsWith('.') ? main.slice(0, main.length - extname(main).length) : main) + ending;
}

/** The endings of the companions that a file of this name may have. */
export function endingsOf(main: string): readonly string[] {
  const extension = extname(main).toLowerCase();
  return FORMATS.flatMap(({ extensions, companions = [] }) => (extensions.includes(extension) ? companions : []));
}

/** Files by their names in lower case. */
function indexOf<T>(files: readonly T[], nameOf: (file: T) => string): Map<string, T[]> {
  const index = new Map<string, T[]>();
  for (const file of files) {
    const key = nameOf(file).toLowerCase();
    index.set(key, [...(index.get(key) ?? []), file]);
  }
  return index;
}

/** Where `a.shp` and `a.csv` lie side by side, `a.prj` belongs to the format that is registered first. */
function isClaimed(main: string, ending: string, files: ReadonlyMap<string, unknown>): boolean {
  const own = FORMATS.findIndex(({ extensions }) => extensions.includes(extname(main).toLowerCase()));
  return FORMATS.slice(0, own).some(
    ({ extensions, companions }) =>
      companions?.includes(ending) && extensions.some((other) => files.has(companionName(main, other).toLowerCase())),
  );
}

function companionsAmong<T>(main: string, files: Map<string, T[]>, nameOf: (file: T) => string): Map<string, T> {
  const found = new Map<string, T>();
  for (const ending of endingsOf(main)) {
    if (isClaimed(main, ending, files)) continue;
    const fitting = files.get(companionName(main, ending).toLowerCase()) ?? [];
    // Where `a.shp` and `A.shp` both exist, each takes the companion that is spelled like itself.
    const file = fitting.find((one) => nameOf(one).startsWith(companionName(main, '.').slice(0, -1))) ?? fitting[0];
    if (file !== undefined) found.set(ending, file);
  }
  return found;
}

/** Sorts files into sets, keeping their order. A file that belongs to no other is a set of its own. */
export function groupFiles<T extends { readonly name: string }>(files: readonly T[]): FileSet<T>[] {
  const nameOf = ({ name }: T): string => name;
  const index = indexOf(files, nameOf);
  const sets = files.map((main) => ({ main, companions: companionsAmong(main.name, index, nameOf) }));
  const taken = new Set(sets.flatMap(({ companions }) => [...companions.values()]));
  return sets.filter(({ main }) => !taken.has(main));
}

/**
 * GDAL saves a table without geometry as `a.dbf` with `a.cpg`, and no `a.shp`. In an archive, where no file is still to
 * come, the table stands in for the main file.
 */
export function withStandIns<T extends { readonly name: string }>(sets: readonly FileSet<T>[]): FileSet<T>[] {
  const nameOf = ({ name }: T): string => name;
  const index = indexOf(
    sets.map(({ main }) => main),
    nameOf,
  );
  const joined = sets.map((set) => {
    const format = FORMATS.find(({ standIn }) => standIn?.[0] === extname(set.main.name).toLowerCase());
    if (!format) return set;
    const found = companionsAmong(companionName(set.main.name, format.extensions[0] as string), index, nameOf);
    return {
      main: set.main,
      companions: new Map([...found].filter(([ending]) => format.standIn?.includes(ending, 1))),
    };
  });
  const taken = new Set(joined.flatMap(({ companions }) => [...companions.values()]));
  return joined.filter(({ main }) => !taken.has(main));
}

export interface SetOptions extends SourceOptions {
  /** The files beside the main one, as the caller has seen them. They are all part of the delivery, and no others. */
  readonly siblings?: ReadonlyMap<string, Stats>;
}

/** A file on disk, with the companions that lie beside it. */
export async function looseSet(path: string, options: SetOptions = {}): Promise<FileSet<SizedSource>> {
  const main = await fileSource(path, options);
  const companions = new Map<string, SizedSource>();
  const siblings = endingsOf(path).length > 0 ? [...(options.siblings?.keys() ?? (await readdir(dirname(path))))] : [];
  for (const [ending, name] of companionsAmong(basename(path), indexOf(siblings, String), String)) {
    const shown = {
      name: join(dirname(main.name), name),
      expected: options.siblings?.get(name),
      onProgress: options.onProgress,
    };
    companions.set(ending, await fileSource(join(dirname(path), name), shown));
  }
  return { main, companions };
}

/**
 * A file on disk as one delivery. With companions, it is presented as a zip of the whole set, so that it can be
 * hashed, held in the store and opened again like any other delivery.
 */
export async function deliverySource(path: string, options?: SetOptions): Promise<SizedSource> {
  const { main, companions } = await looseSet(path, options);
  const files = [main, ...companions.values()];
  for (const [name, expected] of options?.siblings ?? []) {
    if (files.some((file) => basename(file.path ?? '') === name)) continue;
    files.push(await fileSource(join(dirname(path), name), { name: join(dirname(main.name), name), expected }));
  }
  return files.length === 1 ? main : storedZip(main.name, files);
}
