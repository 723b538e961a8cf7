import type { Abilities, Lose } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry, Shape } from '../../model/geometry.js';
import { assign } from '../../model/json.js';
import { isLettering, wordingOf } from '../../model/lettering.js';
import { eachVertex } from '../../model/vertices.js';
import { withWordings } from '../table/lettering.js';
import { type Extras, partsOf } from '../table/project-shapes.js';
import { geometryOf } from '../table/simple.js';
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

function projectGeometry(shapes: Geometry, lose: Lose, extras: Extras): Geometry {
  let placed = true;
  eachVertex(shapes, (vertex) => {
    if (vertex.unplaced) placed = false;
  });
  if (!placed) {
    lose('unplaced-geometries');
    return [];
  }
  const shown = shapes.every(isLettering) ? shapes : shapes.filter((shape) => !isLettering(shape));
  if (shown.length < shapes.length) lose('annotations');
  const parts = shown.map((shape) => partsOf(shape, lose, extras));
  const simple = geometryOf(parts.flat(), () => lose('some-heights'));
  if (!shown.some(isLettering)) return simple;
  const wordings = shown.flatMap((shape, i) => parts[i]?.map(() => wordingOf(shape)) ?? []);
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
  return {
    kind,
    id,
    properties: propertiesWithLinks(feature, lose),
    geometries: shapes.length > 0 ? [[UNNAMED_GEOMETRY, shapes]] : [],
    ...(notes && { notes }),
  };
}

export function restoreRow(edit: FieldEdit, stored: Feature): FieldEdit[] {
  if (edit.part !== 'geometries') return restoreLinks(edit, stored);
  return [{ ...edit, name: mainGeometry(stored)?.[0] ?? edit.name }];
}
