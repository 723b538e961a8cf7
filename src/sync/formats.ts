import { extname } from 'node:path';
import { FORMATS, type Format } from '../codecs/registry.js';
import type { Codec } from '../model/codec.js';
import { misuse } from '../model/problem.js';

/** A format with its codec loaded. */
export interface Dialect {
  readonly name: string;
  readonly extension: string;
  readonly codec: Codec;
}

export const FORMAT_NAMES: readonly string[] = FORMATS.map((format) => format.name);

/** Without any data or agreement to go by. */
export const FIRST_FORMAT = (FORMATS[0] as Format).name;

export async function loadFormat(name: string): Promise<Dialect> {
  const format = FORMATS.find((candidate) => candidate.name === name);
  if (!format) throw misuse('unknown-format', `there is no format "${name}". Choose from ${FORMAT_NAMES.join(', ')}`);
  return { name, extension: format.extensions[0] ?? '', codec: await format.load() };
}

/** The format that was asked for, else the one that the extension tells, else the fallback. */
export function outputFormat(asked: string | undefined, path: string, fallback: string): Promise<Dialect> {
  const extension = extname(path).toLowerCase();
  const fitting = FORMATS.filter((format) => format.extensions.includes(extension)).map((format) => format.name);
  // Any format that is XML may be saved as .xml, so that extension tells nothing.
  const told = fitting.length === 1 && extension !== '.xml' ? fitting[0] : undefined;
  return loadFormat(asked ?? told ?? fallback);
}

/** The format in which changes are written: the one given, unless it has no change marks. */
export async function withMarks(dialect: Dialect, asked: string | undefined): Promise<Dialect> {
  if (dialect.codec.abilities.marks) return dialect;
  const { name } = FORMATS.find(({ carrier }) => carrier) as Format;
  if (asked) throw misuse('bad-call', `the ${dialect.name} format has no change marks. Use --format ${name}`);
  return loadFormat(name);
}
