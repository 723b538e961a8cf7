const malformed = (cause: string): string => `${cause}. Correct the file and deliver it again.`;

export const xml = {
  'nesting-too-deep.xml': ({ limit }: { limit: number }) =>
    `elements are nested more than ${limit} deep. Correct the file, or raise the limit.`,
  'record-too-large.xml': ({ limit }: { limit: number }) =>
    `a record is larger than ${limit} bytes. Split it, or raise the limit.`,
  'truncated.xml-inside': ({ element }: { element: string }) =>
    `the file ends inside <${element}>. Deliver the whole file.`,
  'truncated.xml-no-root': 'the file ends before its root element. Deliver the whole file.',
  'unwritable-character.xml': ({ character }: { character: string }) =>
    `XML cannot hold the character ${character}. Remove it from the data, or choose another format.`,
  'xml-bad-character': ({ character }: { character: string }) =>
    `XML cannot hold the character ${character}. Remove it and deliver the file again.`,
  'xml-doctype': 'the DOCTYPE declares entities or defaults, which we never expand. Export the file without it.',
  'xml-malformed.closes-nothing': ({ name }: { name: string }) => malformed(`</${name}> closes nothing`),
  'xml-malformed.closes-other': ({ name, open }: { name: string; open: string }) =>
    malformed(`</${name}> stands where <${open}> is open`),
  'xml-malformed.late-doctype': malformed('a DOCTYPE stands after the root has begun'),
  'xml-malformed.name': ({ name }: { name: string }) => malformed(`"${name}" is no name in XML`),
  'xml-malformed.qualified-name': ({ name }: { name: string }) =>
    malformed(`"${name}" is no name in XML with namespaces`),
  'xml-malformed.repeated-attribute': ({ name }: { name: string }) =>
    malformed(`the attribute ${name} stands twice in one tag`),
  'xml-malformed.some-tag': malformed('a tag is not well-formed'),
  'xml-malformed.tag': ({ tag }: { tag: string }) => malformed(`the tag ${tag} is not well-formed`),
  'xml-malformed.text-before-root': malformed('text stands before the root element'),
  'xml-trailing-content': 'content follows the end of the root element. Deliver each document as a file of its own.',
  'xml-unknown-entity': ({ name }: { name: string | undefined }) =>
    `"${name}" is no entity of XML itself. Write the character, or &amp; for an ampersand.`,
  'xml-forgiven.ampersand': 'an & stands bare, which XML does not allow. It was read as that sign. Write it as &amp;.',
  'xml-forgiven.character':
    'a reference names a character that XML does not allow. It was read as U+FFFD, or with its other half as one character.',
};
