/**
 * A field's name has 10 bytes. Like GDAL, we cut a longer name, and number those that then collide: DATUM_VYSTAVBY and
 * DATUM_VYSTRAHY become DATUM_VYST and DATUM_VY_1. Which is which depends on the order of the columns, so a reader tells
 * it by the values that the hub has.
 */
import type { ReadOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { refused } from '../../model/problem.js';
import { cellText } from '../table/column-survey.js';
import type { LooseTable } from '../table/loose-table.js';
import { ANGLE, Columns, OWN_COLUMNS } from '../table/names.js';
import { isOurs, SAMPLE_ROWS, type TextRow, type TextTable } from '../table/text-table.js';
import { cutToBytes } from './cells.js';
import { NAME_BYTES } from './dbf.js';

/** A name that was cut between two characters may be this short. */
const SHORTEST_CUT = NAME_BYTES - 2;

/** Names that fit are kept, whatever their place. */
export function fieldNames(columns: readonly string[]): string[] {
  const clean = (name: string): string => name.replace(/[\p{Cc}\p{Cs}]|^ | $/gu, '_');
  const fits = (name: string): boolean => clean(cutToBytes(name, NAME_BYTES)) === name;
  const taken = new Set(columns.filter(fits).map((name) => name.toLowerCase()));
  return columns.map((column) => {
    if (fits(column)) return column;
    let name = clean(cutToBytes(column, NAME_BYTES));
    for (let number = 1; taken.has(name.toLowerCase()); number++) {
      const suffix = number < 10 ? `_${number}` : String(number);
      name = clean(cutToBytes(column, NAME_BYTES - suffix.length)) + suffix;
    }
    taken.add(name.toLowerCase());
    return name;
  });
}

/** Programs may change the case of a name, and put underscores for its spaces and signs. */
const folded = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '_');

/** Whether a program may have made `field` of `name`, in a table that has these fields. */
export function mayStandFor(field: string, name: string, fields: readonly string[]): boolean {
  const [short, long] = [folded(field), folded(name)];
  if (short === long) return true;
  if (Buffer.byteLength(field) < SHORTEST_CUT || Buffer.byteLength(name) < NAME_BYTES) return false;
  // In a code page, each character is one byte.
  if ([cutToBytes(name, NAME_BYTES), name.slice(0, NAME_BYTES)].some((cut) => folded(cut.trim()) === short))
    return true;
  const stem = /^(.+?)_?\d\d?$/.exec(short)?.[1];
  if (stem === undefined || !long.startsWith(stem)) return false;
  return fields.some((other) => other !== field && folded(other).startsWith(stem));
}

/** Gathers the hub's names that each field may stand for, and counts the rows in which their values agree. */
class Candidates {
  private readonly seen = new Set<string>();
  /** For each field, by a property's name, the count. */
  private readonly votes: Map<string, number>[];
  /** For each field, how many of its values have been looked up. */
  private readonly tried: number[];

  /** @param columnOf The name of a property's column, before it is cut. */
  constructor(
    private readonly fields: readonly string[],
    private readonly columnOf: (name: string) => string,
  ) {
    this.votes = fields.map(() => new Map());
    this.tried = fields.map(() => 0);
  }

  addName(name: string): void {
    if (this.seen.has(name)) return;
    this.seen.add(name);
    const column = this.columnOf(name);
    for (const [i, field] of this.fields.entries())
      if (!OWN_COLUMNS.includes(field) && mayStandFor(field, column, this.fields)) this.votes[i]?.set(name, 0);
  }

  add(feature: Feature | undefined, row?: TextRow): void {
    for (const [name] of feature?.properties ?? []) this.addName(name);
    for (const [i, cell] of row?.cells.entries() ?? []) {
      if (cell === '') continue;
      (this.tried[i] as number)++;
      const votes = this.votes[i] as Map<string, number>;
      for (const [name, count] of votes) {
        const value = cellText(lookup(feature?.properties, name) ?? '');
        if (value === cell || (value !== '' && Number(value) === Number(cell))) votes.set(name, count + 1);
      }
    }
  }

  /** The places of the fields that may be cut, and of which more rows could tell more. */
  open(): number[] {
    return this.fields.flatMap((field, i) => {
      const isSettled = [...(this.votes[i] ?? [])].some(([, count]) => count > 0);
      const isShort = Buffer.byteLength(field) < SHORTEST_CUT || OWN_COLUMNS.includes(field);
      return isShort || isSettled || (this.tried[i] as number) >= SAMPLE_ROWS ? [] : [i];
    });
  }

  /** The best supported pairs go first. A field that is left with several names and no evidence is refused. */
  assign(file: string): string[] {
    const { fields, votes, tried } = this;
    const pairs = votes.flatMap((counts, i) => [...counts].map(([name, count]) => ({ i, name, count })));
    const rank = ({ i, name }: (typeof pairs)[number]): number =>
      name === fields[i] ? 2 : votes[i]?.size === 1 ? 1 : 0;
    const names = new Map<number, string>();
    const taken = new Set<string>();
    for (const pair of pairs.sort((a, b) => b.count - a.count || rank(b) - rank(a))) {
      const { i, name, count } = pair;
      if (names.has(i) || taken.has(name) || (tried[i] === 0 && rank(pair) === 0)) continue;
      const choices = [...(votes[i]?.keys() ?? [])].filter((one) => !taken.has(one));
      if (count === 0 && rank(pair) === 0 && choices.length > 1)
        throw refused('ambiguous-column', { column: fields[i] as string, choices }, { file });
      names.set(i, name);
      taken.add(name);
    }
    return fields.map((field, i) => (names.has(i) ? this.columnOf(names.get(i) as string) : field));
  }
}

/** The whole name of each field, as far as the hub knows it. */
export async function wholeNames(
  text: TextTable,
  table: LooseTable,
  { known }: ReadOptions,
): Promise<readonly string[]> {
  if (!known) return text.columns;
  const columns = new Columns([ANGLE]);
  const candidates = new Candidates(text.columns, (name) => (isOurs(text.columns) ? columns.of(name) : name));
  for (const [i, row] of text.sample.entries()) candidates.add(table.sampled[i], row);
  // A column that few rows fill may have had no value so far.
  const sampled = text.sample.at(-1)?.line ?? 0;
  for await (const rows of text.sample.length < SAMPLE_ROWS ? [] : text.rows()) {
    const open = candidates.open();
    if (open.length === 0) break;
    const telling = rows.filter(({ line, cells }) => line > sampled && open.some((i) => cells[i] !== ''));
    for (const [i, feature] of (await table.known(telling)).entries()) candidates.add(feature, telling[i]);
  }
  for (const feature of table.examples) candidates.add(feature);
  for (const kind of table.sampledKinds)
    for (const name of known.columns?.get(kind)?.keys() ?? []) candidates.addName(name);
  return candidates.assign(text.file.name);
}
