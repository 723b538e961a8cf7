import type { Limits } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { detach } from '../text/charset.js';
import type { TextFile } from '../text/open.js';
import { TagList } from './tag-list.js';
import { Tags } from './tags.js';

const COMMENT = 999;
const CR = 0x0d;
const SPACE = 0x20;
const ZERO = 0x30;
/** V8 puts a longer text on pages of its own, which are slow to get and to free. */
const BATCH_BYTES = 96 * 1024;

const isChild = (type: string, parent: string): boolean =>
  (type === 'VERTEX' && parent === 'POLYLINE') || (type === 'ATTRIB' && parent === 'INSERT');

/** The code on a line. Undefined if the line is something else. */
function codeIn(bytes: Buffer, start: number, end: number): number | undefined {
  let at = start;
  let code = 0;
  while (at < end && bytes[at] === SPACE) at++;
  const first = at;
  for (; at < end; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit < 0 || digit > 9) break;
    code = code * 10 + digit;
  }
  if (at === end && at > first && at - first <= 4) return code;
  const line = bytes.toString('latin1', start, end);
  return /^\s*-?\d{1,4}\s*$/.test(line) ? Number(line) : undefined;
}

/**
 * Turns bytes into records. A record is finished once the next one starts, unless that is one of its children. Each
 * piece of the file is cut from the start of the first unfinished record, so a record's tags are all in one list.
 */
class Cutter {
  /** The EOF record has been reached. */
  ended = false;
  /** The number of the last whole line that has been cut. */
  line = 0;
  /** The bytes that must be cut again with the next piece, and how many lines come before them. */
  rest: Buffer = Buffer.alloc(0);
  private linesBeforeRest = 0;
  private restStart = 0;
  private readonly list: TagList;
  private text = '';
  private finished: Tags[] = [];
  /** The record whose tags are being read. */
  private open: { type: string; line: number; first: number } | undefined;
  /** The last record that is no child, once its own tags have ended. */
  private parent: Tags | undefined;
  private children: Tags[] = [];
  /** The type of the last record, as it was written and as it is read. The next is mostly the same. */
  private written = '';
  private type = '';

  /** @param lineEnd The byte that ends a line. */
  constructor(
    private readonly file: string,
    private readonly source: TextFile,
    private readonly lineEnd: number,
    private readonly limits: Limits,
  ) {
    this.list = new TagList(source.charset);
  }

  /** Takes `rest` with more bytes after it. */
  cut(bytes: Buffer): Tags[] {
    this.text = bytes.toString('latin1');
    this.list.reset(this.text);
    [this.line, this.restStart, this.finished, this.children] = [this.linesBeforeRest, 0, [], []];
    [this.open, this.parent] = [undefined, undefined];
    if (!this.ended) this.cutTags(bytes);
    if (this.ended) this.checkAfterEnd();
    this.checkSize(bytes.length);
    this.rest = bytes.subarray(this.restStart);
    return this.finished;
  }

  private cutTags(bytes: Buffer): void {
    const { lineEnd, list } = this;
    const { length } = bytes;
    let code: number | undefined;
    let tagStart = 0;
    for (let start = 0, at = 0; !this.ended; start = ++at) {
      let bits = 0;
      for (; at < length && bytes[at] !== lineEnd; at++) bits |= bytes[at] as number;
      if (at === length) return;
      let end = at;
      while (end > start && bytes[end - 1] === CR) end--;
      this.line++;
      if (code === undefined) {
        tagStart = start;
        code = codeIn(bytes, start, end);
        if (code === undefined) this.checkBlank(this.text.slice(start, end));
        continue;
      }
      if (code === 0) this.start(this.typeOf(this.text.slice(start, end)), tagStart, at + 1);
      else if (this.open) list.add(code, start, end, bits < 0x80);
      else if (code !== COMMENT) throw refused('bad-dxf.start', {}, { file: this.file, line: this.line });
      code = undefined;
    }
  }

