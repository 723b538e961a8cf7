import type { GenericSchema } from 'valibot';
import type { Codec } from '../model/codec.js';
import { sniffChanges } from './changes/sniff.js';
import { CSV_SETTINGS } from './csv/settings.js';
import { mayBeCsv, sniffCsv } from './csv/sniff.js';
import { dxfSettings } from './dxf/settings.js';
import { sniffDxf } from './dxf/sniff.js';
import { sniffGas } from './gas/sniff.js';
import { sniffGeoJson } from './geojson/sniff.js';
import { sniffGeoPackage } from './gpkg/sniff.js';
import { sniffGpx } from './gpx/sniff.js';
import { jvfSettings } from './jvf/settings.js';
import { sniffJvf } from './jvf/sniff.js';
import { sniffOkstra } from './okstra/sniff.js';
import { sniffPlGml } from './pl-gml/sniff.js';
import { SHAPEFILE_COMPANIONS, sniffShapefile } from './shp/sniff.js';
import { sniffSost } from './sost/sniff.js';
import { SWING_SETTINGS } from './swing/settings.js';
import { sniffSwing } from './swing/sniff.js';

export interface FormatEntry {
  readonly name: string;
  /** The first one is given to the files that we name. */
  readonly extensions: readonly string[];
  /** The files that belong to one of this format. `.dbf` replaces its extension, and `-wal` is added to its name. */
  readonly companions?: readonly string[];
  /** The ending of a companion that can be read without its main file, and then those that go with it. */
  readonly standIn?: readonly string[];
  /** In an archive with data of another format, a file of this one is taken for an attachment and passed over. */
  readonly attachment?: true;
  /** It holds the changes of the formats that have no change marks. */
  readonly carrier?: true;
  /** Desktop programs open it as a layer, so its partners get their findings in it. Others get the first such format. */
  readonly overlay?: true;
  /**
   * The schema of the section that an agreement may have under this format's name, built from `settings.ts`. Its output
   * is stored with the partner's terms, so it must be plain JSON. `Codec.configure` gets it.
   */
  readonly settings?: GenericSchema;
  /** Judges by the start of a file, given as text in which ASCII is right, and as the bytes themselves. */
  sniff(head: string, bytes: Buffer): boolean;
  /** For a format whose content may show nothing: whether a file can be in it, if its name or an agreement says so. */
  mayBe?(head: string): boolean;
  /** Loaded on demand, so that a command pays only for the formats that it meets. */
  load(): Promise<Codec>;
}

export const FORMATS: readonly FormatEntry[] = [
  { name: 'gas', extensions: ['.xml'], sniff: sniffGas, load: async () => (await import('./gas/codec.js')).gas },
  {
    name: 'changes',
    extensions: ['.jsonl', '.changes'],
    carrier: true,
    sniff: sniffChanges,
    load: async () => (await import('./changes/codec.js')).changes,
  },
  {
    name: 'swing',
    extensions: ['.swg', '.swd', '.swde', '.swing'],
    settings: SWING_SETTINGS,
    sniff: sniffSwing,
    load: async () => (await import('./swing/codec.js')).swing,
  },
  {
    name: 'geojson',
    overlay: true,
    extensions: ['.geojson', '.json', '.geojsonl', '.geojsons', '.geojsonseq', '.ndjson'],
    sniff: sniffGeoJson,
    load: async () => (await import('./geojson/codec.js')).geojson,
  },
  {
    name: 'okstra',
    extensions: ['.xml', '.gml'],
    // The word "okstra" may also be in the data of a Polish file.
    sniff: (head) => sniffOkstra(head) && !sniffPlGml(head),
    load: async () => (await import('./okstra/codec.js')).okstra,
  },
  {
    name: 'pl-gml',
    extensions: ['.gml', '.xml'],
    sniff: sniffPlGml,
    load: async () => (await import('./pl-gml/codec.js')).plGml,
  },
  {
    name: 'jvf',
    extensions: ['.jvf.xml', '.jvf', '.xml'],
    settings: jvfSettings,
    sniff: sniffJvf,
    load: async () => (await import('./jvf/codec.js')).jvf,
  },
  { name: 'sost', extensions: ['.xml'], sniff: sniffSost, load: async () => (await import('./sost/codec.js')).sost },
  {
    name: 'dxf',
    overlay: true,
    extensions: ['.dxf'],
    settings: dxfSettings,
    sniff: sniffDxf,
    load: async () => (await import('./dxf/codec.js')).dxf,
  },
  { name: 'gpx', extensions: ['.gpx'], sniff: sniffGpx, load: async () => (await import('./gpx/codec.js')).gpx },
  {
    name: 'gpkg',
    overlay: true,
    extensions: ['.gpkg'],
    companions: ['-wal', '-shm', '-journal'],
    sniff: sniffGeoPackage,
    load: async () => (await import('./gpkg/codec.js')).gpkg,
  },
  {
    name: 'shp',
    overlay: true,
    extensions: ['.shp'],
    companions: SHAPEFILE_COMPANIONS,
    standIn: ['.dbf', '.cpg'],
    attachment: true,
    sniff: sniffShapefile,
    load: async () => (await import('./shp/codec.js')).shapefile,
  },
  // Last, since its content is the least telling.
  {
    name: 'csv',
    extensions: ['.csv', '.tsv'],
    companions: ['.prj', '.csvt', '.qmd'],
    attachment: true,
    settings: CSV_SETTINGS,
    sniff: sniffCsv,
    mayBe: mayBeCsv,
    load: async () => (await import('./csv/codec.js')).csv,
  },
];
