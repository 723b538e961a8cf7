// The partners' own readers and writers, with no product code.
// A record is { kind, id, fields, mark, stamp }, and one that is written in SWING may have the old fields in `before`.
// The field `shape` is its geometry, as "x;y x;y", and the field `L` is the ID of the valve that a pipe links to.
// In SWING that is a relation if the record is `related`, and otherwise a property, as in the other formats.

export const CRS = 'EPSG:2180';
export const GAS_STAMP = 'Stamp';

const all = (text, pattern) => [...text.matchAll(pattern)];
const pairs = (text, pattern) => Object.fromEntries(all(text, pattern).map(([, name, value]) => [name, value]));
const GAS_MARKS = { i: 'insert', u: 'update', d: 'delete' };

function readGasRecord(kind, text) {
  const { [GAS_STAMP]: stamp, ...fields } = pairs(text, /<p n="([^"]*)" v="([^"]*)"/g);
  const vertices = all(text, /(?:<c>|<po c=")([^<"]*)/g).map(([, vertex]) => vertex);
  if (vertices.length > 0) fields.shape = vertices.join(' ');
  const [, keyName, id] = /<k n="(.*?)" v="(.*?)"/.exec(text);
  const layer = /<g n="([^"]*)">/.exec(text)?.[1];
  return { kind, id, fields, stamp, keyName, layer, mark: GAS_MARKS[/^<f c="(.)"/.exec(text)?.[1]] };
}

function gasRecord({ kind, id, fields: { shape, ...properties }, mark, stamp }, { keyName, layer }) {
  const body = Object.entries({ ...properties, ...(stamp && { [GAS_STAMP]: stamp }) }).map(
    ([name, value]) => `<p n="${name}" v="${value ?? ''}"/>`,
  );
  if (shape) {
    const line = `<sec><se><c>${shape.replaceAll(' ', '</c><c>')}</c></se></sec>`;
    body.push(`<g n="${layer}">${kind === 'pipe' ? line : `<po c="${shape}" o="0"/>`}</g>`);
  }
  const content = `<k n="${keyName(kind)}" v="${id}"/>${mark === 'delete' ? '' : body.join('')}`;
  return `<fc k="${kind}"><f${mark ? ` c="${mark[0]}"` : ''}>${content}</f></fc>`;
}

const gas = {
  read: (text) => ({
    comment: /<!-- geodelta .*?-->/.exec(text)?.[0],
    records: all(text, /<fc k="(.*?)">(.*?)<\/fc>/gs).flatMap(([, kind, features]) =>
      all(features, /<f[ >].*?<\/f>/gs).map(([feature]) => readGasRecord(kind, feature)),
    ),
  }),
  write(records, comment, names) {
    const root = comment ? 'ecw' : 'ec';
    const head = ['<?xml version="1.0" encoding="windows-1250"?>', comment ?? '', `<${root}>`];
    return [...head, ...records.map((record) => gasRecord(record, names)), `</${root}>`, ''].join('\n');
  },
};

function readSwingRecord([, kind, id, status, body]) {
  const shape = all(body, /^P,G,([^,]*),([^,]*),/gm).map(([, north, east]) => `${east};${north}`);
  const fields = { ...pairs(body, /^D,([^,]*),D,(.*)/gm), ...pairs(body, /^WG,(L),[^,]*,(.*?);/gm) };
  const mark = status === '12' ? 'delete' : undefined;
  return { kind, id, mark, fields: { ...fields, shape: shape.join(' ') }, related: /^WG,/m.test(body) };
}

function swingRecord({ kind, id, related }, { shape, L, ...properties }, status) {
  const positions = shape.split(' ').map((vertex) => `P,G,${vertex.split(';').reverse().join(',')},;`);
  return [
    `${kind === 'pipe' ? 'RL' : 'RP'},,${kind},${id},,${status};`,
    ...(kind === 'pipe' ? ['GL;', ...positions, 'GX;'] : positions),
    ...Object.entries(properties).flatMap(([name, value]) => (value === undefined ? [] : `D,${name},D,${value}`)),
    ...(L ? [related ? `WG,L,valve,${L};` : `D,L,D,${L}`] : []),
    'X;',
  ];
}

const swing = {
  read(text) {
    const records = all(text, /^R[PL],[^,]*,([^,]*),([^,]*),[^,]*,(\d*);(.*?)^XC?[,;]/gms).map(readSwingRecord);
    const isUpdated = ({ kind, id }) => records.some((other) => !other.mark && other.kind === kind && other.id === id);
    return {
      comment: /^C;geodelta .*/m.exec(text)?.[0],
      records: records.filter((record) => !record.mark || !isUpdated(record)),
    };
  },
  write(records, comment) {
    const lines = records.flatMap((record) => [
      ...(record.mark === 'update' || record.mark === 'delete' ? swingRecord(record, record.before, 12) : []),
      ...(record.mark === 'delete' ? [] : swingRecord(record, record.fields, 11)),
    ]);
    return ['SWING.w.3.00.(C)2002;', ...(comment ? [comment] : []), 'SO;', ...lines, 'SX;', 'SWINGX;', ''].join('\r\n');
  },
};

function readGeojsonRecord({ properties: { _kind, _id, _change, _stamp, _spelling, ...fields }, geometry }) {
  const vertices = geometry?.type === 'Point' ? [geometry.coordinates] : (geometry?.coordinates ?? []);
  const shape = vertices.map((vertex) => vertex.join(';')).join(' ');
  return { kind: _kind, id: _id, mark: _change, stamp: _stamp, fields: { ...fields, shape } };
}

function geojsonRecord({ kind, id, mark, stamp, fields: { shape, ...properties } }) {
  const vertices = shape.split(' ').map((vertex) => vertex.split(';').map(Number));
  return {
    type: 'Feature',
    properties: { _kind: kind, _id: id, _change: mark, _stamp: stamp, ...properties },
    geometry:
      kind === 'pipe' ? { type: 'LineString', coordinates: vertices } : { type: 'Point', coordinates: vertices[0] },
  };
}

const geojson = {
  read(text) {
    const { geodelta, features } = JSON.parse(text);
    return { comment: geodelta, records: features.map(readGeojsonRecord) };
  },
  write(records, comment) {
    const crs = { type: 'name', properties: { name: CRS } };
    return JSON.stringify({ type: 'FeatureCollection', crs, geodelta: comment, features: records.map(geojsonRecord) });
  },
};

export const FORMATS = { gas, swing, geojson };

/** Reads the hub's own export, in the format `changes`, which leaves nothing out. */
export function readExport(text) {
  const features = all(text, /^\{"feature".*/gm).map(([line]) => JSON.parse(line).feature);
  return features.map(({ kind, id, properties = [], geometries = [], links = [] }) => {
    const vertices = geometries.flatMap(([, shapes]) => shapes.flatMap((shape) => shape.vertices ?? shape.at));
    const fields = Object.fromEntries([
      ...properties.filter(([, value]) => value !== ''),
      ...links.map(([name, targets]) => [name, targets.map((target) => target.id).join()]),
    ]);
    return { kind, id, fields: { ...fields, shape: vertices.map(({ x, y }) => `${x};${y}`).join(' ') } };
  });
}

/** One line for a record, in a trace. */
export function show({ kind, id, mark, fields, stamp }) {
  const values = Object.entries(fields).map(([name, value]) => `${name}=${value ?? ''}`);
  return [mark, kind, id, ...values, stamp && `stamp=${stamp}`].filter(Boolean).join(' ');
}
