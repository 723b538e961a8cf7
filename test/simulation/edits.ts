import { withValue } from './merge.js';

export const KINDS = ['pipe', 'valve'];
export const PROPERTIES = ['A', 'B', 'C'];
/** Few, so that they collide. */
export const NEW_IDS = ['100', '101', '102'];
/** The map is a row of districts, each 100 wide. */
export const DISTRICTS = [0, 1, 2];
export const boxOf = (first, last) => [first * 100, 0, last * 100 + 99, 10_000];

/** Makes features and edits in which no value is ever used twice. */
export function editor(random) {
  let counter = 0;
  const shapeIn = (district, vertices) =>
    Array.from({ length: vertices }, (_, i) => `${district * 100 + 10 + i * 10};${++counter}`).join(' ');

  function reshape(shape, stays) {
    const vertices = shape.split(' ');
    if (!stays && random.chance(0.25)) return shapeIn(random.pick(DISTRICTS), vertices.length);
    const moved = random.below(vertices.length);
    return vertices.with(moved, `${Number.parseFloat(vertices[moved])};${++counter}`).join(' ');
  }

  return {
    create(kind, id, district) {
      const shape = shapeIn(district, kind === 'pipe' ? 5 : 1);
      return { kind, id, fields: { Tag: `f${++counter}`, A: `v${++counter}`, B: `v${++counter}`, shape } };
    },
    field: () => random.pick(['A', 'shape', ...PROPERTIES]),
    /** `stays`: it remains in its district. */
    change(record, field, stays) {
      const value = field === 'shape' ? reshape(record.fields.shape, stays) : `v${++counter}`;
      return set(record, field, value);
    },
  };
}

export const set = (record, field, value) => ({ ...record, fields: withValue(record.fields, field, value) });
