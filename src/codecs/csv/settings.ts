import type * as v from 'valibot';
import { choice, flag, list, requiring, section, text } from '../settings.js';

export const DELIMITERS = { semicolon: ';', comma: ',', tab: '\t', pipe: '|', space: ' ' } as const;

/** A coordinate's column may have a minus before its name, as `-Y` for the positive westings of Czech surveyors. */
export const axisOf = (setting: string): { name: string; sign: number } =>
  setting.startsWith('-') ? { name: setting.slice(1), sign: -1 } : { name: setting, sign: 1 };

export const CSV_SETTINGS = requiring(
  section({
    kind: text,
    columns: list(text),
    id: text,
    geometry: text,
    east: text,
    north: text,
    height: text,
    delimiter: choice('semicolon', 'comma', 'tab', 'pipe', 'space'),
    decimal: choice('point', 'comma'),
    zip: flag,
  }),
  (settings) => {
    const { columns, east, north, height, geometry } = settings;
    if ((east === undefined) !== (north === undefined)) return 'must have both east and north, or neither';
    if (east !== undefined && geometry !== undefined) return 'must have either geometry, or east and north';
    if (height !== undefined && east === undefined) return { message: 'needs east and north', keys: ['height'] };
    const names = [east, north, height].flatMap((axis) => (axis ? axisOf(axis).name.toLowerCase() : []));
    if (new Set(names).size < names.length) return 'must have a different column for each of east, north and height';
    if (columns && new Set(columns).size < columns.length) return { message: 'has a name twice', keys: ['columns'] };
    for (const key of ['id', 'geometry', 'east', 'north', 'height'] as const) {
      const name = settings[key] && axisOf(settings[key]).name.toLowerCase();
      if (name && columns && !columns.some((column) => column.toLowerCase() === name))
        return { message: `must be one of the columns (${columns.join(', ')})`, keys: [key] };
    }
    return undefined;
  },
);

export type CsvSettings = v.InferOutput<typeof CSV_SETTINGS>;
