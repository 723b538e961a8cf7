const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$/;

/** A finite decimal number, or undefined. Unlike `Number`, it takes neither the empty string nor hexadecimals. */
export function parseDecimal(text: string): number | undefined {
  const trimmed = text.trim();
  if (!DECIMAL.test(trimmed)) return undefined;
  const value = Number(trimmed);
  return Number.isFinite(value) ? value + 0 : undefined;
}

const FRACTIONS = Array.from({ length: 1000 }, (_, i) => String(i / 1000).slice(1));

/** The shortest digits that read back as the same number, never with an exponent. */
export function formatDecimal(value: number): string {
  // Most coordinates are whole millimetres, and whole numbers turn into text much more quickly.
  const thousandths = Math.round(Math.abs(value) * 1000);
  if (thousandths < 1e14 && thousandths / 1000 === Math.abs(value)) {
    const whole = Math.floor(thousandths / 1000);
    return (value < 0 ? '-' : '') + whole + FRACTIONS[thousandths - whole * 1000];
  }
  const text = String(value);
  const mark = text.indexOf('e');
  if (mark < 0) return text;
  const sign = value < 0 ? '-' : '';
  const digits = text.slice(sign.length, mark).replace('.', '');
  const exponent = Number(text.slice(mark + 1));
  return exponent < 0 ? `${sign}0.${'0'.repeat(-exponent - 1)}${digits}` : sign + digits.padEnd(exponent + 1, '0');
}

export function roundTo(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  const scaled = value * scale;
  // Near the last digits of a double, the product is too coarse: rounding a second time would move the value.
  return Math.abs(scaled) < 2 ** 50 ? Math.round(scaled) / scale + 0 : Number(value.toFixed(decimals));
}
