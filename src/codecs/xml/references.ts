import { isXmlCharacter } from './values.js';

/** A numeric reference, and another if one follows at once. */
export const NUMERIC = /^&#(x[\da-fA-F]{1,8}|\d{1,8});(?:&#(x[\da-fA-F]{1,8}|\d{1,8});)?/;
const NAMED = /^&(?:amp|lt|gt|quot|apos);/;
/** Enough for any sound reference. */
const REACH = 12;

export const codeOf = (digits = '0'): number => Number(digits.startsWith('x') ? `0${digits}` : digits);

/**
 * Looks at each ampersand of a file, so that a sound file need not be searched again while it is cut. It knows nothing
 * of comments and CDATA sections, so it may suspect a file that needs no repair.
 */
export class SuspectReferences {
  private hasFault = false;
  /** A reference that the end of the last chunk may have cut. */
  private rest = '';

  add(chunk: Buffer): void {
    if (this.hasFault) return;
    const bytes = this.rest === '' ? chunk : Buffer.concat([Buffer.from(this.rest, 'latin1'), chunk]);
    this.rest = '';
    for (let at = bytes.indexOf(0x26); at >= 0; at = bytes.indexOf(0x26, at + 1)) {
      const text = bytes.toString('latin1', at, at + REACH);
      if (text.length < REACH) this.rest = text;
      else this.hasFault = !NAMED.test(text) && !isXmlCharacter(codeOf(NUMERIC.exec(text)?.[1]));
      if (this.hasFault || this.rest !== '') return;
    }
  }

  /** Ask it after the last chunk. */
  get found(): boolean {
    return this.hasFault || this.rest !== '';
  }
}
