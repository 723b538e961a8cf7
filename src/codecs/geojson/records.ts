import type { Limits } from '../../model/codec.js';
import { GeodeltaError, placed, refused } from '../../model/problem.js';
import type { TextFile } from '../text/open.js';
import { Cutter, type Piece, type Raw } from './cutter.js';
import { JsonFault, type Members, type Node, parseJson } from './json.js';

/** The top-level objects and features of one file. It can be gone through more than once. */
export class Records {
  readonly file: string;
  private readonly text: TextFile;
  private readonly limits: Limits;

  constructor(file: string, text: TextFile, limits: Limits) {
    [this.file, this.text, this.limits] = [file, text, limits];
  }

  async *pieces(): AsyncIterable<readonly Piece[]> {
    const cutter = new Cutter(this.file, this.limits);
    for await (const chunk of this.text.chunks()) yield cutter.push(chunk);
    cutter.end();
  }

  parse(piece: Piece): Node {
    if (piece.type === 'item') return this.value(piece);
    const members: Members = new Map();
    for (const [raw, value] of piece.members) {
      const name = this.value(raw) as string;
      if (members.has(name))
        throw refused('json-malformed.repeated-name', { name }, { file: this.file, line: raw.line });
      members.set(name, this.value(value));
    }
    const type = members.get('type');
    if (piece.hasFeatures ? type === 'FeatureCollection' && !members.has('features') : type === 'Feature')
      return members;
    throw refused('not-geojson.object', {}, { file: this.file, line: piece.line });
  }

  private value({ raw, line }: Raw): Node {
    const text = this.text.charset.decode(raw);
    try {
      return parseJson(text, this.limits.depth);
    } catch (cause) {
      if (!(cause instanceof JsonFault)) throw cause;
      const breaks = text.slice(0, cause.offset).match(/\r\n?|\n/g)?.length ?? 0;
      throw new GeodeltaError('refused', [placed(cause.problem, { file: this.file, line: line + breaks })]);
    }
  }
}
