import { jsonText, type Node, Numeral } from '../table/json.js';
import { ByteWriter } from '../text/byte-writer.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Writes the same as `jsonText`, in UTF-8. */
export class JsonWriter extends ByteWriter {
  string(text: string): this {
    const bytes = this.reserve(2 * text.length + 2);
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x20 || code === QUOTE || code === BACKSLASH || code >= 0x800) return this.utf8(JSON.stringify(text));
      if (code < 0x80) bytes[at++] = code;
      else {
        bytes[at++] = 0xc0 | (code >> 6);
        bytes[at++] = 0x80 | (code & 0x3f);
      }
    }
    bytes[at++] = QUOTE;
    this.length = at;
    return this;
  }

  node(node: Node): this {
    if (typeof node === 'string') return this.string(node);
    return node instanceof Numeral ? this.markup(node.text) : this.utf8(jsonText(node));
  }
}
