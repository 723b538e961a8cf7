import type { Box } from './geometry.js';

/** A coordinate system that geodelta can convert without a network or a database. */
export interface System {
  /** A proj string whose axes run east and north. */
  readonly proj: string;
  /** How files order and sign their two numbers, as in proj's `+axis`: `en`, or `sw` for southing first, then westing. */
  readonly axes: string;
  readonly degrees: boolean;
  /** Bounds, east and north. They are generous, because real networks run on across borders. */
  readonly bounds?: Box;
}

const GRS80 = '+ellps=GRS80 +towgs84=0,0,0';
// Each datum has one Helmert shift: the EPSG registry's for Czechia, Poland and Germany as a whole.
const S_JTSK = '+ellps=bessel +towgs84=572.213,85.334,461.94,4.9732,1.529,5.2484,3.5378';
const DHDN = '+ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7';
const PULKOVO_58 = '+ellps=krass +towgs84=33.4,-146.6,-76.3,-0.359,-0.053,0.844,-0.84';
const PULKOVO_83 = '+ellps=krass +towgs84=24,-123,-94,0.02,-0.25,-0.13,1.1';

/** The registry's other shifts for these datums. Programs choose among them by region, and differ from us by metres. */
const OTHER_SHIFTS = new Map([
  [S_JTSK, ['570.8,85.7,462.8,4.998,1.587,5.261,3.56', '485,169.5,483.8,7.786,4.398,4.103,0', '589,76,480']],
  [
    DHDN,
    [
      '612.4,77,440.2,-0.054,0.057,-2.797,2.55',
      '599.4,72.4,419.2,-0.062,-0.022,-2.723,6.46',
      '597.1,71.4,412.1,0.894,0.068,-1.563,7.58',
      '584.8,67,400.3,0.105,0.013,-2.378,10.29',
      '590.5,69.5,411.6,-0.796,-0.052,-3.601,8.3',
      '582,105,414,1.04,0.35,-3.08,8.3',
    ],
  ],
  [PULKOVO_83, ['24.9,-126.4,-93.2,-0.063,-0.247,-0.041,1.01']],
]);

/** A system as other programs may define it. */
export function variantsOf(system: System): System[] {
  const [, shifts = []] = [...OTHER_SHIFTS].find(([datum]) => system.proj.endsWith(datum)) ?? [];
  return shifts.map((shift) => ({ ...system, proj: system.proj.replace(/(?<=\+towgs84=).*/, shift) }));
}

const metric = (proj: string, bounds: Box, axes = 'en'): System => ({ proj, axes, degrees: false, bounds });
const geographic: System = {
  proj: '+proj=longlat +datum=WGS84',
  axes: 'en',
  degrees: true,
  bounds: [-180, -90, 180, 90],
};

function krovak(axes: string): System {
  const proj = `+proj=krovak +lat_0=49.5 +lon_0=24.8333333333333 +alpha=30.2881397527778 +k=0.9999 ${S_JTSK}`;
  return metric(proj, [-1_000_000, -1_450_000, -50_000, -850_000], axes);
}

/** A three-degree zone, whose number leads its eastings. */
function gaussKrueger(zone: number, scale: number, datum: string): System {
  const middle = zone * 1e6 + 500_000;
  return metric(`+proj=tmerc +lon_0=${zone * 3} +k=${scale} +x_0=${middle} ${datum}`, [
    middle - 700_000,
    5_000_000,
    middle + 700_000,
    6_400_000,
  ]);
}

function utm(zone: number, datum: string, prefixed = false): System {
  const middle = (prefixed ? zone * 1e6 : 0) + 500_000;
  const south = zone >= 31 && zone <= 35 && datum === GRS80 ? 3_500_000 : 0;
  return metric(`+proj=tmerc +lon_0=${zone * 6 - 183} +k=0.9996 +x_0=${middle} ${datum}`, [
    middle - 800_000,
    south,
    middle + 800_000,
    9_400_000,
  ]);
}

function stereographic(latitude: number, longitude: number, east: number, north: number): System {
  const proj = `+proj=sterea +lat_0=${latitude} +lon_0=${longitude} +k=0.9998 +x_0=${east} +y_0=${north} ${PULKOVO_58}`;
  return metric(proj, [east - 500_000, north - 500_000, east + 500_000, north + 500_000]);
}

const run = (first: number, last: number, make: (n: number) => System): [number, System][] =>
  Array.from({ length: last - first + 1 }, (_, i) => [first + i, make(i)]);

/** The built-in systems, by EPSG code. */
export const SYSTEMS: ReadonlyMap<number, System> = new Map([
  [4326, geographic],
  [4258, geographic],
  [
    3857,
    metric('+proj=merc +a=6378137 +b=6378137 +nadgrids=@null', [-20_040_000, -20_100_000, 20_040_000, 20_100_000]),
  ],
  [5514, krovak('en')],
  [5513, krovak('sw')],
  [2065, krovak('sw')],
  [
    2180,
    metric(
      `+proj=tmerc +lon_0=19 +k=0.9993 +x_0=500000 +y_0=-5300000 ${GRS80}`,
      [-300_000, -150_000, 1_400_000, 1_400_000],
    ),
  ],
  ...run(2176, 2179, (n) => gaussKrueger(5 + n, 0.999923, GRS80)),
  [3120, stereographic(50.625, 21.0833333333333, 4_637_000, 5_467_000)],
  [2172, stereographic(53.0019444444444, 21.5027777777778, 4_603_000, 5_806_000)],
  [2173, stereographic(53.5833333333333, 17.0083333333333, 3_501_000, 5_999_000)],
  [2174, stereographic(51.6708333333333, 16.6722222222222, 3_703_000, 5_627_000)],
  [
    2175,
    metric(
      `+proj=tmerc +lon_0=18.9583333333333 +k=0.999983 +x_0=237000 +y_0=-4700000 ${PULKOVO_58}`,
      [0, 600_000, 500_000, 1_200_000],
    ),
  ],
  ...run(31466, 31469, (n) => gaussKrueger(2 + n, 1, DHDN)),
  ...run(5676, 5679, (n) => gaussKrueger(2 + n, 1, DHDN)),
  ...run(2397, 2399, (n) => gaussKrueger(3 + n, 1, PULKOVO_83)),
  [3396, gaussKrueger(3, 1, DHDN)],
  [3397, gaussKrueger(4, 1, DHDN)],
  [3398, gaussKrueger(4, 1, DHDN)],
  [3399, gaussKrueger(5, 1, DHDN)],
  [5666, gaussKrueger(3, 1, DHDN)],
  [5667, gaussKrueger(4, 1, DHDN)],
  [5668, gaussKrueger(4, 1, DHDN)],
  [5669, gaussKrueger(5, 1, DHDN)],
  ...run(5673, 5675, (n) => gaussKrueger(3 + n, 1, PULKOVO_83)),
  ...run(25828, 25837, (n) => utm(28 + n, GRS80)),
  ...run(3040, 3049, (n) => utm(28 + n, GRS80)),
  [5649, utm(31, GRS80, true)],
  [4647, utm(32, GRS80, true)],
  [5650, utm(33, GRS80, true)],
  ...run(5651, 5653, (n) => utm(31 + n, GRS80, true)),
  ...run(32601, 32660, (n) => utm(1 + n, '+datum=WGS84')),
]);
