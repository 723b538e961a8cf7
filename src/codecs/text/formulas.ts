/**
 * A spreadsheet runs a cell that starts with `=`, `+`, `-` or `@` as a formula. An apostrophe in front makes it text.
 * A text that already has apostrophes before such a sign gets one more, so that the escape can always be taken off.
 */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const NEGATIVE_NUMBER = /^'*-\d+(?:[.,]\d+)?(?:e[+-]?\d+)?$/i;

const needsEscape = (text: string): boolean => FORMULA.test(text) && !NEGATIVE_NUMBER.test(text);

export function escapeFormula(text: string): string {
  return needsEscape(text) ? `'${text}` : text;
}

export function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && needsEscape(cell) ? cell.slice(1) : cell;
}
