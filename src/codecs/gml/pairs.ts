/** Up to this many names, comparing them in turn is quicker than making a `Map`. */
const FEW = 24;

/** Gathers the fields of one feature by name, in the order in which they first came. */
export class Pairs<T> {
  readonly list: [name: string, value: T][] = [];
  #byName: Map<string, [string, T]> | undefined;

  find(name: string): [name: string, value: T] | undefined {
    if (this.#byName) return this.#byName.get(name);
    const { list } = this;
    for (let i = 0; i < list.length; i++) if ((list[i] as [string, T])[0] === name) return list[i];
    return undefined;
  }

  set(name: string, value: T): void {
    const pair = this.find(name);
    if (pair) pair[1] = value;
    else this.add(name, value);
  }

  /** The name must be new. */
  add(name: string, value: T): void {
    const pair: [string, T] = [name, value];
    if (this.list.push(pair) === FEW) this.#byName = new Map(this.list.map((one) => [one[0], one]));
    else this.#byName?.set(name, pair);
  }
}

/** Adds a value to a property, which becomes a list with its second. */
export function addValue(properties: Pairs<string | string[]>, name: string, value: string): void {
  const pair = properties.find(name);
  if (!pair) properties.add(name, value);
  else if (typeof pair[1] === 'string') pair[1] = [pair[1], value];
  else pair[1].push(value);
}

export function addItem<T>(lists: Pairs<T[]>, name: string, item: T): void {
  const pair = lists.find(name);
  if (pair) pair[1].push(item);
  else lists.add(name, [item]);
}
