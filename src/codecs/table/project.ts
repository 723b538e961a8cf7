import type { Abilities, Lose } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry, Shape, Vertex } from '../../model/geometry.js';
import { assign } from '../../model/json.js';
import { isLettering, wordingOf } from '../../model/lettering.js';
import { withWordings } from '../table/lettering.js';
import { type Extras, partsOf } from '../table/project-shapes.js';
import { geometryOf, type Part, someVertex } from '../table/simple.js';
import { propertiesWithLinks, restoreLinks } from '../text/link-properties.js';
import { NOTES } from './names.js';

/** What every format of rows and columns can express. */
export const TABLE_ABILITIES: Abilities = {
  marks: true,
  stickyMarks: true,
  stamps: 'column',
  blankIsAbsent: true,
  partialRecords: false,
  oldStates: false,
  references: false,
};

const RANK: Record<Shape['type'], number> = { area: 6, line: 5, circle: 5, point: 4, mesh: 3, dimension: 2, text: 1 };

const rankOf = (shapes: Geometry): number => shapes.reduce((best, { type }) => Math.max(best, RANK[type]), 0);

/** The one geometry that is shown. A tie goes by name, because the order of geometries is no change. */
function mainGeometry({ geometries }: Feature): readonly [name: string, shapes: Geometry] | undefined {
  if (geometries.length < 2) return geometries[0];
  return geometries.toSorted((a, b) => rankOf(b[1]) - rankOf(a[1]) || (a[0] < b[0] ? -1 : 1))[0];
}

const isUnplaced = ({ unplaced }: Vertex): unknown => unplaced;

function projectGeometry(shapes: Geometry, lose: Lose, extras: Extras): Geometry {
  if (someVertex(shapes, isUnplaced)) {
    lose('unplaced-geometries');
    return [];
  }
  const isLettered = shapes.length > 0 && shapes.every(isLettering);
  const shown = isLettered || !shapes.some(isLettering) ? shapes : shapes.filter((shape) => !isLettering(shape));
  if (shown.length < shapes.length) lose('annotations');
  const parts: Part[] = [];
  const wordings: string[] = [];
  for (const shape of shown) {
    for (const part of partsOf(shape, lose, extras)) {
      parts.push(part);
      if (isLettered) wordings.push(wordingOf(shape));
    }
  }
  const simple = geometryOf(parts, () => lose('some-heights'));
  if (!isLettered) return simple;
  // A mixture of parts with and without a wording would be read as annotations beside other shapes.
  return (wordings.every(Boolean) && withWordings(simple, wordings)) || simple;
}

/** The feature as one row: one simple geometry, and its links as properties. */
export function projectRow(feature: Feature, lose: Lose, extras: Extras = {}): Feature {
  const { kind, id } = feature;
  let { notes } = feature;
  const main = mainGeometry(feature);
  if (feature.geometries.some((pair) => pair !== main && pair[1].length > 0)) lose('several-geometries');
  if (feature.details?.length) lose('details');
  const loseAndNote: Lose = (what) => {
    if (what === 'curves') notes = assign(notes, NOTES.flattened, true);
    lose(what);
  };
  const shapes = projectGeometry(main?.[1] ?? [], loseAndNote, extras);
  const properties = propertiesWithLinks(feature, lose);
  const geometries: Feature['geometries'] = shapes.length > 0 ? [[UNNAMED_GEOMETRY, shapes]] : [];
  return notes ? { kind, id, properties, geometries, notes } : { kind, id, properties, geometries };
}

export function restoreRow(edit: FieldEdit, stored: Feature): FieldEdit[] {
  if (edit.part !== 'geometries') return restoreLinks(edit, stored);
  return [{ ...edit, name: mainGeometry(stored)?.[0] ?? edit.name }];
}
