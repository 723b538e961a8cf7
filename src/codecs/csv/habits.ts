/**
 * How the values of a column are usually spelled, going by what the hub has. That tells what a spreadsheet's spelling of
 * an edited cell means: 2,5 is 2.5 in a column of numbers, and 12.IV is a parcel number that has been spoilt.
 */
import type { ColumnRule } from '../../model/codec.js';
import { isFullDate, isLossyForm, mayBeConverted } from './spreadsheet.js';

const POINT_NUMBER = /^-?\d+(?:\.\d+)?$/;
const COMMA_NUMBER = /^-?(?:\d+|\d{1,3}(?:[\s.]\d{3})+),\d+$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
const DOTTED_DATE = /^(\d\d?)\. ?(\d\d?)\. ?(\d{4})$/;

/** Any number, date or damage that a habit acts on has a digit beside one of these signs. Most cells do not. */
const SIGN_AT_DIGIT = /\d[-.,/ E]|[-. ]\d/;

export const mayConcernHabits = (cell: string): boolean => SIGN_AT_DIGIT.test(cell);

/** Whether some habit would respell this cell. */
export const isRespellable = (cell: string): boolean => COMMA_NUMBER.test(cell) || DOTTED_DATE.test(cell);

export interface Habit {
  /** What `respell` goes by. */
  readonly spelling: { readonly hasNumbers: boolean; readonly hasIsoDates: boolean };
  /** A cell in the hub's spelling. */
  respell(cell: string): string;
  /** Whether a spreadsheet seems to have made this cell of something else. */
  isSuspect(cell: string): boolean;
}

/**
 * @param known The column's values in the hub.
 * @param saved Its first cells in the file, if that was saved by a program which writes decimal commas.
 */
export function habitOf(known: readonly string[], saved: readonly string[], rule: ColumnRule | undefined): Habit {
  const allAre = (values: readonly string[], test: (value: string) => boolean): boolean =>
    values.length > 0 && values.every(test);
  const hasNumbers =
    known.length > 0
      ? allAre(known, (value) => POINT_NUMBER.test(value))
      : rule?.type === 'number' || allAre(saved, (cell) => COMMA_NUMBER.test(cell) || POINT_NUMBER.test(cell));
  const hasIsoDates = known.length > 0 ? allAre(known, (value) => ISO_DATE.test(value)) : rule?.type === 'date';
  const isAtRisk = (hasNumbers || known.some(mayBeConverted)) && !known.some(isLossyForm);
  const hasDates = known.some(isFullDate);
  return {
    spelling: { hasNumbers, hasIsoDates },
    respell(cell) {
      if (hasNumbers && COMMA_NUMBER.test(cell)) return cell.replace(/[\s.]/g, '').replace(',', '.');
      const [, day = '', month = '', year] = (hasIsoDates && isFullDate(cell) && DOTTED_DATE.exec(cell)) || [];
      return year ? `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}` : cell;
    },
    isSuspect: (cell) => isAtRisk && (isLossyForm(cell) || (!hasDates && isFullDate(cell))),
  };
}
