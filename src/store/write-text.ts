/** Up to this length, a loop beats a call into Node. */
export const SHORT = 48;

/**
 * Writes a short text as UTF-8, and returns the offset of its end. Returns -1 if a character's code is `control` or
 * lower, or takes more than two bytes.
 */
export function writeShortText(bytes: Uint8Array, start: number, text: string, control = 0): number {
  let at = start;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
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
  if (text.length > SHORT) return bytes.write(text, at);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return bytes.write(text, at);
    bytes[at + i] = code;
  }
  return text.length;
}
