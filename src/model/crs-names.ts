/** What Esri's well-known text calls the built-in systems and their datums. */

export interface Datum {
  readonly geographic: string;
  readonly name: string;
  /** Name, semi-major axis and inverse flattening. */
  readonly spheroid: readonly [string, number, number];
  /** Fits the datum's name as any program spells it, in lower case and without punctuation. */
  readonly spelling: RegExp;
}

const BESSEL = ['Bessel_1841', 6377397.155, 299.1528128] as const;
const KRASOVSKY = ['Krasovsky_1940', 6378245, 298.3] as const;

function datum(name: string, spheroid: Datum['spheroid'], spelling: RegExp, geographic = `GCS_${name}`): Datum {
  return { geographic, name: `D_${name}`, spheroid, spelling };
}

const WGS_84 = datum('WGS_1984', ['WGS_1984', 6378137, 298.257223563], /wgs(?:19)?84|worldgeodeticsystem1984/);
const ETRS_89 = datum('ETRS_1989', ['GRS_1980', 6378137, 298.257222101], /etr[sf]|europeanterrestrial|grs(?:19)?80/);
const S_JTSK = datum('S_JTSK', BESSEL, /^(?!.*0[35]).*(?:jtsk|jednotne|unifiedtrigonometrical|bessel)/);
const DHDN = datum('Deutsches_Hauptdreiecksnetz', BESSEL, /hauptdreiecksnetz|dhdn/);
const POTSDAM = datum('Potsdam_1983', BESSEL, /potsdam.*83/, 'GCS_PD/83');
const RAUENBERG = datum('Rauenberg_1983', BESSEL, /rauenberg.*83/, 'GCS_RD/83');
const PULKOVO_58 = datum('Pulkovo_1942_Adj_1958', KRASOVSKY, /pulkovo1942.*58/);
const PULKOVO_83 = datum('Pulkovo_1942_Adj_1983', KRASOVSKY, /pulkovo1942.*83/);

/** The first and last code of a run, its datum, and the name of a system by its place in the run. */
const RUNS: readonly (readonly [number, number, Datum, (i: number) => string])[] = [
  [4326, 4326, WGS_84, () => WGS_84.geographic],
  [4258, 4258, ETRS_89, () => ETRS_89.geographic],
  [3857, 3857, WGS_84, () => 'WGS_1984_Web_Mercator_Auxiliary_Sphere'],
  [5514, 5514, S_JTSK, () => 'S-JTSK_Krovak_East_North'],
  [5513, 5513, S_JTSK, () => 'S-JTSK_Krovak'],
  [2065, 2065, S_JTSK, () => 'S-JTSK_Ferro_Krovak'],
  [2180, 2180, ETRS_89, () => 'ETRS_1989_Poland_CS92'],
  [2176, 2179, ETRS_89, (i) => `ETRS_1989_Poland_CS2000_Zone_${5 + i}`],
  [3120, 3120, PULKOVO_58, () => 'Pulkovo_1942_Adj_1958_Poland_Zone_I'],
  [2172, 2175, PULKOVO_58, (i) => `Pulkovo_1942_Adj_1958_Poland_Zone_${['II', 'III', 'IV', 'V'][i]}`],
  [31466, 31469, DHDN, (i) => `DHDN_3_Degree_Gauss_Zone_${2 + i}`],
  [5676, 5679, DHDN, (i) => `DHDN_3_Degree_GK_Zone_${2 + i}_E-N`],
  [2397, 2399, PULKOVO_83, (i) => `Pulkovo_1942_Adj_1983_3_Degree_GK_Zone_${3 + i}`],
  [5673, 5675, PULKOVO_83, (i) => `Pulkovo_1942_Adj_1983_3_Degree_GK_Zone_${3 + i}_E-N`],
  [3396, 3397, POTSDAM, (i) => `PD/83_GK_Zone_${3 + i}`],
  [3398, 3399, RAUENBERG, (i) => `RD/83_GK_Zone_${4 + i}`],
  [5666, 5667, POTSDAM, (i) => `PD/83_3_Degree_GK_Zone_${3 + i}_E-N`],
  [5668, 5669, RAUENBERG, (i) => `RD/83_3_Degree_GK_Zone_${4 + i}_E-N`],
  [25828, 25837, ETRS_89, (i) => `ETRS_1989_UTM_Zone_${28 + i}N`],
  [3040, 3049, ETRS_89, (i) => `ETRS_1989_ETRS-TM${28 + i}`],
  [5649, 5649, ETRS_89, () => 'ETRS_1989_UTM_Zone_31N_zE-N'],
  [4647, 4647, ETRS_89, () => 'ETRS_1989_UTM_Zone_N32'],
  [5650, 5650, ETRS_89, () => 'ETRS_1989_UTM_Zone_33N_zE-N'],
  [5651, 5653, ETRS_89, (i) => `ETRS_1989_UTM_Zone_${31 + i}N_N-zE`],
  [32601, 32660, WGS_84, (i) => `WGS_1984_UTM_Zone_${1 + i}N`],
];

export function namesOf(code: number): { readonly name: string; readonly datum: Datum } | undefined {
  const run = RUNS.find(([first, last]) => code >= first && code <= last);
  return run && { name: run[3](code - run[0]), datum: run[2] };
}
