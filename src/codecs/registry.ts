import type { Codec } from '../model/codec.js';
import { sniffGas } from './gas/sniff.js';
import { sniffGeoJson } from './geojson/sniff.js';
import { sniffSwing } from './swing/sniff.js';

export interface Format {
  readonly name: string;
  /** The first one is given to the files that we name. */
  readonly extensions: readonly string[];
  /** Judges by the first characters of a file. */
  sniff(head: string): boolean;
  /** Loaded on demand, so that a command pays only for the formats that it meets. */
  load(): Promise<Codec>;
}

export const FORMATS: readonly Format[] = [
  { name: 'gas', extensions: ['.xml'], sniff: sniffGas, load: async () => (await import('./gas/codec.js')).gas },
  {
    name: 'swing',
    extensions: ['.swg', '.swd', '.swde', '.swing'],
    sniff: sniffSwing,
    load: async () => (await import('./swing/codec.js')).swing,
  },
  {
    name: 'geojson',
    extensions: ['.geojson', '.json', '.geojsonl', '.geojsons', '.geojsonseq', '.ndjson'],
    sniff: sniffGeoJson,
    load: async () => (await import('./geojson/codec.js')).geojson,
  },
];