  /** Takes a line that should have had a code. Blank lines are allowed before the first record. */
  private checkBlank(text: string): void {
    if (!this.open && text.trim() === '') return;
    const found = this.source.charset.decode(text.slice(0, 40));
    throw refused('bad-dxf.code', { found }, { file: this.file, line: this.line });
  }

  /** Takes the offset that the unfinished record has reached. */
  private checkSize(end: number): void {
    const limit = this.limits.recordBytes;
    if (end - this.restStart <= limit) return;
    const line = (this.parent ?? this.open)?.line ?? this.line;
    throw refused('record-too-large.dxf', { limit }, { file: this.file, line });
  }

  /** Two drawings in one file would otherwise be read as only the first. */
  private checkAfterEnd(): void {
    const lines = this.text.slice(this.restStart).split(String.fromCharCode(this.lineEnd));
    this.restStart = this.text.length - (lines.pop() as string).length;
    for (const text of lines) {
      this.linesBeforeRest = ++this.line;
      if (text.trim() === 'SECTION') throw refused('bad-dxf.after-end', {}, { file: this.file, line: this.line });
    }
  }

  private typeOf(written: string): string {
    if (written !== this.written) {
      this.written = written;
      // DOS programs end a file with Ctrl-Z.
      this.type = detach(written.trim().toUpperCase().replace(/\cZ$/, ''));
    }
    return this.type;
  }

  /** Takes the type of the next record, and the offsets of the tag that gives it. */
  private start(type: string, tagStart: number, tagEnd: number): void {
    const { open, list } = this;
    if (open) {
      const tags = new Tags(open.type, open.line, list, open.first, list.length - open.first);
      if (this.parent) this.children.push(tags);
      else this.parent = tags;
    }
    this.open = { type, line: this.line, first: list.length };
    if (this.parent && isChild(type, this.parent.type)) return;
    this.checkSize(tagStart);
    if (this.parent) this.finish(this.parent);
    this.ended = type === 'EOF';
    this.restStart = this.ended ? tagEnd : tagStart;
    this.linesBeforeRest = this.ended ? this.line : this.line - 2;
  }

  private finish(parent: Tags): void {
    if (this.children.length > 0) parent.children = this.children.splice(0);
    if (parent.type !== 'SEQEND') this.finished.push(parent);
    this.parent = undefined;
  }
}

/** The records of a drawing, in batches. Refuses a file that does not reach its EOF record. */
export async function* recordsOf(file: string, text: TextFile, lineEnd: string, limits: Limits): AsyncIterable<Tags[]> {
  const cutter = new Cutter(file, text, lineEnd.charCodeAt(0), limits);
  let waiting: Buffer[] = [];
  let waitingBytes = 0;
  for await (const chunk of text.chunks(true)) {
    for (let at = 0; at < chunk.length; at += BATCH_BYTES) {
      const piece = chunk.subarray(at, at + BATCH_BYTES);
      const { rest } = cutter;
      waitingBytes += piece.length;
      // A long record is cut again only when it has doubled, which keeps the time linear.
      if (waitingBytes < rest.length && rest.length + waitingBytes <= limits.recordBytes) {
        waiting.push(Buffer.from(piece));
        continue;
      }
      const bytes = Buffer.concat([rest, ...waiting, piece]);
      [waiting, waitingBytes] = [[], 0];
      yield cutter.cut(bytes);
    }
  }
  const bytes = Buffer.concat([cutter.rest, ...waiting]);
  const lastLine = bytes.toString('latin1', bytes.lastIndexOf(lineEnd) + 1);
  const last = cutter.cut(lastLine.trim() === '' ? bytes : Buffer.concat([bytes, Buffer.from(lineEnd)]));
  if (!cutter.ended) throw refused('truncated.dxf', {}, { file, line: Math.max(1, cutter.line) });
  yield last;
}
