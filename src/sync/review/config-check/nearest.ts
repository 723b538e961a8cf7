export interface Nearest {
  readonly name: string;
  readonly distance: number;
}

/** The Levenshtein distance. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, k) => k);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let k = 0; k < b.length; k++) {
      const [diagonal = 0, above = 0, left = 0] = [row[k], row[k + 1], next[k]];
      next.push(Math.min(diagonal + (a[i] === b[k] ? 0 : 1), above + 1, left + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}

/** The best so far or the candidate, whichever is more like the wanted name. Case is ignored. */
export function nearer(wanted: string, best: Nearest | undefined, name: string): Nearest {
  const distance = editDistance(wanted.toLowerCase(), name.toLowerCase());
  return best && best.distance <= distance ? best : { name, distance };
}
