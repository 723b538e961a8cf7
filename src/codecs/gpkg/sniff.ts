const DATABASE = Buffer.from('SQLite format 3\0', 'latin1');
/** The last bit of a write-ahead log's magic number gives the byte order of its checksums. */
const LOG = 0x377f0682;

export const isLog = (bytes: Buffer): boolean => bytes.length >= 4 && (bytes.readUInt32BE(0) & ~1) === LOG;

/** Any SQLite database. A write-ahead log counts too, so that one which comes alone is refused with the reason. */
export function sniffGeoPackage(_head: string, bytes: Buffer): boolean {
  return bytes.subarray(0, DATABASE.length).equals(DATABASE) || isLog(bytes);
}
