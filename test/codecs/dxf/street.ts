import { readFileSync } from 'node:fs';
import { mapVertices } from '../../../src/model/vertices.js';
import { entriesOf, makeHome, writeFeatures } from '../../support/home.js';
import { line } from './support.js';

export const [EAST, NORTH] = [-600_000, -1_160_000];

const ring = (role, ...positions) => ({ ...line(...positions, positions[0].slice(0, 2)), role });
const point = (x, y, more) => ({ type: 'point', at: { x, y }, ...more });
const withHeights = (shape, ...heights) => ({
  ...shape,
  vertices: shape.vertices.map((at, i) => ({ ...at, z: heights[i] })),
});
const feature = (kind, id, properties, geometries) =>
  mapVertices({ kind, id, properties: Object.entries(properties), geometries: Object.entries(geometries) }, (at) => ({
    ...at,
    x: Number((at.x + EAST).toFixed(3)),
    y: Number((at.y + NORTH).toFixed(3)),
  }));

const chain = {
  type: 'dimension',
  points: [
    { at: { x: 0, y: -5 }, text: '', measure: 0 },
    { at: { x: 0, y: 0 }, text: '', measure: 1345 },
    { at: { x: 12, y: 0 }, text: '18 m', measure: 1000 },
    { at: { x: 30, y: 0 }, text: '', measure: 1 },
  ],
};

/** One street in S-JTSK, with a shape of each sort. The last two features lie outside `AREA`. */
export const STREET = [
  feature(
    'pipe',
    '1',
    { Pressure: 'STL', Material: 'PE', DN: '63', Street: 'Křižíkova' },
    {
      route: [line([0, 0], [30, 0, [33, 1]], [35, 5], [35, 20.123, [37, 24.123]], [40, 25.123], [60, 25.123])],
      label: [{ type: 'text', at: { x: 15, y: 1 }, angle: 0.05, anchor: 'bottom-centre', text: 'STL PE ⌀63' }],
      survey: [chain],
    },
  ),
  feature(
    'pipe',
    '2',
    { Pressure: 'NTL', Material: 'steel', DN: '100' },
    {
      route: [withHeights(line([0, 10], [10, 10], [20, 12]), 231.5, 231.25, 230)],
    },
  ),
  feature(
    'pipe',
    '3',
    { Pressure: 'NTL', Material: 'PE', DN: '32' },
    {
      route: [line([0, 20], [10, 20], [10, 25]), line([14, 20], [24, 20])],
    },
  ),
  feature('valve', 'V1', { DN: '63', 'Rok výroby': '1998' }, { place: [point(12, 0, { angle: Math.PI / 2 })] }),
  feature('valve', 'V2', { DN: '100' }, { place: [point(20, 12)] }),
  feature(
    'station',
    'S1',
    { Name: 'RS Žabovřesky' },
    {
      fence: [
        {
          type: 'area',
          rings: [
            ring('outer', [45, 0], [60, 0, [63, 7.5]], [60, 15], [45, 15]),
            ring('hole', [48, 3], [48, 7], [52, 7], [52, 3]),
            { type: 'circle', centre: { x: 56, y: 10 }, radius: 1.5, role: 'hole' },
          ],
        },
      ],
      label: [{ type: 'text', at: { x: 46, y: 14 }, anchor: 'top-left', text: 'Regulační\nstanice' }],
    },
  ),
  feature('pipe', '9', { Pressure: 'STL', Material: 'PE', DN: '90' }, { route: [line([-20, 36], [80, 36])] }),
  feature('valve', 'V9', { DN: '90' }, { place: [point(30, 36)] }),
];

export const AREA = [EAST - 5, NORTH - 10, EAST + 70, NORTH + 30];

export const CONVENTIONS = `
    dxf:
      attributes: { SVETLOST: DN }
      conventions:
        - { layer: STL_PE_63, kind: pipe, values: { Pressure: STL, Material: PE, DN: 63 } }
        - { layer: "NTL_{Material}_{DN}", kind: pipe, values: { Pressure: NTL } }
        - { block: SOUPE, kind: valve }
        - { layer: station, kind: station }
        - { linetype: DASHED, values: { State: planned } }
`;

/** A home that has lent the street to the partner `cad`. `agreement` has further lines of that partner's entry. */
export async function lentStreet(agreement = '') {
  const home = await makeHome(`crs: EPSG:5514\npartners:\n  cad:\n    format: dxf\n${agreement}`);
  await home.hub.import(await writeFeatures(home.root, 'changes', STREET, 'EPSG:5514'));
  const loan = await home.hub.checkout('cad', { bbox: AREA, margin: 20 });
  const path = home.box('cad', 'outbox/checkout-T1-writable.dxf');
  /** The hub's features by kind and ID, with properties and geometries as members. */
  const stored = async () => {
    const entries = await entriesOf(await home.exported({ format: 'changes' }));
    return Object.fromEntries(entries.map(({ feature }) => [`${feature.kind} ${feature.id}`, flat(feature)]));
  };
  return { home, loan, path, text: readFileSync(path, 'latin1'), stored };
}

export const flat = ({ properties, geometries }) => Object.fromEntries([...properties, ...geometries]);
export const ORIGINAL = Object.fromEntries(STREET.map((each) => [`${each.kind} ${each.id}`, flat(each)]));
