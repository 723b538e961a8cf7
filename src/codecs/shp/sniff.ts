/** The number that starts a `.shp` and a `.shx`. */
export const FILE_CODE = 9994;

/** dBASE III to 5, FoxPro and Visual FoxPro, with and without a memo file. */
const DBF_VERSIONS = [0x03, 0x05, 0x30, 0x31, 0x32, 0x83, 0x8b, 0xf5];

export function startsAsShapes(bytes: Buffer): boolean {
  return bytes.length >= 4 && bytes.readUInt32BE(0) === FILE_CODE;
}

/** A `.dbf` has no magic number. After the version come a date and, at byte 43, the type of the first field. */
function startsAsTable(bytes: Buffer): boolean {
  const [version = 0, , month = 99, day = 99] = bytes;
  return DBF_VERSIONS.includes(version) && month <= 12 && day <= 31 && /[A-Z]/.test(bytes.toString('latin1', 43, 44));
}

/** A `.dbf` without a `.shp` is read too, as a table without geometry. */
export function sniffShapefile(_head: string, bytes: Buffer): boolean {
  return startsAsShapes(bytes) || (startsAsTable(bytes) && bytes.subarray(0, 32).includes(0));
}

/** Ours, with what a Shapefile has no place for. See `sidecar.ts`. */
export const SIDECAR = '.geodelta';

/** After the files that are read come those that programs add: indexes, styles and metadata. */
export const SHAPEFILE_COMPANIONS = [
  ...['.shx', '.dbf', '.prj', '.cpg', SIDECAR],
  ...['.qix', '.sbn', '.sbx', '.fbn', '.fbx', '.ain', '.aih', '.idm', '.ind', '.qpj', '.qmd', '.qml', '.shp.xml'],
];
