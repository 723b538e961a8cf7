/**
 * Names of coordinate systems. Heights are never converted, so a system with heights goes by its horizontal part:
 * EPSG:4979 is EPSG:4326 here, and EPSG:25833+7837 is EPSG:25833.
 */

/** For each built-in system, the EPSG registry's three-dimensional and compound systems that are based on it. */
const WITH_HEIGHTS: readonly (readonly [horizontal: number, codes: readonly number[]])[] = [
  [4326, [4979, 9518, 9705, 9707]],
  [4258, [4937, 5942, 6144, 7409, 7423, 8360, 9286, 9289, 9290, 9422, 9423, 9424, 9425, 9426, 9427, 9428, 9429]],
  [4258, [9430, 9449, 9450, 9452, 9500, 9505, 9506, 9507, 9508, 9509, 9723, 9724, 9725, 9883, 9907, 9924, 20001]],
  [3857, [6871]],
  [25831, [5554, 5971, 6171]],
  [25832, [5555, 5972, 6172, 7416]],
  [25833, [5556, 5973, 6173, 7417]],
  [25834, [5974, 6174]],
  [25835, [5975, 6175]],
  [25836, [5976, 6176]],
];
const HORIZONTAL = new Map(WITH_HEIGHTS.flatMap(([base, codes]) => codes.map((code) => [code, base] as const)));

/** A code in `EPSG:n`, a URN or a URL, after the registry's version if there is one. */
const EPSG_CODE = /EPSG(?:\.xml#|[:/]+(?:[\d.]+[:/])?)(\d+)(\+\d+)?(?![\d.:/])/gi;

export interface EpsgName {
  /** Of the horizontal system. */
  readonly code: number;
  readonly heights: boolean;
}

/** The system that a name gives by EPSG codes. A compound name has the horizontal one first. */
export function epsgIn(name: string): EpsgName | undefined {
  const [first, second] = name.matchAll(EPSG_CODE);
  if (!first) return undefined;
  const code = Number(first[1]);
  return { code: HORIZONTAL.get(code) ?? code, heights: HORIZONTAL.has(code) || Boolean(first[2] ?? second) };
}

/** `EPSG:n` of the horizontal system. Undefined for a name without a code. */
export function horizontalCrs(name: string): string | undefined {
  const found = name.includes('+proj=') ? undefined : epsgIn(name);
  return found && `EPSG:${found.code}`;
}
