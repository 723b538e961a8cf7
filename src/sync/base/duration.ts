const UNITS: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
};

/** Milliseconds for a text such as `90s` or `30d`. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit] = /^(\d{1,6}(?:\.\d+)?) ?(ms|[smhdw])$/.exec(text.trim()) ?? [];
  return unit ? Math.round(Number(amount) * (UNITS[unit] as number)) : undefined;
}
