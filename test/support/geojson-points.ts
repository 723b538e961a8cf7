/** A point near Prague, `east` metres further along. Among the properties, `id` is the record's ID. */
export const spot = (east, { id, ...properties }) => ({
  type: 'Feature',
  id,
  properties,
  geometry: east === null ? null : { type: 'Point', coordinates: [Number((14.4 + east / 71_400).toFixed(7)), 50.08] },
});

export const collection = (features, name) => JSON.stringify({ type: 'FeatureCollection', name, features });
