/** The values of a dBASE table, from and to the texts of the model. */
import { formatDecimal, parseDecimal } from '../../model/number.js';
import { type Node, Numeral } from '../table/json.js';
import type { ColumnType } from '../table/types.js';
import type { DbfField } from './dbf.js';

const TYPES = new Map<string, ColumnType>([
  ['C', 'text'],
  ['N', 'real'],
  ['F', 'real'],
  ['D', 'date'],
  ['L', 'boolean'],
]);

/** Undefined for a memo, whose text is in another file, and for the binary types of FoxPro. */
export function typeOfField({ type, decimals }: DbfField): ColumnType | undefined {
  return type === 'N' && decimals === 0 ? 'integer' : TYPES.get(type);
}

/** A number is padded with zeros to the decimals of its field. Asterisks stand for none, or for one that did not fit. */
function numberText(cell: string): string {
  if (cell === '' || /^-?[1-9]\d*$/.test(cell)) return cell;
  const number = parseDecimal(cell.replace(',', '.'));
  if (number !== undefined) return Math.abs(number) < 1e21 ? formatDecimal(number) : String(number);
  return /^\*+$/.test(cell) ? '' : cell;
}

/** The text of a cell in the spelling of the model. Empty where the cell has no value. */
export function textOfCell(type: ColumnType | undefined, cell: string): string {
  switch (type) {
    case 'integer':
    case 'real':
      return numberText(cell);
    case 'date':
      return /^0+$/.test(cell) ? '' : cell.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
    case 'boolean':
      return /^[TY1]$/i.test(cell) ? 'true' : /^[FN0]$/i.test(cell) ? 'false' : '';
    default:
      return type ? cell : '';
  }
}

export function nodeOfText(type: ColumnType | undefined, text: string): Node {
  if (text === '') return null;
  if (type === 'boolean') return text === 'true';
  return (type === 'integer' || type === 'real') && parseDecimal(text) !== undefined ? new Numeral(text) : text;
}

/** The longest start of a text that has at most so many bytes in UTF-8. */
export function cutToBytes(text: string, most: number): string {
  if (3 * text.length <= most) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(most)).read);
}
