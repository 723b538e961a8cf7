/** Up to this length, a loop beats a call into Node. */
const SHORT = 48;

/** Writes UTF-8 where there is room for it, and gives the number of bytes. */
export function writeText(bytes: Buffer, at: number, text: string): number {
  if (text.length > SHORT) return bytes.write(text, at);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return bytes.write(text, at);
    bytes[at + i] = code;
  }
  return text.length;
}
