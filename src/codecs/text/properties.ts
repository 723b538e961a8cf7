import type { Value } from '../../model/feature.js';

/** Up to so many names, searching the list is quicker than making a map. */
const FEW = 16;

/** Collects the properties of a record in a format where a repeated name makes a list. */
export class Properties {
  readonly pairs: [name: string, value: Value][] = [];
  private byName: Map<string, [string, Value]> | undefined;

  add(name: string, value: string): void {
    const pair = this.find(name);
    if (!pair) {
      const added: [string, Value] = [name, value];
      this.pairs.push(added);
      this.byName?.set(name, added);
    } else if (typeof pair[1] === 'string') pair[1] = [pair[1], value];
    else (pair[1] as string[]).push(value);
  }

  private find(name: string): [string, Value] | undefined {
    if (this.pairs.length > FEW) this.byName ??= new Map(this.pairs.map((pair) => [pair[0], pair]));
    if (this.byName) return this.byName.get(name);
    for (const pair of this.pairs) if (pair[0] === name) return pair;
    return undefined;
  }
}
