/** A file repeats a few hundred names in every record. So each is read once, and recognised after that. */

/** A file with ever new names must not fill the memory. */
const MOST_NAMES = 10_000;
const LONGEST_NAME = 200;

const IN_NAME = Uint8Array.from({ length: 256 }, (_, code) => Number(/[\w:.-]/.test(String.fromCharCode(code))));

/**
 * V8 keeps one copy of each property key, with its hash, and compares two of them by address. Unlike a slice, that copy
 * does not keep a whole chunk of the file alive.
 */
export const interned = (text: string): string => Object.keys({ [text]: 0 })[0] as string;

/** Caches a pure function of a name. */
export function cachedByName<T extends NonNullable<unknown>>(compute: (name: string) => T): (name: string) => T {
  const results = new Map<string, T>();
  return (name) => {
    let result = results.get(name);
    if (result !== undefined) return result;
    if (name.length > LONGEST_NAME) return compute(name);
    if (results.size >= MOST_NAMES) results.clear();
    const key = interned(name);
    result = compute(key);
    results.set(key, result);
    return result;
  };
}

/** `pattern.test`, for a name. */
export const nameTest = (pattern: RegExp): ((name: string) => boolean) => cachedByName((name) => pattern.test(name));

/** Raw text, and the same as bytes. A byte that is in no name follows them, and `words` can be read at that byte too. */
export interface RawText {
  readonly text: string;
  readonly bytes: Uint8Array;
  readonly words: DataView;
}

/** The ASCII name of an element or an attribute. */
export class Name {
  /** In lower case, where the dialect is lenient. */
  readonly text: string;
  readonly length: number;
  /** The element that followed this one last time, and so probably does again. */
  next: Name | undefined = undefined;
  /** The attributes that this element had last time. They are distinct. */
  attributes: readonly Name[] = [];
  /** How many children this element had last time. */
  children = 0;
  /** The bytes, four at a time. `#mask` covers those of the last word that belong to the name. */
  readonly #words: number[] = [];
  readonly #mask: number;

  constructor(written: string, lenient: boolean) {
    this.text = interned(lenient ? written.toLowerCase() : written);
    this.length = written.length;
    const bytes = Buffer.from(`${written}\0\0\0\0`, 'latin1');
    for (let at = 0; at <= written.length; at += 4) this.#words.push(bytes.readInt32LE(at));
    this.#mask = (1 << (8 * (written.length % 4))) - 1;
  }

  /** Whether this name, and not a longer one, stands at the offset. */
  isAt({ bytes, words }: RawText, start: number): boolean {
    const own = this.#words;
    const last = own.length - 1;
    for (let i = 0; i < last; i++) if (words.getInt32(start + 4 * i, true) !== own[i]) return false;
    if ((words.getInt32(start + 4 * last, true) & this.#mask) !== own[last]) return false;
    return IN_NAME[bytes[start + this.length] as number] === 0;
  }
}

export class NameTable {
  readonly #names = new Map<string, Name>();
  readonly #lenient: boolean;

  constructor(lenient: boolean) {
    this.#lenient = lenient;
  }

  /** The name at an offset, up to the first byte that no ASCII name has. `expected` is tried first. */
  at(raw: RawText, start: number, expected: Name | undefined): Name {
    return expected?.isAt(raw, start) ? expected : this.#find(raw, start);
  }

  #find({ text, bytes }: RawText, start: number): Name {
    let end = start;
    while (IN_NAME[bytes[end] as number] === 1) end++;
    const written = text.slice(start, end);
    let name = this.#names.get(written);
    if (name) return name;
    if (this.#names.size >= MOST_NAMES || written.length > LONGEST_NAME) this.#forget();
    name = new Name(written, this.#lenient);
    this.#names.set(interned(written), name);
    return name;
  }

  #forget(): void {
    // A name that is still in use would otherwise keep the whole chain of its successors alive.
    for (const name of this.#names.values()) name.next = undefined;
    this.#names.clear();
  }
}
