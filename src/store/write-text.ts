/** Up to this length, a loop beats a call into Node. */
export const SHORT = 48;

/**
 * Five times as quick as `text.charCodeAt` in a loop that meets texts from many sources. V8 has a dozen representations
 * of strings, and once it has seen more than four, it looks up the method anew for each character.
 */
export function codeAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index);
}

/**
 * Writes a short text as UTF-8, and returns the offset of its end. Returns -1 if a character's code is `control` or
 * lower, or takes more than two bytes.
 */
export function writeShortText(bytes: Uint8Array, start: number, text: string, control = 0): number {
  const { length } = text;
  let at = start;
  for (let i = 0; i < length; i++) {
    const code = codeAt(text, i);
    if (code < 0x80 && code > control) bytes[at++] = code;
    else if (code >= 0x800 || code <= control) return -1;
    else {
      bytes[at++] = 0xc0 | (code >> 6);
      bytes[at++] = 0x80 | (code & 0x3f);
    }
  }
  return at;
}

/** Writes a text as UTF-8, and returns the number of bytes. The caller makes sure that there is room. */
export function writeText(bytes: Buffer, at: number, text: string): number {
  const { length } = text;
  if (length > SHORT) return bytes.write(text, at);
  for (let i = 0; i < length; i++) {
    const code = codeAt(text, i);
    if (code > 0x7f) return bytes.write(text, at);
    bytes[at + i] = code;
  }
  return length;
}
