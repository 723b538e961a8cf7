const TOKEN = /yyyy|dd|hh|mm|ss/g;

/** The parts of a spelling such as `dd.mm.yyyy hh:mm`, in order. `mm` after `hh` is the minute. */
export function partsOf(spelling: string): string[] {
  return [...spelling.matchAll(TOKEN)].map(([token], i, all) =>
    token === 'mm' && all[i - 1]?.[0] === 'hh' ? 'minute' : token,
  );
}

/** Respells a date. Text that is not spelled as expected stays as it is. */
export function respeller(from: string, to: string): (text: string) => string {
  const literal = from.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  const pattern = new RegExp(`^${literal.replace(TOKEN, (token) => `(\\d{${token.length}})`)}$`);
  const [read, written] = [partsOf(from), partsOf(to)];
  return (text) => {
    const match = pattern.exec(text);
    let next = 0;
    return match ? to.replace(TOKEN, () => match[read.indexOf(written[next++] as string) + 1] ?? '') : text;
  };
}
