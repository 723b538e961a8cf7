export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** Name and value pairs, in file order. Names are users' text, so they never become object keys. */
export type Named<T> = readonly (readonly [name: string, value: T])[];

export function lookup<T>(pairs: Named<T> | undefined, name: string): T | undefined {
  if (pairs) for (const pair of pairs) if (pair[0] === name) return pair[1];
  return undefined;
}

/** Replaces a value in place, appends a new name, or removes the name when the value is undefined. */
export function assign<T>(pairs: Named<T> | undefined, name: string, value: T | undefined): Named<T> {
  const old = pairs ?? [];
  if (value === undefined) return old.filter((pair) => pair[0] !== name);
  if (lookup(old, name) === undefined) return [...old, [name, value]];
  return old.map((pair) => (pair[0] === name ? [name, value] : pair));
}
