import type { Header, WriteOptions } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import type { Sealer } from './checksums.js';
import { withCrs } from './crs.js';
import { fieldsOf, tagOf } from './fields.js';
import { commentsItem, SECTIONS, VARIANT } from './header.js';
import { hintLine } from './hint.js';
import type { Speller } from './speller.js';

const SWING = 'SWING.w.3.00.(C)2002;';
const SWDE = 'SWDE.w.2.00.(C) GUGiK 2000;';

/** Under an extension of SWDE, the file is SWDE. Otherwise the first line is written back as it came. */
function firstLine({ header, extension = '' }: WriteOptions): string {
  const own = lookup(header, VARIANT) ?? SWING;
  return extension.startsWith('.swd') && !own.startsWith('SWDE') ? SWDE : own;
}

function linesOf(header: Header, name: string, spell: Speller, text = lookup(header, name)): string[] {
  return text?.split('\n').map((line) => spell.lenient(line, name)) ?? [];
}

function writeRecords(lines: readonly string[], out: Sealer): void {
  let record: string[] = [];
  for (const line of lines) {
    const tag = tagOf(line);
    if (tag === 'X') {
      out.record(record, fieldsOf(line).comment);
      record = [];
    } else if (tag === 'C' && record.length === 0) out.line(line);
    else record.push(line);
  }
}

function endSection(section: string, header: Header, out: Sealer, spell: Speller): void {
  for (const line of linesOf(header, commentsItem(section), spell)) out.line(line);
  out.end('section', 'SXC');
}

/** Writes everything before the first record of objects. */
export function writeHeader(envelope: WriteOptions, out: Sealer, spell: Speller): void {
  const header = withCrs(envelope.header, envelope.crs);
  out.line(linesOf(header, VARIANT, spell, firstLine(envelope))[0] as string);
  out.line(hintLine(envelope));
  for (const line of linesOf(header, commentsItem(), spell)) out.line(line);
  for (const [section, { items: tags, members }] of SECTIONS) {
    const rank = (name: string): number => (members ? 0 : tags.indexOf(name.split('/')[1] ?? ''));
    const items = header.filter(([name]) => name.startsWith(`${section}/`)).sort(([a], [b]) => rank(a) - rank(b));
    if (section === 'SO' || (items.length === 0 && lookup(header, commentsItem(section)) === undefined)) continue;
    out.section(section);
    for (const [name, text] of items) {
      const lines = linesOf(header, name, spell, text);
      if (members) writeRecords(lines, out);
      else for (const line of lines) out.line(line);
    }
    endSection(section, header, out, spell);
  }
  out.section('SO');
}

export function writeTrailer(options: WriteOptions, out: Sealer, spell: Speller): void {
  endSection('SO', options.header, out, spell);
  out.end('file', firstLine(options).startsWith('SWDE') ? 'SWDEXC' : 'SWINGXC');
}
