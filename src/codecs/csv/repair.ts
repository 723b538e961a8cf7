/**
 * Undoes a spreadsheet's damage as far as it must be undone before a row is identified and merged, and refuses what
 * cannot be undone. Untouched cells are dealt with later, by `reconcile`, against what the sender was given.
 */
import type { ReadOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { error, warning } from '../../model/problem.js';
import { tryJson } from '../table/json.js';
import type { LooseTable } from '../table/loose-table.js';
import { ID, nameOfColumn, OWN_COLUMNS, SPELLING, STAMP } from '../table/names.js';
import { isOurs, type TextRow, type TextTable } from '../table/text-table.js';
import { type Habit, habitOf, isRespellable, mayConcernHabits } from './habits.js';
import { isLossyForm, isSavedFor, mayBeConverted, withoutZeroDecimals } from './spreadsheet.js';

const WHOLE_NUMBER = /^(?:0|[1-9]\d*)$/;
const ZERO_PADDED = /^0\d+$/;

/** Each cell as `_spelling` has it, where a spreadsheet may have made the one of the other. */
export function withSpelledCells(cells: readonly string[], columns: readonly string[]): readonly string[] {
  const place = columns.indexOf(SPELLING);
  const spelled = place >= 0 && cells[place] ? tryJson(`{${cells[place]}}`) : undefined;
  if (!(spelled instanceof Map)) return cells;
  return cells.map((cell, i) => {
    const original = spelled.get(columns[i] as string);
    return typeof original === 'string' && isSavedFor(cell, original) ? original : cell;
  });
}

const withoutDigests = ({ line, cells }: TextRow): TextRow => ({ line, cells });

export class Repair {
  private readonly idPlace: number;
  private habits: (Habit | undefined)[] = [];
  /** The lengths of the hub's IDs that have leading zeros, if the file seems to have lost those. */
  private paddedLengths: number[] = [];
  /** Some of the hub's IDs look like numbers or dates, and none looks as if it had been spoilt. */
  private idsAreAtRisk = false;

  private constructor(
    private readonly text: TextTable,
    private readonly table: LooseTable,
    private readonly options: ReadOptions,
  ) {
    this.idPlace = table.idColumn === undefined ? -1 : text.columns.indexOf(table.idColumn);
  }

  /**
   * @param skipped The places of the columns that hold geometry.
   * @param hasCommas The file may have been saved by a program that writes decimal commas.
   */
  static of(
    text: TextTable,
    table: LooseTable,
    options: ReadOptions,
    { skipped, hasCommas }: { skipped: readonly number[]; hasCommas: boolean },
  ): Repair {
    const repair = new Repair(text, table, options);
    const { columns, sample } = text;
    const features = table.examples;
    const rules = options.known?.columns?.get(table.sampledKinds[0] ?? '');
    repair.habits = columns.map((column, i) => {
      if (skipped.includes(i) || i === repair.idPlace || OWN_COLUMNS.includes(column)) return undefined;
      const known = features.flatMap((feature) => repair.valueIn(feature, i) ?? []);
      const saved = hasCommas ? sample.flatMap(({ cells }) => cells[i] || []) : [];
      return habitOf(known, saved, rules?.get(column));
    });
    repair.idsAreAtRisk = features.some(({ id }) => mayBeConverted(id)) && !features.some(({ id }) => isLossyForm(id));
    if (!sample.some(({ cells }) => ZERO_PADDED.test(cells[repair.idPlace] ?? '')))
      repair.paddedLengths = [...new Set(features.flatMap(({ id }) => (ZERO_PADDED.test(id) ? id.length : [])))];
    repair.warnOfUndoing(table.sampled);
    return repair;
  }

  /** Whether an ID that is a whole number may get leading zeros. */
  get mendsZeros(): boolean {
    return this.paddedLengths.length > 0;
  }

  /** How the cells of each column are respelled, as JSON data. */
  get respellings(): unknown {
    return this.habits.map((habit) => habit?.spelling);
  }

  /** The rows that can be read. The others are reported. A row that is looked up in the hub loses its digests. */
  async rows(batch: readonly TextRow[]): Promise<TextRow[]> {
    const suspects: { line: number; cells: string[] }[] = [];
    const rows = (await this.withWholeIds(await this.withIntegerIds(batch))).map((row): TextRow => {
      if (!this.isDoubtful(row.cells)) return row;
      const { line, digests } = row;
      const cells = row.cells.map((cell, i) => this.habits[i]?.respell(cell) ?? cell);
      if (this.hasSpoiltId(cells) || cells.some((cell, i) => this.habits[i]?.isSuspect(cell))) {
        const suspect = { line, cells };
        suspects.push(suspect);
        return suspect;
      }
      const needsHabits = digests && row.cells.some((cell, i) => this.habits[i] && isRespellable(cell));
      return { line, cells, digests: needsHabits ? { plain: digests.learned, learned: digests.learned } : digests };
    });
    if (suspects.length === 0) return rows;
    const features = await this.table.known(suspects);
    const refused = new Set<TextRow>(suspects.filter((row, i) => !this.mend(row, features[i])));
    return rows.filter((row) => !refused.has(row));
  }

  private isDoubtful(cells: readonly string[]): boolean {
    for (let i = 0; i < cells.length; i++)
      if ((this.habits[i] || i === this.idPlace) && mayConcernHabits(cells[i] as string)) return true;
    return false;
  }

  private valueIn(feature: Feature | undefined, place: number): string | undefined {
    const { columns } = this.text;
    const column = columns[place] as string;
    const value = lookup(feature?.properties, isOurs(columns) ? nameOfColumn(column) : column);
    return typeof value === 'string' && value !== '' ? value : undefined;
  }

  /** An edit from 007 to 7 cannot be told from the spreadsheet's doing, so the sender is told once for each column. */
  private warnOfUndoing(features: readonly (Feature | undefined)[]): void {
    const { file, columns, sample } = this.text;
    for (const [place, habit] of this.habits.entries()) {
      for (const [i, { line, cells }] of habit ? sample.entries() : []) {
        const [found = '', sent] = [cells[place], this.valueIn(features[i], place)];
        if (sent === undefined || habit?.respell(found) === sent || !isSavedFor(found, sent)) continue;
        const params = { column: columns[place] as string, found: found.slice(0, 60), sent: sent.slice(0, 60) };
        this.options.report(warning('spreadsheet-undone', params, { file: file.name, line }));
        break;
      }
    }
  }

  /** Takes the decimals off an ID such as 101.0, if only then is it one of the hub's. */
  private async withIntegerIds(rows: readonly TextRow[]): Promise<readonly TextRow[]> {
    const { idPlace, table } = this;
    const idOf = ({ cells }: TextRow): string => cells[idPlace] ?? '';
    const found = rows.filter((row) => withoutZeroDecimals(idOf(row)) !== idOf(row));
    if (found.length === 0) return rows;
    const tried = found.map((row) => ({
      line: row.line,
      cells: row.cells.with(idPlace, withoutZeroDecimals(idOf(row))),
    }));
    const [asFound, asTried] = [await table.known(found), await table.known(tried)];
    const mended = new Map(found.map((row, i) => [row, !asFound[i] && asTried[i] ? tried[i] : withoutDigests(row)]));
    return rows.map((row) => mended.get(row) ?? row);
  }

  /** Gives an ID its leading zeros back, if only then is it one of the hub's. */
  private async withWholeIds(rows: readonly TextRow[]): Promise<readonly TextRow[]> {
    const { idPlace, paddedLengths, table, text } = this;
    const isSpelled = text.columns.includes(SPELLING) && table.idColumn === ID;
    const bare =
      isSpelled || paddedLengths.length === 0
        ? []
        : rows.filter(({ cells }) => WHOLE_NUMBER.test(cells[idPlace] ?? ''));
    if (bare.length === 0) return rows;
    const padded = (row: TextRow, length: number): TextRow => ({
      line: row.line,
      cells: row.cells.with(idPlace, (row.cells[idPlace] as string).padStart(length, '0')),
    });
    const choices = new Map(bare.map((row) => [row, new Set<string>()]));
    for (const length of [0, ...paddedLengths]) {
      const tried = bare.map((row) => padded(row, length));
      for (const [i, feature] of (await table.known(tried)).entries())
        if (feature) choices.get(bare[i] as TextRow)?.add(tried[i]?.cells[idPlace] as string);
    }
    return rows.flatMap((row) => {
      if (!choices.has(row)) return row;
      const [id, other] = choices.get(row) ?? [];
      if (id === undefined || other === undefined) return padded(row, id?.length ?? 0);
      const params = { found: row.cells[idPlace] as string, choices: [id, other] };
      this.options.report(error('spreadsheet-damage.zeros', params, { file: text.file.name, line: row.line }));
      return [];
    });
  }

  private hasSpoiltId(cells: readonly string[]): boolean {
    const id = cells[this.idPlace] ?? '';
    if (!isLossyForm(id) || cells[this.text.columns.indexOf(SPELLING)]?.includes(JSON.stringify(id))) return false;
    // An ID such as V-12 may be just what it says.
    return this.idsAreAtRisk || id.includes('E+');
  }

  /** Puts the hub's values back into the suspect cells. False if one of them has another origin, which is lost. */
  private mend(row: { line: number; cells: string[] }, feature: Feature | undefined): boolean {
    const { cells, line } = row;
    const refuse = (place: number): false => {
      const params = { column: this.text.columns[place] as string, found: cells[place] as string };
      this.options.report(error('spreadsheet-damage.value', params, { file: this.text.file.name, line }));
      return false;
    };
    if (!feature && this.hasSpoiltId(cells)) return refuse(this.idPlace);
    // A row that we sent, or that is found by a key, may not be found by its ID. That is left to the merge.
    if (!feature && (this.options.hasKeys || cells[this.text.columns.indexOf(STAMP)])) return true;
    return cells.every((cell, i) => {
      const known = this.valueIn(feature, i) ?? '';
      if (!this.habits[i]?.isSuspect(cell)) return true;
      if (!isSavedFor(cell, known)) return refuse(i);
      cells[i] = known;
      return true;
    });
  }
}
