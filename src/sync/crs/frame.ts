import { extentOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type Box, boxContains, type Position, type Shape } from '../../model/geometry.js';
import type { Mistakes } from '../../model/messages/delivery.js';
import { error, type Problem, refused } from '../../model/problem.js';
import type { System } from '../../model/systems.js';
import { mapGeometries } from '../../model/vertices.js';
import { packedRowOf } from '../../store/packed-features.js';
import { type Convert, conversion, fromAxes, toAxes } from './conversion.js';
import { roundShape, shapeMover, type Transform } from './reshape.js';
import { SharedConversion } from './shared-conversion.js';
import { isSmooth, systemOf } from './systems.js';
import { Tiles } from './tiles.js';

export const UNITS = { m: 1, dm: 10, cm: 100, mm: 1000 } as const;

/** How a partner writes coordinates. */
export interface Notation {
  readonly crs?: string;
  readonly units?: keyof typeof UNITS;
  readonly decimals?: number;
}

/** Seven decimals of a degree are about a centimetre, and what GDAL writes for RFC 7946. */
const USUAL_DECIMALS = { degrees: 7, metres: 3 };
/** A degree is about 10^5 metres. */
const DEGREE_DIGITS = 5;
const METRES_PER_DEGREE = 111_320;
/** The side of a tile, and how near to half-way its polynomial may not decide a rounding. Both are in metres. */
const [TILE_SIZE, TILE_MARGIN] = [20_000, 1e-5];

const same: Convert = (position) => position;
const stepOf = (system: System | undefined): number => (system?.degrees ? 1e-4 : 10);

const unitsPerMetre = (system: System | undefined, scale: number): number =>
  system?.degrees ? 1 / METRES_PER_DEGREE : scale;

function middleOf(system: System | undefined): Position {
  const [west, south, east, north] = system?.bounds ?? [0, 0, 0, 0];
  return system ? toAxes(system, { x: (west + east) / 2, y: (south + north) / 2 }) : { x: 0, y: 0 };
}

function isWithin(system: System, position: Position): boolean {
  const { x, y } = fromAxes(system, position);
  // No national grid has its origin where its data is, so such small numbers are degrees.
  if (system.bounds && !system.degrees && Math.abs(x) <= 180 && Math.abs(y) <= 180) return false;
  return Number.isFinite(x + y) && (!system.bounds || boxContains(system.bounds, [x, y, x, y]));
}

/** The likely mistake behind a position outside a system's area, such as swapped axes or the wrong unit. */
function likelyMistakes(system: System, { x, y }: Position): Mistakes {
  if (!system.degrees && Math.abs(x) <= 180 && Math.abs(y) <= 180) return ['degrees'];
  for (const [factor, unit] of [
    [1, ''],
    [1e-3, 'millimetres'],
    [1e-2, 'centimetres'],
    [1e3, 'metres'],
  ] as const) {
    for (const [a, b, swapped] of [
      [x, y, ''],
      [y, x, 'swapped'],
    ] as const) {
      for (const [sign, signs] of [
        [1, ''],
        [-1, 'sign'],
      ] as const) {
        if (system.degrees && factor !== 1) continue;
        if (!isWithin(system, { x: a * sign * factor, y: b * sign * factor })) continue;
        return [swapped, signs, unit].filter((mistake) => mistake !== '');
      }
    }
  }
  return system.degrees ? 'not-degrees' : 'other-crs';
}

/** Converts coordinates between the store's CRS and a partner's notation. If a CRS is unknown, nothing is converted. */
export class Frame {
  /** The CRS that the partner's coordinates are in, where that is known. */
  readonly crs: string | undefined;
  readonly storeCrs: string | undefined;
  /** The two sides name different systems, but one of them is not known, so nothing is converted. */
  readonly unconverted: boolean;
  /** Views have the stored coordinates, to the last digit. */
  readonly plain: boolean;
  /** The exact conversion to the partner's CRS, in which the worker thread can take a share. */
  readonly shared: SharedConversion | undefined;
  private readonly stated: string | undefined;
  private readonly own: System | undefined;
  private readonly stored: System | undefined;
  private readonly scale: number;
  private readonly decimals: number | undefined;
  private readonly transforms: { out: Transform; in: Transform } | undefined;
  private readonly movers: Record<'out' | 'in', (shape: Shape) => Shape> | undefined;

