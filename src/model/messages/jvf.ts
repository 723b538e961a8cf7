const FORMS: Readonly<Record<string, string>> = {
  boolean: '0, 1, true or false',
  nonNegativeInteger: 'a whole number that is not negative',
  date: 'a date such as 2026-01-31',
  dateTime: 'a time such as 2026-01-31T08:00:00',
};

export const jvf = {
  'bad-geometry.jvf': ({ element }: { element: string }) =>
    `<${element}> is no geometry that can be read. Give its positions in a Point, a LineString or a Polygon.`,
  'bad-mark.jvf': ({ written }: { written: string }) => `ZapisObjektu is "${written}". Use i, u, d or r.`,
  'beyond-specification.jvf-decimals':
    'coordinates have more than two decimals, which the map refuses. Set decimals: 2 in the agreement.',
  'beyond-specification.jvf-type': ({ type, version }: { type: string; version: string }) =>
    `${type} is no gas object, so it has the attributes of version 1.4.3, which ${version} may have changed.`,
  'missing-key.jvf': 'the record updates or deletes a feature, but has no ID. Add the one that the map has given.',
  'missing-key.jvf-pair': 'a pair of IDs needs both IDExterni and ID. Add the one that it lacks.',
  'missing-property.jvf': ({ name }: { name: string }) =>
    `it lacks ${name}, which JVF DTM requires. Give the feature that value, or the agreement a constant for it.`,
  'mixed-srs.jvf': ({ other }: { other: string }) =>
    `its geometry is in "${other}", but JVF DTM is always in EPSG:5514. Convert it.`,
  'not-held.jvf-field': ({ name, version }: { name: string; version: string }) =>
    `${name} has no place in this file of version ${version}, and is left out.`,
  'not-held.jvf-type': ({ version }: { version: string }) =>
    `version ${version} has no such object type. Set jvf: { version: 1.5 } in the configuration, or leave the kind out.`,
  'records-ignored.jvf-answer': ({ count }: { count: number }) =>
    `the file is an answer with ${count} pairs of IDs, which are no features. To note them, import it with --from and the partner.`,
  'stray-text.jvf': ({ element }: { element: string }) =>
    `text stands between the elements of <${element}>. Remove it.`,
  'type-mismatch.jvf-missing': ({ name }: { name: string }) => `it lacks ${name}, which the schema requires.`,
  'type-mismatch.jvf-type': 'version 1.4.3 has no such object type. Its records are read as they are.',
  'type-mismatch.jvf-value': ({ name, value }: { name: string; value: string }) =>
    `the schema does not allow "${value}" for ${name}.`,
  'unwritable-key.jvf': 'an ID cannot be empty, or start or end with a space. Give the feature another.',
  'value-not-allowed.jvf': ({ name, value, choices }: { name: string; value: string; choices: string }) =>
    `${name} must be one of ${choices}, not "${value}". Correct it, or map it under values in the agreement.`,
  'wrong-geometry.jvf-none': ({ shape }: { shape: string }) =>
    `it has no ${shape}, which its object type requires. Draw one, or map the kind to another type.`,
  'wrong-geometry.jvf-outline': 'it lacks the geometry Obvod3D, the outline that an area of the base map requires.',
  'wrong-geometry.jvf-parts': ({ shape }: { shape: string }) =>
    `its geometry has separate parts, but a record holds one ${shape}. Split the feature.`,
  'wrong-root.jvf': ({ root }: { root: string }) => `the root is <${root}>, not <JVFDTM>. Deliver a file in JVF DTM.`,
  'wrong-type.jvf': ({ name, value, type }: { name: string; value: string; type: string }) =>
    `${name} must be ${FORMS[type]}, not "${value}". Correct it, or map it in the agreement.`,
};
