import type { ColumnRule, ValueType } from '../../model/codec.js';
import type { Value } from '../../model/feature.js';
import { type Node, Numeral } from './json.js';
import { flatList } from './spelling.js';
import { COLUMN_TYPES, type ColumnType, FITS } from './types.js';
import { plainNode } from './write-row.js';

export interface Column {
  readonly name: string;
  /** It is one of geodelta's columns, and no property. */
  readonly own: boolean;
  readonly type: ColumnType;
  /** No cell has more bytes in UTF-8. */
  readonly width: number;
  /** No number has more digits after its point. */
  readonly decimals: number;
  /** The values that the rules allow. */
  readonly values?: readonly string[];
  readonly required?: boolean;
}

/** For each type of the rules, the columns that can hold it. The rules let a boolean be 0 or 1 too. */
const COLUMNS_FOR: Record<ValueType, readonly ColumnType[]> = {
  integer: ['integer'],
  number: ['real'],
  date: ['date', 'datetime'],
  boolean: ['boolean', 'integer'],
  text: ['text'],
};

export const cellText = (value: Value): string => (typeof value === 'string' ? value : flatList(value));

/** A value as a reader will find it in a column of this type. */
export function nodeIn(type: ColumnType, value: Value): Node {
  return typeof value === 'string' && (type === 'real' || type === 'integer') ? new Numeral(value) : plainNode(value);
}

/** Finds the type and the size of one column from its values. */
export class ColumnSurvey {
  /** The types that can hold every value so far. */
  private fitting: readonly ColumnType[] = COLUMN_TYPES;
  /** The types that the values had in their sources. */
  private readonly claimed = new Set<ColumnType>();
  /** Neighbouring rows often have the same value, which need not be tested again. */
  private last = '';
  private width = 0;
  private decimals = 0;

  constructor(
    readonly name: string,
    private readonly own: boolean,
    private readonly rule: ColumnRule = {},
    private readonly declared?: ColumnType,
  ) {
    for (const value of rule.values ?? []) this.add(value);
  }

  get mayBeReal(): boolean {
    return this.fitting.includes('real');
  }

  add(value: Value, claimed?: ColumnType): void {
    if (value === '') return;
    const text = cellText(value);
    if (claimed) this.claimed.add(claimed);
    if (text === this.last) return;
    this.last = text;
    const fits = (type: ColumnType): boolean => FITS[type](text);
    if (!this.fitting.every(fits)) this.fitting = this.fitting.filter(fits);
    if (3 * text.length > this.width) this.width = Math.max(this.width, Buffer.byteLength(text));
    if (!this.mayBeReal || this.fitting.includes('integer')) return;
    const [, fraction = '', exponent = '0'] = /(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
    this.decimals = Math.max(this.decimals, fraction.length - Number(exponent));
  }

  /** The rules go before the source. A column is text if one value does not fit, so that 007 keeps its zeros. */
  column(): Column {
    const { name, own, width, decimals, rule } = this;
    const claimed = COLUMN_TYPES.filter((one) => this.claimed.has(one));
    const wanted = rule.type ? COLUMNS_FOR[rule.type] : [...(this.declared ? [this.declared] : []), ...claimed];
    const type = wanted.find((one) => this.fitting.includes(one)) ?? 'text';
    return { name, own, type, width, decimals, values: rule.values, required: rule.required };
  }
}
