const CLOSE_FIRST = 'Close the project in your program, and then deliver only the .gpkg.';

export const gpkg = {
  'bad-crs.layers': ({
    table,
    crs,
    otherTable,
    otherCrs,
  }: {
    table: string;
    crs: string;
    otherTable: string;
    otherCrs: string;
  }) => `the layer "${table}" is in ${crs}, and "${otherTable}" in ${otherCrs}. Save all layers in one CRS.`,
  'bad-gpkg.column': ({ table, column }: { table: string; column: string }) =>
    `the table "${table}" lacks its column "${column}". Save the layers as a new GeoPackage.`,
  'bad-gpkg.copied-layer': ({ table, copy }: { table: string; copy: string }) =>
    `the layer "${copy}" is a copy of the layer "${table}". Keep your work in one of them, and remove the other from the file.`,
  'bad-gpkg.damaged': ({ cause }: { cause: string }) => `the GeoPackage is damaged: ${cause}. ${CLOSE_FIRST}`,
  'bad-gpkg.log-alone': `this is the -wal file of a GeoPackage, and came without it. It may hold edits that the GeoPackage lacks. ${CLOSE_FIRST}`,
  'bad-gpkg.other': 'this is an SQLite database of another sort, such as SpatiaLite. Save the layers as a GeoPackage.',
  'bad-gpkg.stray-log': `the -wal file beside the GeoPackage is from another time than the GeoPackage itself. ${CLOSE_FIRST}`,
  'encoding-invalid.gpkg': ({ column }: { column: string }) =>
    `the text in "${column}" is not valid Unicode, which a GeoPackage requires. Type it again.`,
  'layer-converted': ({ table, from, to }: { table: string; from: string; to: string }) =>
    `the layer "${table}" was converted from ${from} to ${to}, the CRS of the first layer`,
  'layer-skipped': ({ table }: { table: string }) =>
    `the layer "${table}" is a view, a raster or missing, and was passed over`,
  'log-missing':
    'the GeoPackage may have been copied while a program had it open. Its last edits are then in a -wal file, which did not come with it. Check that all your edits are listed.',
  'record-too-large.gpkg': ({ limit }: { limit: number }) =>
    `a row is larger than the limit of ${limit} bytes. Split it.`,
  'truncated.gpkg': 'the GeoPackage ends early. Deliver the whole file.',
  'truncated.gpkg-journal': `the GeoPackage was copied in the middle of saving, as its -journal file shows. ${CLOSE_FIRST}`,
  'truncated.gpkg-log': `the -wal file with the last edits of the GeoPackage is missing, cut short or damaged. ${CLOSE_FIRST}`,
  'unwritable-character.gpkg': 'the name of a property has a NUL character, which a GeoPackage cannot hold. Rename it.',
  'record-too-large.gpkg-columns': ({ limit }: { limit: number }) =>
    `the kind has more than ${limit} properties, which a GeoPackage cannot hold. Choose another format.`,
};