  constructor(storeCrs: string | undefined, { crs = storeCrs, units = 'm', decimals }: Notation = {}) {
    const [from, to] = [storeCrs, crs].map((name) => (name === undefined ? undefined : systemOf(name)));
    const converts = from && to && (from.proj !== to.proj || from.axes !== to.axes);
    this.storeCrs = storeCrs;
    this.stated = crs;
    this.unconverted = crs !== storeCrs && !(from && to);
    this.crs = this.unconverted ? storeCrs : crs;
    [this.stored, this.own] = [from, this.unconverted ? from : to];
    const scale = this.own?.degrees ? 1 : UNITS[units];
    this.scale = scale;
    const projects = converts && from.proj !== to.proj;
    const usual = this.own?.degrees
      ? USUAL_DECIMALS.degrees
      : USUAL_DECIMALS.metres - (projects ? Math.log10(scale) : 0);
    this.decimals = decimals ?? (projects || scale !== 1 ? usual : undefined);
    this.plain = !converts && scale === 1 && this.decimals === undefined;
    if (!converts && scale === 1) return;

    const { forward, inverse } = converts ? conversion(from, to) : { forward: same, inverse: same };
    const times = ({ x, y }: Position, factor: number): Position => ({ x: x * factor, y: y * factor });
    // Store one more digit than the partner uses, so that its coordinates convert back to exactly what it delivered.
    const finer = (this.decimals ?? 9) + Math.log10(scale) + (projects ? 1 : 0);
    const shift = (from?.degrees ? DEGREE_DIGITS : 0) - (this.own?.degrees ? DEGREE_DIGITS : 0);
    const storedDecimals = Math.max(finer + shift, from?.degrees ? 0 : 3);
    this.shared = projects ? new SharedConversion(from, to, forward) : undefined;
    const exact = this.shared?.convert ?? forward;
    const outward: Convert = (p) => times(exact(p), scale);
    const inward: Convert = (p) => inverse(times(p, 1 / scale));
    const tilesFor = (convert: Convert, source: number, target: number, places: number | undefined) =>
      projects && isSmooth(from) && isSmooth(to) && places !== undefined
        ? new Tiles(convert, { size: TILE_SIZE * source, margin: TILE_MARGIN * target, decimals: places })
        : undefined;
    const storedPerMetre = unitsPerMetre(from, 1);
    this.transforms = {
      out: {
        convert: outward,
        step: stepOf(from),
        toDegrees: this.own?.degrees === true,
        heights: scale,
        decimals: this.decimals,
        tiles: tilesFor(outward, storedPerMetre, this.unitsPerMetre, this.decimals),
        anywhere: middleOf(from),
      },
      in: {
        convert: inward,
        step: stepOf(this.own) * scale,
        toDegrees: from?.degrees === true,
        heights: 1 / scale,
        decimals: storedDecimals,
        tiles: tilesFor(inward, this.unitsPerMetre, storedPerMetre, storedDecimals),
        anywhere: outward(middleOf(from)),
      },
    };
    this.movers = { out: shapeMover(this.transforms.out), in: shapeMover(this.transforms.in) };
  }

  /** How many units of the partner's coordinates make a metre. For degrees it holds along a meridian. */
  get unitsPerMetre(): number {
    return unitsPerMetre(this.own, this.scale);
  }

  get inMetres(): boolean {
    return this.scale === 1 && !this.own?.degrees;
  }

  /**
   * The error to expect after another program has converted a position and we have converted it back: one unit of the
   * last decimal, and at least a centimetre, which is the error of datum shifts and of seven decimals of a degree.
   */
  get noise(): number {
    const lastPlace = this.decimals === undefined ? 0 : 1.5 * 10 ** -this.decimals;
    return Math.max(lastPlace, this.own?.degrees ? 1e-7 : 0.01);
  }

  /** Refuses a file whose coordinates would be mixed with those of another CRS. */
  checkConvertible(file: string): void {
    if (!this.unconverted || !this.storeCrs) return;
    throw refused('crs-unknown.inconvertible', { crs: String(this.stated), target: this.storeCrs }, { file });
  }

  /** Rounds a shape to the agreed precision. */
  readonly round = (shape: Shape): Shape => (this.decimals === undefined ? shape : roundShape(shape, this.decimals));

  readonly show = (stored: Shape): Shape => (this.movers?.out ?? this.round)(stored);

  readonly adopt = (drawn: Shape): Shape => this.movers?.in(drawn) ?? drawn;

  map(feature: Feature, way: 'round' | 'show' | 'adopt'): Feature {
    return this.plain ? feature : mapGeometries(feature, (shapes) => shapes.map(this[way]));
  }

  /** The positions that `show` would have to convert exactly for these features, in its order. */
  exactPositions(features: readonly Feature[]): Position[] {
    const positions: Position[] = [];
    if (!this.transforms) return positions;
    const note: Convert = (position) => {
      positions.push(position);
      return position;
    };
    const rehearse = shapeMover({ ...this.transforms.out, convert: note, decimals: undefined });
    for (const { geometries } of features) for (const [, shapes] of geometries) shapes.forEach(rehearse);
    return positions;
  }

  /** Reports a delivered feature that lies outside the area of the partner's CRS, or of the store's. */
  misplacement(feature: Feature): Problem | undefined {
    const extent: Box | undefined = this.own && (packedRowOf(feature)?.extent ?? extentOf(feature));
    if (!extent || this.isPlainlyWithin(extent)) return undefined;
    return this.misplaced({ x: extent[0], y: extent[1] }) ?? this.misplaced({ x: extent[2], y: extent[3] });
  }

  /**
   * A fast path for the usual case, in which nothing is converted. The extent is within the system's bounds, and too
   * far from the origin to be degrees that were given by mistake.
   */
  private isPlainlyWithin(extent: Box): boolean {
    const { own } = this;
    if (this.transforms || own?.axes !== 'en' || !own.bounds || !boxContains(own.bounds, extent)) return false;
    return own.degrees === true || extent[0] > 180 || extent[2] < -180;
  }

  private misplaced(corner: Position): Problem | undefined {
    const { own, stored, scale, transforms } = this;
    const inUnits = scale === 1 ? corner : { x: corner.x / scale, y: corner.y / scale };
    const at = (): string => `${corner.x};${corner.y}`;
    if (own && !isWithin(own, inUnits))
      return error('outside-crs.own', { at: at(), crs: String(this.crs), mistakes: likelyMistakes(own, inUnits) });
    if (!stored || !transforms || isWithin(stored, transforms.in.convert(corner))) return undefined;
    const swapped = isWithin(stored, transforms.in.convert({ x: corner.y, y: corner.x }));
    return error('outside-crs.store', { at: at(), mistakes: swapped ? ['swapped'] : 'other-crs' });
  }
}
