// Generates the gas network of an invented town, in EPSG:5514: mains along its streets, valves, houses, and a service
// pipe to each house. It is the same every time.

const [WEST, SOUTH] = [-743400, -1043700];
const AVENUES = ['Nádražní', 'Školní', 'Hlavní', 'Zahradní', 'Lesní'];
const LANES = ['Polní', 'Březová', 'U Mlýna', 'Řeznická', 'Kostelní', 'Luční', 'Na Vyhlídce'];
/** The stretches of the grid that have no street, as `column row direction`. */
const GAPS = new Set([
  '0 3 north',
  '0 4 east',
  '5 0 east',
  '6 0 north',
  '3 1 north',
  '2 3 east',
  '6 3 north',
  '5 4 east',
]);

const round = (value) => Math.round(value * 100) / 100;

/** The position of a place in the street grid, which is bent as a valley would bend it. */
export function place(column, row) {
  const x = WEST + column * 104 + row * 13 + 16 * Math.sin(row * 1.1 + column * 0.5);
  const y = SOUTH + row * 88 + 24 * Math.sin(column * 0.62 + 0.4) + column * 5;
  return [round(x), round(y)];
}

/** The position at a share of the way from a to b, and so many metres to the left of it. */
export function beside([ax, ay], [bx, by], share, metres = 0) {
  const left = metres / Math.hypot(bx - ax, by - ay);
  return [round(ax + (bx - ax) * share - (by - ay) * left), round(ay + (by - ay) * share + (bx - ax) * left)];
}

function* stretches() {
  for (const [row, avenue] of AVENUES.entries()) {
    for (const [column, lane] of LANES.entries()) {
      for (const [direction, street, dx, dy] of [
        ['east', avenue, 1, 0],
        ['north', lane, 0, 1],
      ]) {
        if (column + dx === LANES.length || row + dy === AVENUES.length || GAPS.has(`${column} ${row} ${direction}`))
          continue;
        const points = [0, 0.5, 1].map((share) => place(column + dx * share, row + dy * share));
        yield { street, points, isAvenue: dx === 1, isTrunk: dx === 1 && row === 2 };
      }
    }
  }
}

/** The town's features, each as `{ kind, id, properties }` with a `point`, a `line` or a `ring`. */
export function town() {
  let seed = 7;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const features = [];
  const ids = { pipe: 100, valve: 200, service: 1000, building: 2000, station: 300 };
  const add = (kind, properties, shape) => {
    features.push({ kind, id: String(++ids[kind]), properties, ...shape });
    return String(ids[kind]);
  };
  const houses = new Map();

  for (const { street, points, isAvenue, isTrunk } of stretches()) {
    const year = isTrunk ? 1987 : 1995 + Math.floor(random() * 25);
    const [DN, Material] = isTrunk ? [150, 'steel'] : [isAvenue ? 90 : 63, 'PE'];
    const Pipe = add('pipe', { Street: street, DN, Material, Laid: `15.06.${year}` }, { line: points });
    const [start, bend, end] = points;
    if (isTrunk || random() < 0.4) add('valve', { DN, State: 'open', Pipe }, { point: beside(start, bend, 0.15) });
    if (!isAvenue) continue;
    for (const [a, b, share] of [
      [start, bend, 0.55],
      [bend, end, 0.45],
    ]) {
      for (const side of [1, -1]) {
        if (random() < 0.1) continue;
        const [at, front, depth] = [share + side * 0.07, side * (9 + random() * 5), side * (10 + random() * 5)];
        const half = 0.13 + random() * 0.07;
        houses.set(street, (houses.get(street) ?? 0) + 1);
        const Address = `${street} ${houses.get(street)}`;
        const corners = [
          [-half, front],
          [half, front],
          [half, front + depth],
          [-half, front + depth],
          [-half, front],
        ];
        add('building', { Address }, { ring: corners.map(([along, off]) => beside(a, b, at + along, off)) });
        const Customer = String(40_000 + Math.floor(random() * 9000));
        add('service', { Address, DN: 32, Customer }, { line: [beside(a, b, at), beside(a, b, at, front)] });
      }
    }
  }
  add('station', { Name: 'RS Hlavní' }, { point: place(0, 2) });
  return features;
}

function geometryOf({ point, line, ring }) {
  if (point) return `<po c="${point.join(';')}" o="0"/>`;
  const path = `<se>${(line ?? ring).map((at) => `<c>${at.join(';')}</c>`).join('')}</se>`;
  return line ? `<sec>${path}</sec>` : `<reg><lr>${path}</lr></reg>`;
}

/** The features as the utility's GIS exports them, in the gas format. */
export function gasFile(features) {
  const layers = [...new Set(features.map(({ kind }) => kind))].flatMap((kind) => [
    `<fc k="${kind}">`,
    ...features
      .filter((feature) => feature.kind === kind)
      .map((feature) => {
        const properties = Object.entries(feature.properties).map(([name, value]) => `<p n="${name}" v="${value}"/>`);
        return `<f><k n="ID" v="${feature.id}"/>${properties.join('')}<g n="shape">${geometryOf(feature)}</g></f>`;
      }),
    '</fc>',
  ]);
  return ['<?xml version="1.0" encoding="utf-8"?>', '<ec>', ...layers, '</ec>', ''].join('\n');
}
