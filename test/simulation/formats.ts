// The partners' own software: just enough of each format, with no product code.
// A record is { kind, id, layer, fields }. Its geometry is the field `shape`, as "x;y x;y", and `layer` is the name
// that a gas file gives it. An entry of a file is { before, after, marked }, either of the two being a record.

const all = (text, pattern) => [...text.matchAll(pattern)];

function gasGeometry({ layer = 'shape', fields: { shape } }) {
  const vertices = shape.split(' ');
  const line = `<sec><se>${vertices.map((vertex) => `<c>${vertex}</c>`).join('')}</se></sec>`;
  return `<g n="${layer}">${vertices.length > 1 ? line : `<po c="${shape}" o="0"/>`}</g>`;
}

function gasRecord({ before, after, marked }) {
  const { kind, id } = after ?? before;
  const names = after ? Object.keys(after.fields) : [];
  const body = names
    .filter((name) => !marked || before?.fields[name] !== after.fields[name])
    .map((name) => (name === 'shape' ? gasGeometry(after) : `<p n="${name}" v="${after.fields[name]}"/>`));
  const mark = marked ? ` c="${!after ? 'd' : before ? 'u' : 'i'}"` : '';
  return `<fc k="${kind}"><f${mark}><k n="ID" v="${id}"/>${body.join('')}</f></fc>`;
}

const gas = {
  marksInserts: true,
  empty: '',
  read: (text) => ({
    comment: /<!-- geodelta .*?-->/.exec(text)?.[0],
    records: all(text, /<fc k="(.*?)">(.*?)<\/fc>/gs).flatMap(([, kind, features]) =>
      all(features, /<f[ >].*?<\/f>/gs).map(([feature]) => ({
        kind,
        id: /<k n=".*?" v="(.*?)"/.exec(feature)[1],
        layer: /<g n="(.*?)"/.exec(feature)[1],
        fields: {
          ...Object.fromEntries(all(feature, /<p n="([^"]*)" v="([^"]*)"/g).map(([, name, value]) => [name, value])),
          shape: all(feature, /(?:<c>|<po c=")([^<"]*)/g)
            .map(([, vertex]) => vertex)
            .join(' '),
        },
      })),
    ),
  }),
  write(entries, comment) {
    const root = comment ? 'ecw' : 'ec';
    const head = ['<?xml version="1.0" encoding="windows-1250"?>', comment ?? '', `<${root}>`];
    return [...head, ...entries.map(gasRecord), `</${root}>`, ''].join('\n');
  },
};

function swingRecord({ kind, id, fields: { shape, ...properties } }, status) {
  const positions = shape.split(' ').map((vertex) => `P,G,${vertex.split(';').reverse().join(',')},;`);
  return [
    `${positions.length > 1 ? 'RL' : 'RP'},,${kind},${id},,${status};`,
    ...(positions.length > 1 ? ['GL;', ...positions, 'GX;'] : positions),
    ...Object.entries(properties).map(([name, value]) => `D,${name},D,${value}`),
    'X;',
  ];
}

const swing = {
  marksInserts: false,
  empty: undefined,
  read: (text) => ({
    comment: /^C;geodelta .*/m.exec(text)?.[0],
    records: all(text, /^R[PL],[^,]*,([^,]*),([^,]*),(.*?)^XC?[,;]/gms).map(([, kind, id, body]) => ({
      kind,
      id,
      fields: {
        ...Object.fromEntries(all(body, /^D,([^,]*),D,(.*)/gm).map(([, name, value]) => [name, value])),
        shape: all(body, /^P,G,([^,]*),([^,]*),/gm)
          .map(([, north, east]) => `${east};${north}`)
          .join(' '),
      },
    })),
  }),
  write(entries, comment) {
    const lines = entries.flatMap(({ before, after, marked }) => [
      ...(marked && before ? swingRecord(before, 12) : []),
      ...(after ? swingRecord(after, 11) : []),
    ]);
    return ['SWING.w.3.00.(C)2002;', ...(comment ? [comment] : []), 'SO;', ...lines, 'SX;', 'SWINGX;', ''].join('\r\n');
  },
};

export const FORMATS = { gas, swing };
