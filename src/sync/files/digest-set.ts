import { hash } from 'node:crypto';

/** 64 bits of a hash of a record's raw text, as eight one-byte characters. */
export type Digest = string;

export const NO_DIGEST: Digest = '\0'.repeat(8);

export function digestOfRaw(raw: string): Digest {
  return hash('sha1', raw, 'binary').slice(0, 8);
}

const word = (text: string, at: number): number =>
  text.charCodeAt(at) |
  (text.charCodeAt(at + 1) << 8) |
  (text.charCodeAt(at + 2) << 16) |
  (text.charCodeAt(at + 3) << 24);

/** Beyond this many records, which take about 130 MB, every record is simply parsed. */
export const MOST_DIGESTS = 8_000_000;

/** Digests by their place in a file, at 13 to 17 bytes each. Each can be matched once. */
export class DigestSet {
  size = 0;
  private words = new Int32Array(2048);
  private matched = new Uint8Array(0);
  /** Open addressing. An entry is a place plus one. */
  private slots = new Int32Array(0);

  /** `digests` has one or more, end to end. */
  push(digests: string): void {
    for (let at = 0; at < digests.length; at += 8) {
      if (2 * this.size === this.words.length) {
        const larger = new Int32Array(2 * this.words.length);
        larger.set(this.words);
        this.words = larger;
      }
      this.words[2 * this.size] = word(digests, at);
      this.words[2 * this.size++ + 1] = word(digests, at + 4);
    }
  }

  /** Ends the adding. A place with no digest matches nothing. */
  seal(): void {
    const { words } = this;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(this.size * 1.3 + 2)));
    this.matched = new Uint8Array(this.size);
    const mask = this.slots.length - 1;
    for (let place = 0; place < this.size; place++) {
      if (words[2 * place] === 0 && words[2 * place + 1] === 0) continue;
      let slot = (words[2 * place] as number) & mask;
      // A file of equal records must not make one long chain, so only the first of them is entered.
      while (this.slots[slot] !== 0 && !this.isAt(slot, words[2 * place] as number, words[2 * place + 1] as number))
        slot = (slot + 1) & mask;
      if (this.slots[slot] === 0) this.slots[slot] = place + 1;
    }
  }

  private isAt(slot: number, first: number, second: number): boolean {
    const place = (this.slots[slot] as number) - 1;
    return this.words[2 * place] === first && this.words[2 * place + 1] === second;
  }

  /** True, once, for a digest that is in the set. */
  match(digest: Digest): boolean {
    const [first, second] = [word(digest, 0), word(digest, 4)];
    const mask = this.slots.length - 1;
    for (let slot = first & mask; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (!this.isAt(slot, first, second)) continue;
      const place = (this.slots[slot] as number) - 1;
      if (this.matched[place]) return false;
      this.matched[place] = 1;
      return true;
    }
    return false;
  }

  isMatched(place: number): boolean {
    return this.matched[place] === 1;
  }
}
