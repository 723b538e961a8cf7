const JSON_TOKENS = {
  object: 'an object',
  name: 'a name in double quotes',
  colon: 'a colon',
  value: 'a value',
  feature: 'a feature',
  'object-end': 'a comma or }',
  'list-end': 'a comma or ]',
  end: 'the end of the value',
  'less-nesting': 'less nesting',
};
/** What a JSON parser expected where it stopped. */
export type JsonToken = keyof typeof JSON_TOKENS;

const notJson = (cause: string): string => `this is not valid JSON: ${cause}. Correct the file.`;

export const geojson = {
  'bad-crs.differs': ({ crs }: { crs: string }) =>
    `the feature names ${crs}, but its file does not. Name one CRS, for the whole file.`,
  'bad-crs.no-code': '"crs" names no EPSG code. Name one, or remove it and set crs in the agreement.',
  'bad-geometry.list': ({ found }: { found: string }) =>
    `the geometry has ${found} where its type needs a list. Correct it.`,
  'bad-geometry.type': ({ type }: { type: string }) => `${type} is no type of geometry in GeoJSON. Correct it.`,
  'empty-file.geojson': 'the file is empty. Deliver the whole file.',
  'json-malformed.repeated-name': ({ name }: { name: string }) =>
    notJson(`${JSON.stringify(name)} stands twice in one object`),
  'json-malformed.string-end': notJson('a string is not closed'),
  'json-malformed.string-escape': notJson('a string holds a control character or a backslash that is not escaped'),
  'json-malformed.string-line': notJson('a string is not closed on its line'),
  'json-malformed.unexpected': ({ expected, found }: { expected: JsonToken; found: string }) =>
    notJson(`expected ${JSON_TOKENS[expected]}, but found ${found}`),
  'nesting-too-deep.geojson': ({ limit }: { limit: number }) =>
    `values are nested more than ${limit} deep. Flatten them.`,
  'not-geojson.feature': 'this is no object with "type": "Feature". Correct or remove it.',
  'not-geojson.object':
    'this object is no geometry, Feature or FeatureCollection with a list of features. Export the data as GeoJSON.',
  'not-geojson.properties': '"properties" is not an object. Correct it.',
  'not-geojson.shared-file': 'a FeatureCollection shares the file with another object. Deliver each in its own file.',
  'record-too-large.geojson': ({ limit }: { limit: number }) =>
    `a record is larger than the limit of ${limit} bytes. Split it.`,
  'truncated.geojson': ({ line }: { line: number }) =>
    `the file ends inside what opens on line ${line}. Deliver the whole file.`,
  'unwritable-key.geojson': 'a GeoJSON record needs a kind and an ID. Give the feature both.',
  'json-forgiven.comma': 'a comma stands before a closing bracket, which JSON does not allow. It was passed over.',
  'json-forgiven.number':
    'JSON has no NaN or Infinity. NaN was read as no value, and Infinity as a text. Write null for a missing value.',
  'duplicate-key.ignored': 'the IDs are not unique, so all records were read as having none, and are found by keys',
};
