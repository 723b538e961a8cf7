const entities = (count: number): string => (count === 1 ? '1 entity' : `${count} entities`);
const were = (count: number): string => (count === 1 ? 'was' : 'were');
const SAVE_AGAIN = 'Save the drawing again from its CAD program.';

type Counted = { count: number; name?: string };

export const dxf = {
  'bad-dxf.after-end': 'another drawing follows the end of the first. Deliver them as two files in a zip.',
  'bad-dxf.block': ({ block }: { block: string }) =>
    `the block ${block} has features of the hub inside it, where they are not read. Explode that block once, and save again.`,
  'bad-dxf.code': ({ found }: { found: string }) =>
    `this line has "${found}" where a group code belongs. ${SAVE_AGAIN}`,
  'bad-dxf.section': ({ type }: { type: string }) => `this ${type} stands outside all sections. ${SAVE_AGAIN}`,
  'bad-dxf.start': `the drawing does not start with a section. ${SAVE_AGAIN}`,
  'bad-dxf.xdata':
    'the GEODELTA extended data of this entity is damaged. Copy the entity again from the drawing that you were sent.',
  'bad-geometry.dxf-edge': ({ type }: { type: number }) =>
    `a HATCH has an edge of the unknown type ${type}. Draw it again.`,
  'bad-geometry.dxf-missing': ({ entity, code }: { entity: string; code: number }) =>
    `this ${entity} lacks the coordinate with the group code ${code}. Draw it again.`,
  'bad-geometry.dxf-open-ring': 'this outline of an area is no longer closed. Close the polyline.',
  'bad-geometry.dxf-overflow': ({ entity }: { entity: string }) =>
    `this ${entity} has numbers too large to compute with. Draw it again.`,
  'bad-geometry.dxf-radius': ({ entity }: { entity: string }) =>
    `this ${entity} has no radius, or a negative one. Draw it again.`,
  'bad-geometry.dxf-spline': ({ degree, controls, knots }: { degree: number; controls: number; knots: number }) =>
    `a spline of degree ${degree} does not fit its ${controls} control points, its ${knots} knots or its weights. Draw it again.`,
  'bad-geometry.dxf-unread': ({ entity }: { entity: string }) =>
    `the feature is now drawn as a ${entity} that geodelta cannot read. Make it a polyline, block or text again.`,
  'bad-number.dxf': ({ code, found }: { code: number; found: string }) =>
    `the group code ${code} has "${found}" where it needs a number. Correct it.`,
  'curves-approximated': ({ count, name }: Counted) =>
    `${entities(count)} of the type ${name} ${were(count)} read as short straight segments`,
  'entities-skipped.block': ({ count, name }: Counted) =>
    `the block "${name}" was read as ${count === 1 ? 'a point' : `${count} points`}, and its content was passed over. If it is a drawing and not a symbol, bind and explode it.`,
  'entities-skipped.layer': ({ count, name }: Counted) =>
    `${entities(count)} on the layer "${name}" ${were(count)} passed over, since no convention in the agreement gives a kind`,
  'entities-skipped.own-layer': ({ count, name }: Counted) =>
    `${entities(count)} on the layer "${name}" ${were(count)} passed over, since that layer is only there to be looked at. Draw new features on the layers of their kinds.`,
  'entities-skipped.paper': ({ count }: Counted) =>
    `${entities(count)} in paper space ${were(count)} passed over. Only the model space is read.`,
  'entities-skipped.type': ({ count, name }: Counted) =>
    `${entities(count)} of the type ${name} ${were(count)} passed over, with no shape that geodelta reads. Draw data as polylines, blocks, texts or dimensions.`,
  'not-ascii-dxf': ({ format }: { format: string }) =>
    `this is a ${format} file, which geodelta does not read. Save the drawing as ASCII DXF, and deliver that.`,
  'record-too-large.dxf': ({ limit }: { limit: number }) =>
    `this entity has more than ${limit} bytes. Split it, or raise the limit.`,
  'record-too-large.dxf-array': ({ limit }: { limit: number }) =>
    `this INSERT repeats its block more than ${limit} times. Split the array.`,
  'truncated.dxf': 'the drawing ends without its EOF record. Deliver the whole file.',
  'two-values': ({ name, one, other }: { name: string; one: string; other: string }) =>
    `${name} was changed to "${one}" in one place and to "${other}" in another. Make its layer, block attribute and extended data agree.`,
  'unwritable-key.dxf': 'an entity needs a kind and an ID. Give the feature both.',
  'unwritable-key.dxf-long': ({ limit }: { limit: number }) =>
    `its kind, ID and names do not fit into the ${limit} bytes of extended data that an entity may have. Shorten them.`,
};
