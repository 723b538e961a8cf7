import * as v from 'valibot';

const number = v.pipe(v.number(), v.finite());
const index = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const pair = v.tuple([number, number]);
const label = v.object({ text: v.string(), measure: v.optional(number) });

/** What one segment of a dimension has beyond its DIMENSION entity. See `dimensions.ts`. */
const segmentSchema = v.object({
  index,
  /** The first point of a chain, which gives its dimension line, and where the segment started. */
  line: v.optional(v.object({ ...label.entries, at: pair, start: pair })),
  from: label,
  to: label,
  /** The text of the whole dimension. */
  text: v.optional(v.string()),
});

const partSchema = v.object({
  /** The names of all geometries of the feature, and which of them this entity belongs to. */
  of: v.array(v.string()),
  geometry: index,
  shape: index,
  ring: v.optional(index),
  role: v.optional(v.picklist(['outer', 'hole'])),
  segment: v.optional(segmentSchema),
  /** The geometries that consist of dimensions, by their indexes. */
  dimensions: v.optional(v.array(index)),

  /** Where it was drawn, for telling the original from a copy. */
  box: v.tuple([number, number, number, number]),
  /** The first two vertices of a polyline and its number of segments, for putting it together if it is exploded. */
  opening: v.optional(v.tuple([pair, pair])),
  legs: v.optional(index),

  /** The angle in radians, which would not come back from degrees to its last digit. */
  angle: v.optional(number),
  /** The points that give arcs, where they are not the middle ones: the arc's index, x and y. */
  vias: v.optional(v.array(v.tuple([index, number, number]))),
  /** The heights that a flat polyline cannot have. An empty list says that heights of zero are real. */
  heights: v.optional(v.array(v.nullable(number))),
});

/**
 * Which part of its feature an entity draws, and what DXF has no place for. It is JSON in the extended data. The reader
 * uses an exact value only while it agrees with the entity, so that it never hides an edit.
 */
export type Part = v.InferOutput<typeof partSchema>;
export type Segment = v.InferOutput<typeof segmentSchema>;

/** Undefined if the text is damaged. */
export function parsePart(text: string): Part | undefined {
  try {
    const part = v.parse(partSchema, JSON.parse(text));
    return part.geometry < part.of.length && new Set(part.of).size === part.of.length ? part : undefined;
  } catch {
    return undefined;
  }
}
