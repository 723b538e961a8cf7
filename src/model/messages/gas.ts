export const gas = {
  'bad-justification': ({ code }: { code: string }) =>
    `j=${code} is no justification. Use two digits from 1 to 5, as in 21.`,
  'bad-mark.gas': ({ written }: { written: string }) =>
    `c=${written} is no change mark. Use i, u or d, or leave it out.`,
  'bad-number.gas-attribute': ({ name, text, element }: { name: string; text: string; element: string }) =>
    `${name}=${text} of <${element}> is not a number. Write it as in 12.5.`,
  'bad-number.gas-pair': ({ text, element }: { text: string; element: string }) =>
    `${text} in <${element}> is not a pair of coordinates. Write it as in 12.5;-7.25.`,
  'bad-number.gas-radius': ({ radius }: { radius: number }) => `the radius ${radius} is negative. Correct it.`,
  'circle-not-alone': ({ element }: { element: string }) =>
    `a circle must be alone in its <${element}>. Give it one of its own.`,
  'empty-shape': ({ element }: { element: string }) =>
    `<${element}> is empty. Remove it; an empty <g> clears a geometry.`,
  'hole-before-ring': 'a hole comes before any ring. Put each <h> after the <lr> that it lies in.',
  'hole-outside-ring': 'a hole is not inside the ring before it, and is kept as written. Check the region.',
  'missing-attribute.gas': ({ element, name }: { element: string; name: string }) =>
    `<${element}> lacks its attribute ${name}. Add it.`,
  'missing-key.absent': 'the record has no key. Add a <k> with its ID.',
  'missing-key.empty': ({ name }: { name: string }) => `the key ${name} is empty. Give the feature an ID of its own.`,
  'missing-kind.gas': '<fc> names no kind, so its records cannot be read. Add k="...".',
  'open-ring.gas': ({ first, last }: { first: string; last: string }) =>
    `ring is not closed (first point ${first}, last ${last}). Repeat the first point at its end.`,
  'repeated-key': ({ name }: { name: string }) => `the key ${name} stands twice in one record. Keep one.`,
  'sector-gap': ({ end, start }: { end: string; start: string }) =>
    `there is a gap (one part ends at ${end}, the next starts at ${start}). Join the parts, or give each its own <sec>.`,
  'short-segment.gas': ({ count }: { count: number }) =>
    `a segment needs at least two points, and has ${count}. Add the rest, or remove it.`,
  'stray-text.gas': ({ text, parent }: { text: string; parent: string }) =>
    `the text ${text} does not belong in <${parent}>. Remove it, or move it into an attribute.`,
  'too-many-keys': ({ limit }: { limit: number }) =>
    `the record has more than ${limit} keys. Send the others as properties.`,
  'unknown-attribute': ({ name, element }: { name: string; element: string }) =>
    `the attribute ${name} of <${element}> is not part of the format, and is left out here and wherever else it stands. Send it as a property to keep it.`,
  'unknown-element': ({ element, parent }: { element: string; parent: string }) =>
    `<${element}> does not belong in <${parent}>. Remove it, or move its content to where the format has a place for it.`,
  'unwritable-key.gas': 'a gas record needs a kind and an ID. Give the feature both.',
  'wrong-root.gas': ({ root }: { root: string }) =>
    `the root is <${root}>, not <ec>, <ecw> or <ecr>. Deliver a file in the gas format.`,
  'beyond-specification.gas-arcs':
    'this is the first feature with several arcs in one line or ring. The gas specification allows one, so other programs may refuse the file.',
};
