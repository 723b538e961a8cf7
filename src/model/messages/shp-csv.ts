const AS_TEXT = 'Import the file into the spreadsheet with that column as text, and type the value again';

export interface RowSize {
  cells: number;
  columns: number;
  delimiter: string;
}

/** Shapefile and CSV. */
export const shpCsv = {
  'ambiguous-column': ({ column, choices }: { column: string; choices: readonly string[] }) =>
    `the column ${column} may be a cut name of ${choices.join(' or ')}, and no value tells which. Keep some unchanged rows in the file, or deliver it in a format with long names`,
  'bad-geometry.multipatch': 'the shape is a MultiPatch, which is not read. Save the layer with polygons',
  'bad-number.coordinate': ({ column, found }: { column: string; found: string }) =>
    `${column} must be a number, but is "${found}". Correct it`,
  'bad-row.above-header': ({ header }: { header: number }) =>
    `this row of data stands above the header, which is in line ${header}. Move the header to the top`,
  'bad-row.long': ({ cells, columns, delimiter }: RowSize) =>
    `this row has ${cells} cells, but there are ${columns} columns. Name every column, and put a value that has "${delimiter}" in quotes`,
  'bad-row.no-points': ({ columns }: { columns: readonly string[] }) =>
    `no line has coordinates where the agreement's columns (${columns.join(', ')}) expect them. Correct the file or the agreement`,
  'bad-row.quote': 'a quoted cell in this row is not closed properly. Correct the quotes, or deliver the whole file',
  'bad-row.short': ({ cells, columns, delimiter }: RowSize) =>
    `this row has only ${cells} of ${columns} cells, separated by "${delimiter}". Complete it, or deliver the whole file`,
  'bad-shapefile.count': ({ rows }: { rows: number }) =>
    `the .dbf has ${rows} rows, but the .shp has another number of shapes. Deliver files that were saved together`,
  'bad-shapefile.shapes': 'this is not the .shp or .shx of a Shapefile, or it is damaged. Save the layer again',
  'bad-shapefile.sidecar': 'this file is damaged. Deliver it as it was sent, or leave it out',
  'bad-shapefile.table': 'the header of this table is damaged. Save the layer again',
  'column-skipped': ({ column, type }: { column: string; type: string }) =>
    `the column ${column} has the dBASE type ${type}, which is not read. Save it as a text or a number`,
  'crs-unknown.no-prj': ({ crs }: { crs: string }) =>
    `no .prj is written, because ${crs} is not built in. Tell the receiver which CRS it is`,
  'duplicate-key.column': ({ column }: { column: string }) =>
    `the column ${column} has this value twice, so it gives no IDs, and the rows are found by keys or by their content`,
  'encoding-undecided.table':
    'the texts of this table fit several encodings or none. Add a .cpg file that names the right one, or name it in the agreement or on the command line.',
  'file-waits.layer': ({ file }: { file: string }) =>
    `it waits for ${file}, which is not complete yet and may be another layer of the same check-out`,
  'incomplete-set': ({ ending }: { ending: string }) =>
    `the ${ending} file that belongs to this one is missing. Deliver the whole set, best in one zip`,
  'incomplete-set.index': ({ ending }: { ending: string }) =>
    `a .shx file is only the index of a Shapefile. Give the ${ending} file of the same name, or the whole set in one zip`,
  'missing-column': ({ column }: { column: string }) =>
    `the file has no column ${column}, which the agreement names. Correct the header or the agreement`,
  'missing-header':
    'the file starts with data, and has no header. Add a row with the names of the columns, or list them under csv.columns in the agreement',
  'missing-kind.file': ({ column }: { column: string }) =>
    `neither the file's name nor its IDs tell which kind it holds. Name the file as the kind, or add the column ${column}`,
  'records-ignored.total': 'this row was taken for a line of totals, and passed over',
  'repeated-column': ({ column }: { column: string }) => `there are two columns named ${column}. Rename or remove one`,
  'spreadsheet-damage.cut':
    'a spreadsheet has cut this geometry at the 32,767 characters that a cell holds. Remove the column of geometry from the file, which leaves it unchanged',
  'spreadsheet-damage.value': ({ column, found }: { column: string; found: string }) =>
    `${column} is "${found}", so a spreadsheet has taken the value for a date or a number, and it is lost. ${AS_TEXT}`,
  'spreadsheet-damage.zeros': ({ found, choices }: { found: string; choices: readonly string[] }) =>
    `the ID ${found} may be ${choices.join(' or ')}, since a spreadsheet drops leading zeros. Keep the column _spelling, or import the IDs as text`,
  'spreadsheet-undone': ({ column, found, sent }: { column: string; found: string; sent: string }) =>
    `a spreadsheet seems to have respelled ${column}, as with "${found}" for "${sent}". Such cells count as unchanged. Check any that you edited in this column`,
  'truncated.shapefile': 'the file ends early. Deliver the whole set again',
  'unwritable-key.shapefile':
    'a Shapefile cannot hold a kind or an ID that has outer spaces or more than 254 bytes. Choose another format',
  'unwritable-layer.columns': ({ count }: { count: number }) =>
    `its ${count} columns are more than a row of a Shapefile holds. Hide some in the agreement, or choose another format`,
};
