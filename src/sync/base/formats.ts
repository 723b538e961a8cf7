import { basename, extname } from 'node:path';
import { FORMATS, type FormatEntry } from '../../codecs/registry.js';
import type { Codec } from '../../model/codec.js';
import { type Json, lookup, type Named } from '../../model/json.js';
import { misuse } from '../../model/problem.js';

/** A format with its codec loaded. */
export interface Format {
  readonly name: string;
  readonly extension: string;
  readonly codec: Codec;
  /** The codec without any partner's settings, where `codec` has them. */
  readonly plainCodec?: Codec;
}

/** By the name of a format, the section that an agreement has for it. */
export type FormatSettings = Named<Json>;

/** The schemas of those sections. */
export const FORMAT_SECTIONS = Object.fromEntries(
  FORMATS.flatMap(({ name, settings }) => (settings ? [[name, settings] as const] : [])),
);

/** The format as it is read and written under an agreement. */
export function withSettings(format: Format, all: FormatSettings | undefined): Format {
  const settings = lookup(all, format.name);
  const { plainCodec = format.codec } = format;
  if (settings === undefined && !format.plainCodec) return format;
  const codec = (settings !== undefined && plainCodec.configure?.(settings)) || plainCodec;
  return { ...format, plainCodec, codec, extension: codec.extension ?? format.extension };
}

export const FORMAT_NAMES: readonly string[] = FORMATS.map((entry) => entry.name);

export const OVERLAY_FORMATS: readonly string[] = FORMATS.flatMap(({ name, overlay }) => (overlay ? [name] : []));

/** The default format, while neither stored data nor an agreement names one. */
export const FIRST_FORMAT = (FORMATS[0] as FormatEntry).name;

export async function loadFormat(name: string): Promise<Format> {
  const entry = FORMATS.find((candidate) => candidate.name === name);
  if (!entry) throw misuse('unknown-format', { name, formats: FORMAT_NAMES.join(', ') });
  return { name, extension: entry.extensions[0] ?? '', codec: await entry.load() };
}

/** Formats of geodata and tables that a user may expect from the name of an output. */
const OTHER_FORMATS =
  /^\.(?:km[lz]|sh[px]|shz|dbf|gpkg|sqlite|spatialite|[gm]db|dxf|dwg|dgn|[ct]sv|xlsx?|ods|fgb|mif|mid|tab|osm|pbf|mvt|mbtiles|pmtiles|topojson|(?:geo)?parquet|wk[bt]|vfk|tcx|fit|xtf|itf|ifc|la[sz]|tiff?|svg|pdf)$/;
const OTHER_ARCHIVES = /\.(?:tar(?:\.\w+)?|tgz|7z|rar|bz2|xz|zst)$/i;

/** The parts of an output's name. For `out/Net.geojson.gz`, they are `.gz`, `Net.geojson` and `.geojson`. */
export function outputName(path: string): { packing?: string; name: string; extension: string } {
  const packing = /\.(?:zip|gz)$/i.exec(path)?.[0];
  const name = basename(path, packing);
  return { packing: packing?.toLowerCase(), name, extension: extname(name).toLowerCase() };
}

/** The format that was asked for, else the one that the extension tells, else the fallback. */
export function outputFormat(asked: string | undefined, path: string, fallback: string): Promise<Format> {
  // A format may have a double extension, which says more than its last part.
  const name = outputName(path).name.toLowerCase();
  const extension =
    FORMATS.flatMap(({ extensions }) => extensions).find((one) => /^\..+\./.test(one) && name.endsWith(one)) ??
    outputName(path).extension;
  const fitting = FORMATS.filter((entry) => entry.extensions.includes(extension)).map((entry) => entry.name);
  if (asked === undefined && fitting.length === 0) {
    const [archive] = OTHER_ARCHIVES.exec(path) ?? [];
    if (archive) throw misuse('bad-output.packing', { extension: archive }, { file: path });
    if (OTHER_FORMATS.test(extension))
      throw misuse('bad-output.format', { extension, formats: FORMAT_NAMES.join(', ') }, { file: path });
  }
  // Any format that is XML may be saved as .xml, so that extension tells nothing.
  // Of several formats that share another extension, data stays in its own, or else takes the first.
  const told = extension === '.xml' || fitting.includes(fallback) ? undefined : fitting[0];
  return loadFormat(asked ?? told ?? fallback);
}

/**
 * The format to write changes in. If the given one has no change marks, this falls back to one that has, or throws if
 * the user asked for it by name.
 */
export async function withMarks(format: Format, asked: string | undefined): Promise<Format> {
  if (format.codec.abilities.marks) return format;
  const { name } = FORMATS.find(({ carrier }) => carrier) as FormatEntry;
  if (asked) throw misuse('bad-call.no-marks', { format: format.name, carrier: name });
  return loadFormat(name);
}
