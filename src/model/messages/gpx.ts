export const gpx = {
  'bad-height': '<ele> holds no number. It is kept as text, and the point has no height.',
  'bad-position': ({ name, text, limit }: { name: string; text: string; limit: number }) =>
    `${name}="${text}" is no number of degrees from -${limit} to ${limit}. Correct or remove the point.`,
  'decimal-comma.gpx': 'a position has decimal commas, and was read so.',
  'html-entity': 'the file has entities of HTML, which XML does not know. They were read as HTML reads them.',
  'missing-attribute.gpx': ({ element, name }: { element: string; name: string }) =>
    `<${element}> has no ${name}. Add it.`,
  'record-too-large.gpx': ({ limit, pointBytes }: { limit: number; pointBytes: number }) =>
    `a record is larger than ${limit} bytes, counting at least ${pointBytes} for each point. Split it, or raise the limit.`,
  'record-too-large.gpx-header': ({ limit }: { limit: number }) =>
    `the header is larger than ${limit} bytes. Shorten it, or raise the limit.`,
  'stray-text.gpx': ({ text }: { text: string }) => `the text "${text}" stands where GPX has only elements. Remove it.`,
  'undeclared-prefix': ({ prefix }: { prefix: string }) =>
    `the prefix "${prefix}" is not declared. What has it is kept, in a namespace of ours.`,
  'unwritable-number.gpx': ({ position }: { position: string }) =>
    `${position} is no position in degrees, which GPX needs. Name the CRS of the data with --crs, or in geodelta.yaml.`,
  'wrong-root.gpx': ({ root }: { root: string }) => `the root is <${root}>, not <gpx>. Deliver a GPX file.`,
};
