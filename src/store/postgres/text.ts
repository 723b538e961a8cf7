/** PostgreSQL's text has neither NUL nor half a surrogate pair. */
export function storable(text: string): string {
  return /[\0\ud800-\udfff]/.test(text) ? Buffer.from(text.replaceAll('\0', '\ufffd')).toString() : text;
}
