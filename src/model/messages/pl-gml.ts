export const plGml = {
  'beyond-specification.pl-gml-class':
    'the Polish models have no such class, so other programs may refuse the file. Map the kind with translate.',
  'beyond-specification.pl-gml-id':
    'its ID does not fit into a lokalnyId of 32 characters, so other programs may refuse the file.',
  'dangling-link.pl-gml-label': ({ target }: { target: string }) =>
    `this label belongs to ${target}, which is not in the file, and was passed over. Deliver it with its object.`,
  'records-ignored.pl-gml-closed':
    'this version is closed, but the file has neither its successor nor koniecObiekt, so it was passed over.',
  'type-mismatch.pl-gml-missing': ({ name }: { name: string }) => `it lacks ${name}, which the schema requires.`,
  'type-mismatch.pl-gml-unknown': ({ name }: { name: string }) => `its class has no element ${name} in the schema.`,
  'wrong-root.pl-gml': ({ root }: { root: string }) =>
    `the root is <${root}>, not <FeatureCollection>. Deliver a GML file of EGiB, GESUT or BDOT500.`,
};
