/** The foreign member with the role and the transaction. */
export const HINT = 'geodelta';

/** Members that are neither kept nor taken from a header: we write them ourselves, or they are derived. */
export const COLLECTION_MEMBERS = new Set(['type', 'features', 'bbox', 'crs', HINT]);
export const FEATURE_MEMBERS = new Set([...COLLECTION_MEMBERS, 'id', 'properties', 'geometry']);

/** The note with a feature's foreign members, as pairs of a name and a JSON text. */
export const MEMBERS_NOTE = 'geojson:members';
