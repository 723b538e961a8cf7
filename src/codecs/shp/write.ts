import type { Entries, WriteOptions } from '../../model/codec.js';
import { wktOf } from '../../model/crs-wkt.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { error, misuse, warning } from '../../model/problem.js';
import { namedLayers } from '../table/layer-files.js';
import type { Layer } from '../table/layers.js';
import { PROJECTION_ITEM } from '../text/projection-file.js';
import { MOST_BYTES, type ZipMember, zipOf } from '../text/zip.js';
import { heldText } from './project.js';
import { baseType, LINE, NO_SHAPE, POINT, POINTS, POLYGON, WITH_HEIGHTS } from './shapes.js';
import type { Sidecar } from './sidecar.js';
import { SIDECAR } from './sniff.js';
import { dbfChunks, fieldsFor } from './write-dbf.js';
import { ShapeFiles, shapeTypeOf } from './write-shapes.js';

const TYPE_NAMES = { [POINT]: 'points', [LINE]: 'lines', [POLYGON]: 'areas', [POINTS]: 'multipoints' };

/**
 * A layer has one type of shape. The first type of a kind gets the layer that is named as the kind, which also takes its
 * features without geometry. Each further type gets a layer of its own, such as `pipe_points`.
 */
class Sorter {
  private readonly files = new Map<string, ShapeFiles>();

  constructor(private readonly options: WriteOptions) {}

  filesOf({ kind, group }: Pick<Layer, 'kind' | 'group'>): ShapeFiles {
    const key = `${group}\0${kind}`;
    const files = this.files.get(key) ?? new ShapeFiles(this.options.scratch.table());
    this.files.set(key, files);
    return files;
  }

  /** Gives the group of the feature's layer. */
  readonly add = (feature: Feature): string => {
    const { kind, id } = feature;
    if (heldText(kind) !== kind || heldText(id) !== id)
      this.options.report(error('unwritable-key.shapefile', {}, { kind, id }));
    const type = shapeTypeOf(feature);
    const first = this.filesOf({ kind, group: '' }).type;
    const fitsFirst = type === first || type === NO_SHAPE || first === NO_SHAPE;
    const group = fitsFirst ? '' : `_${TYPE_NAMES[baseType(type)]}${type > WITH_HEIGHTS ? '_z' : ''}`;
    const files = this.filesOf({ kind, group });
    files.type ||= type;
    files.measure(feature);
    return group;
  };
}

/** The text of the `.prj`. Coordinates in other units than the system's get none, since it would mislead. */
function projectionFor({ crs, header, unitsPerMetre = 1, report }: WriteOptions): string | undefined {
  if (unitsPerMetre > 1) return undefined;
  const text = (crs && wktOf(crs, 'esri')) || lookup(header, PROJECTION_ITEM);
  if (crs && !text) report(warning('crs-unknown.no-prj', { crs }));
  return text;
}

/** A zip with one set of files for each layer. */
export async function* writeShapefiles(entries: Entries, options: WriteOptions): AsyncIterable<Buffer> {
  const { role, transaction, report } = options;
  const sorter = new Sorter(options);
  const layers = await namedLayers(entries, options, { groupOf: sorter.add }, ({ feature }, isExample) => {
    if (isExample) sorter.filesOf({ kind: feature.kind, group: '' }).type ||= shapeTypeOf(feature);
  });
  const cells = layers.reduce((sum, { count, columns }) => sum + count * columns.length, 0);
  const projection = projectionFor(options);

  const membersOf = (layer: (typeof layers)[number]): ZipMember[] => {
    const { stem } = layer;
    const files = sorter.filesOf(layer);
    if (files.size > MOST_BYTES) throw misuse('bad-output.zip-size', {});
    const fields = fieldsFor(layer, cells, report);
    const names = fields.flatMap(({ name }, i): [string, string][] => {
      const whole = layer.columns[i]?.name ?? name;
      return whole === name ? [] : [[name, whole]];
    });
    const siblings = layers.filter(({ kind }) => kind === layer.kind);
    const part: Sidecar['part'] = [siblings.indexOf(layer) + 1, siblings.length];
    const sidecar: Sidecar = { kind: layer.kind, role, transaction, part, names };
    const text = (ending: string, content: string): ZipMember => ({
      name: stem + ending,
      chunks: [Buffer.from(content)],
    });
    return [
      { name: `${stem}.shp`, chunks: files.shp(layer) },
      { name: `${stem}.shx`, chunks: files.shx(layer) },
      { name: `${stem}.dbf`, chunks: dbfChunks(layer, fields) },
      text('.cpg', 'UTF-8'),
      ...(projection ? [text('.prj', projection)] : []),
      ...(role || transaction || names.length > 0 ? [text(SIDECAR, `${JSON.stringify(sidecar)}\n`)] : []),
    ];
  };
  yield* zipOf(layers.flatMap(membersOf));
}
