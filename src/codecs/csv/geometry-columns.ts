/** A row has its geometry as well-known text in one column, or as a point in two or three. */
import type { Geometry } from '../../model/geometry.js';
import { parseDecimal } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import { fault } from '../table/fault.js';
import { checkedPosition, shapesOfFigure } from '../table/read-figure.js';
import type { Drop } from '../table/simple.js';
import { isOurs, type TextRow } from '../table/text-table.js';
import { parseWkt } from '../table/wkt.js';
import { axisOf, type CsvSettings } from './settings.js';
import { COORDINATE_NAMES } from './sniff.js';

export const WKT = 'WKT';
export const HEIGHT = 'Z';
/** QGIS calls the column `wkt_geom` on the clipboard. */
const WKT_NAMES = [WKT, 'wkt_geom'];
const STARTS_AS_WKT = /^\s*(?:multi)?(?:point|linestring|polygon)\s*z?m?\s*\(/i;
/** The most characters that Excel keeps in a cell, and how many fewer it has been seen to keep of a CSV's. */
const [EXCEL_CELL, EXCEL_SLACK] = [32_767, 20];

export interface GeometryColumns {
  readonly places: readonly number[];
  /** Throws a `RecordFault`. */
  read(cells: readonly string[], drop: Drop): Geometry;
  /** Whether a row has anything that could be a coordinate. A title has not. */
  isIn(cells: readonly string[]): boolean;
}

/** The names that no property's column may have, because a reader would take it for geometry. */
export function geometryNames({ geometry, east, north, height }: CsvSettings): string[] {
  const agreed = [geometry, east, north, east && (height ?? HEIGHT)].flatMap((name) => (name ? axisOf(name).name : []));
  return [...WKT_NAMES, ...COORDINATE_NAMES.flat(), ...agreed];
}

function wktColumn(place: number): GeometryColumns {
  return {
    places: [place],
    isIn: (cells) => cells[place]?.includes('(') === true,
    read(cells, drop) {
      const text = cells[place] ?? '';
      if (Math.abs(text.length - EXCEL_CELL) <= EXCEL_SLACK && !text.endsWith(')'))
        throw fault('spreadsheet-damage.cut', {});
      return shapesOfFigure(parseWkt(text, drop), drop);
    },
  };
}

interface Axis {
  readonly name: string;
  readonly place: number;
  readonly sign: number;
}

/** With a decimal point or comma, and with spaces or the other sign between thousands. */
function numberIn(cell: string): number | undefined {
  const digits = cell.replace(/(?<=\d)\s(?=\d{3})/g, '').replace('−', '-');
  const grouping = /[.,](?=.*[.,])/.exec(digits)?.[0];
  const isGrouped = /^\s*-?\d{1,3}(?:\.\d{3})+,\d+\s*$|^\s*-?\d{1,3}(?:,\d{3})+\.\d+\s*$/.test(digits);
  return parseDecimal((grouping && isGrouped ? digits.replaceAll(grouping, '') : digits).replace(',', '.'));
}

function pointColumns(axes: readonly Axis[]): GeometryColumns {
  return {
    places: axes.map(({ place }) => place),
    isIn: (cells) => axes.slice(0, 2).some(({ place }) => numberIn(cells[place] ?? '') !== undefined),
    read(cells) {
      if (axes.every(({ place }) => !cells[place]?.trim())) return [];
      const [x, y, z] = axes.map(({ name, place, sign }, i) => {
        const found = cells[place]?.trim() ?? '';
        const number = numberIn(found);
        if (number === undefined && (i < 2 || found !== ''))
          throw fault('bad-number.coordinate', { column: name, found: found.slice(0, 60) });
        return number === undefined ? undefined : sign * number;
      });
      return [{ type: 'point', at: checkedPosition(x as number, y as number, z) }];
    },
  };
}

/** Undefined for a file that says nothing about geometry. */
export function geometryColumnsOf(
  file: string,
  columns: readonly string[],
  sample: readonly TextRow[],
  settings: CsvSettings,
): GeometryColumns | undefined {
  const placeOf = (name: string): number => columns.findIndex((column) => column.toLowerCase() === name.toLowerCase());
  const axis = (setting: string): Axis => {
    const { name, sign } = axisOf(setting);
    return { name: columns[placeOf(name)] ?? name, place: placeOf(name), sign };
  };
  const { geometry, east, north, height = HEIGHT } = settings;
  const named = [...(geometry ? [geometry] : []), ...WKT_NAMES].map(placeOf).find((place) => place >= 0);
  const agreed = east && north ? [axis(east), axis(north)] : [];
  const [lacking, other] = agreed.filter(({ place }) => place < 0);
  if (named !== undefined && (lacking || agreed.length === 0)) return wktColumn(named);
  if (lacking && !other) throw refused('missing-column', { column: lacking.name }, { file });

  const shown = isOurs(columns)
    ? -1
    : columns.findIndex((_, i) => sample.some(({ cells }) => STARTS_AS_WKT.test(cells[i] ?? '')));
  if (shown >= 0 && agreed.length === 0) return wktColumn(shown);
  const pairs = agreed.length > 0 ? [agreed] : COORDINATE_NAMES.map((names) => names.map(axis));
  const pair = pairs.find((axes) => axes.every(({ place }) => place >= 0));
  if (pair) return pointColumns([...pair, axis(height)].filter(({ place }) => place >= 0));
  // A file without IDs cannot be an edit of some columns, so it needs the geometry that was agreed.
  const wanted = geometry ?? lacking?.name;
  if (wanted === undefined || isOurs(columns) || (settings.id && placeOf(settings.id) >= 0)) return undefined;
  throw refused('missing-column', { column: wanted }, { file });
}
