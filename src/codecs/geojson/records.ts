import type { ReadOptions } from '../../model/codec.js';
import { GeodeltaError, placed, refused, warning } from '../../model/problem.js';
import {
  type Extract,
  JsonFault,
  type Members,
  type Node,
  parseJson,
  type Role,
  roleOfMember,
  type Slip,
} from '../table/json.js';
import type { TextFile } from '../text/open.js';
import { type Batch, type CutOptions, Cutter, type Piece, type Raw } from './cutter.js';
import { GEOMETRY_TYPES } from './sniff.js';
import { cachingExtract } from './string-cache.js';

/** V8 puts a longer text on pages of its own, which are slow to get and to free. */
const BATCH_BYTES = 96 * 1024;
const IS_GEOMETRY = new RegExp(`^(?:${GEOMETRY_TYPES})$`);

/** The top-level objects and features of one file. It can be gone through more than once. */
export class Records {
  /** How many slips have been forgiven so far, in all passes. */
  slips = 0;
  private readonly forgiven = new Set<Slip>();
  private readonly extract: Extract;

  constructor(
    readonly file: string,
    private readonly text: TextFile,
    private readonly options: Pick<ReadOptions, 'limits' | 'report'>,
  ) {
    this.extract = cachingExtract(text.charset);
  }

  async *batches({
    filter,
    hasLinedItems = false,
  }: Pick<CutOptions, 'filter' | 'hasLinedItems'> = {}): AsyncIterable<Batch> {
    const onTrailingComma = (line: number): void => this.forgive('comma', () => line);
    const cutter = new Cutter({ file: this.file, limits: this.options.limits, onTrailingComma, filter, hasLinedItems });
    for await (const chunk of this.text.chunks(true)) {
      for (let at = 0; at < chunk.length; at += BATCH_BYTES) yield cutter.push(chunk.subarray(at, at + BATCH_BYTES));
    }
    cutter.end();
  }

  /** A record without its lists of positions. */
  outline(piece: Piece): Node {
    return this.parse(piece, true);
  }

  /** A geometry that stands alone comes as a feature. */
  parse(piece: Piece, outline = false): Node {
    if (piece.type === 'item') return this.value(piece, 'feature', outline);
    const members: Members = new Map();
    const isGeometry = piece.members.some(
      ([name, value]) => name.raw === '"type"' && IS_GEOMETRY.test(value.raw.slice(1, -1)),
    );
    const role = piece.hasFeatures ? undefined : isGeometry ? 'geometry' : 'feature';
    for (const [raw, value] of piece.members) {
      const name = this.value(raw) as string;
      if (members.has(name))
        throw refused('json-malformed.repeated-name', { name }, { file: this.file, line: raw.line });
      members.set(name, this.value(value, roleOfMember(name, role), outline));
    }
    if (role === 'geometry') {
      return new Map<string, Node>([
        ['type', 'Feature'],
        ['crs', members.get('crs') ?? null],
        ['properties', members.get('properties') ?? null],
        ['geometry', members],
      ]);
    }
    const type = members.get('type');
    if (piece.hasFeatures ? type === 'FeatureCollection' && !members.has('features') : type === 'Feature')
      return members;
    throw refused('not-geojson.object', {}, { file: this.file, line: piece.line });
  }

  /** Warns of the first slip of each sort. */
  private forgive(slip: Slip, line: () => number): void {
    this.slips++;
    if (this.forgiven.has(slip)) return;
    this.forgiven.add(slip);
    this.options.report(warning(`json-forgiven.${slip}`, {}, { file: this.file, line: line() }));
  }

  private value({ raw, line }: Raw, role?: Role, outline = false): Node {
    const lineAt = (offset: number): number => line + (raw.slice(0, offset).match(/\r\n?|\n/g)?.length ?? 0);
    const forgive = (slip: Slip, offset: number): void => this.forgive(slip, () => lineAt(offset));
    try {
      return parseJson(raw, { depth: this.options.limits.depth, role, outline, forgive, extract: this.extract });
    } catch (cause) {
      if (!(cause instanceof JsonFault)) throw cause;
      throw new GeodeltaError('refused', [placed(cause.problem, { file: this.file, line: lineAt(cause.offset) })]);
    }
  }
}
