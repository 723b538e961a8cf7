/** What a GeoPackage of ours has beyond the standard and the columns of every table. */
import * as v from 'valibot';
import type { Header } from '../../model/codec.js';
import { COLUMN_TYPES } from '../table/types.js';

/** The `md_standard_uri` of our row in `gpkg_metadata`. */
export const METADATA_URI = 'urn:geodelta:file:1';

const metadata = v.object({
  role: v.optional(v.picklist(['writable', 'context'])),
  transaction: v.optional(v.string()),
  /** The columns that hold IDs of other features: the kind, the property, and the kind that it links to. */
  links: v.optional(v.array(v.tuple([v.string(), v.string(), v.string()]))),
});
export type Metadata = v.InferOutput<typeof metadata>;

const definition = v.object({
  /** The type of its geometry column, as GeoPackage names it. */
  geometry: v.optional(v.string()),
  columns: v.array(v.tuple([v.string(), v.picklist(COLUMN_TYPES)])),
});
/** One item of the header. It lets `diff` report new columns and tables, and `patch` keep those that are empty. */
export type TableDefinition = v.InferOutput<typeof definition>;

function parsed<T>(schema: v.GenericSchema<unknown, T>, json: string): T | undefined {
  try {
    return v.parse(schema, JSON.parse(json));
  } catch (cause) {
    if (cause instanceof SyntaxError || cause instanceof v.ValiError) return undefined;
    throw cause;
  }
}

export const parseMetadata = (json: string): Metadata | undefined => parsed(metadata, json);

const ITEM = 'table ';

export const headerItem = (kind: string, table: TableDefinition): Header[number] => [
  ITEM + kind,
  JSON.stringify(table),
];

/** By kind. */
export function definitionsIn(header: Header): Map<string, TableDefinition> {
  return new Map(
    header.flatMap(([name, json]) => {
      const table = name.startsWith(ITEM) ? parsed(definition, json) : undefined;
      return table ? [[name.slice(ITEM.length), table]] : [];
    }),
  );
}
