import type { Limits } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { detach } from '../text/charset.js';
import type { TextFile } from '../text/open.js';
import { Tags } from './tags.js';

const COMMENT = 999;

const PARENTS = new Map([
  ['VERTEX', 'POLYLINE'],
  ['ATTRIB', 'INSERT'],
]);

/** Turns lines into records. A record is finished once the next one starts, unless that is one of its children. */
class Cutter {
  finished: Tags[] = [];
  ended = false;
  line = 0;
  private code: number | undefined;
  private parent: Tags | undefined;
  private current: Tags | undefined;
  private bytes = 0;

  constructor(
    private readonly file: string,
    private readonly text: TextFile,
    private readonly limits: Limits,
  ) {}

  checkSize(more: number): void {
    const limit = this.limits.recordBytes;
    if (this.bytes + more <= limit) return;
    throw refused('record-too-large.dxf', { limit }, { file: this.file, line: this.parent?.line ?? this.line });
  }

  take(text: string): void {
    const { code, file } = this;
    const line = ++this.line;
    this.bytes += text.length + 1;
    this.checkSize(0);
    if (this.ended) {
      // Two drawings in one file would otherwise be read as only the first.
      if (text.trim() === 'SECTION') throw refused('bad-dxf.after-end', {}, { file, line });
    } else if (code === undefined) {
      if (/^\s*-?\d{1,4}\s*$/.test(text)) this.code = Number(text);
      else if (this.current || text.trim() !== '') {
        throw refused('bad-dxf.code', { found: this.text.charset.decode(text.slice(0, 40)) }, { file, line });
      }
    } else {
      this.code = undefined;
      if (code === 0) this.start(detach(text.trim().toUpperCase()));
      else if (!this.current && code !== COMMENT) throw refused('bad-dxf.start', {}, { file, line });
      else {
        this.current?.codes.push(code);
        this.current?.values.push(text);
      }
    }
  }

  private start(written: string): void {
    // DOS programs end a file with Ctrl-Z.
    const type = written.replace(/\cZ$/, '');
    this.current = new Tags(type, this.line, this.text.charset);
    if (this.parent && PARENTS.get(type) === this.parent.type) {
      this.parent.children.push(this.current);
      return;
    }
    if (this.parent && this.parent.type !== 'SEQEND') this.finished.push(this.parent);
    this.parent = this.current;
    this.bytes = 0;
    this.ended = type === 'EOF';
  }
}

/** The records of a drawing, in batches. Refuses a file that does not reach its EOF record. */
export async function* recordsOf(file: string, text: TextFile, lineEnd: string, limits: Limits): AsyncIterable<Tags[]> {
  const cutter = new Cutter(file, text, limits);
  let rest = '';
  for await (const chunk of text.chunks(true)) {
    const lines = chunk.toString('latin1').split(lineEnd);
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    for (const line of lines) {
      let end = line.length;
      while (line[end - 1] === '\r') end--;
      cutter.take(line.slice(0, end));
    }
    cutter.checkSize(rest.length);
    if (cutter.finished.length > 0) yield cutter.finished.splice(0);
  }
  if (rest.trim() !== '') cutter.take(rest);
  if (!cutter.ended) throw refused('truncated.dxf', {}, { file, line: Math.max(1, cutter.line) });
  yield cutter.finished;
}
