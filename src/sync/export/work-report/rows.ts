import type { Feature } from '../../../model/feature.js';
import { valuesOf } from '../../../model/feature.js';
import { lookup } from '../../../model/json.js';
import { roundTo } from '../../../model/number.js';
import type { Quantities, WorkRow } from '../../../model/work-report.js';
import { QUANTITIES } from '../../../model/work-report.js';

interface OpenRow {
  readonly kind: string;
  readonly values: readonly (string | null)[];
  readonly quantities: Quantities;
}

/** Millimetres. More digits would only be noise. */
const DECIMALS = 3;

const quantitiesBy = (amountOf: (name: keyof Quantities) => number): Quantities =>
  Object.fromEntries(QUANTITIES.map((name) => [name, roundTo(amountOf(name), DECIMALS)])) as unknown as Quantities;

export const totalOf = (rows: readonly WorkRow[]): Quantities =>
  quantitiesBy((name) => rows.reduce((sum, row) => sum + row[name], 0));

/** The rows of a report while they are added up: one for each kind and set of values. */
export class Rows {
  private readonly rows: OpenRow[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly by: readonly string[]) {}

  /** The number of the row that a state of a feature belongs to. */
  numberOf({ kind, properties }: Feature): number {
    const values = this.by.map((name) => valuesOf(lookup(properties, name) ?? '').join(', ') || null);
    const key = JSON.stringify([kind, values]);
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.rows.push({ kind, values, quantities: quantitiesBy(() => 0) }) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  quantities(row: number): Quantities {
    return (this.rows[row] as OpenRow).quantities;
  }

  /** The rows that have anything in them. Numbers sort as numbers, so that DN 90 stands before DN 110. */
  list(): WorkRow[] {
    const { compare } = new Intl.Collator('en', { numeric: true });
    const order = (a: OpenRow, b: OpenRow): number =>
      a.values.reduce((first, value, i) => first || compare(value ?? '', b.values[i] ?? ''), compare(a.kind, b.kind));
    return this.rows
      .toSorted(order)
      .map(({ kind, values, quantities }) => ({
        kind,
        group: Object.fromEntries(this.by.map((name, i) => [name, values[i] ?? null])),
        ...quantitiesBy((name) => quantities[name]),
      }))
      .filter((row) => QUANTITIES.some((name) => row[name] !== 0));
  }
}
