import { noteKeys, type Profile } from '../gml/profile.js';

export const JVF: Profile = {
  keys: noteKeys('jvf'),
  prefix: 'objtyp',
  packages: [],
  isCodeEntry: () => false,
  isReservedName: () => false,
};

export const CRS = 'EPSG:5514';

/** The two layouts of a file. In 1.5, a record's element is its mark, and geometries have wrappers. */
export type Layout = '1.4' | '1.5';

export const layoutOf = (version: string): Layout => (version.startsWith('1.5') ? '1.5' : '1.4');

/** The attribute with the sender's own ID of a feature. The map's answer pairs it with the map's `ID`. */
export const EXTERNAL_ID = 'IDExterni';

/** The names of the geometries beside the main one. */
export const OUTLINE = 'Obvod3D';
export const CRITICAL_AREA = 'OblastObjektuKI';

/** What 1.5 has done away with. */
export const ONLY_IN_1_4: readonly string[] = ['KritickaTI', CRITICAL_AREA];

/** The notes that the reader leaves on a feature. They are stored, so their names never change. */
export const NOTES = {
  /** The ID that the map gave, where it does not have the usual 17 digits. */
  id: 'jvf:id',
  /** The sort of a record of 1.5, without its mark: `RefV`, `RefN`, `Pe`, or empty. */
  record: 'jvf:record',
  /** The attributes that were masked as not public. */
  masked: 'jvf:masked',
  /** The record had no geometry, as those of networks may. */
  bare: 'jvf:bare',
  /** The layout and the heading of a type that 1.4.3 does not have. */
  type: 'jvf:type',
  /** Followed by the name of an attribute that the type does not have in 1.4.3: its layout and its group. */
  extra: 'jvf:attribute:',
  /** Set by `project` and never stored: parts of the geometry had to be left out. */
  cut: 'jvf:cut',
} as const;

/** In the note of a shape: its arcs came in a file of this format, so they are written back. */
export const OWN_ARCS = 'jvf:arcs';
