export const gml = {
  'ambiguous-xlink': ({ id }: { id: string }) =>
    `several elements have the ID "${id}" that it links to. Give each its own.`,
  'bad-dimension': ({ count }: { count: number }) =>
    `${count} numbers do not make positions of two or three coordinates. Correct them, or srsDimension.`,
  'bad-number.gml': ({ text }: { text: string }) => `the coordinate "${text}" is not a number. Correct it.`,
  'open-ring.gml': ({ first, last }: { first: string; last: string }) =>
    `a ring is not closed (first point ${first}, last ${last}). End it at its first point.`,
  'record-too-large.gml': 'its xlinks take in too much geometry. Split it, or raise the limit.',
  'xlink-loop': 'its geometry is defined by xlinks that never end. Break the loop.',
  'bad-dimension.in-doubt': ({ expected, other }: { expected: number; other: number }) =>
    `by its CRS, each position has ${expected} numbers, but they look like positions of ${other}. State srsDimension.`,
};
