import type { Anchor, Annotated, Ring, Text } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import { ringInside } from '../../model/polygons.js';

/** What a shape remembers of the gas file that it came from. It sits on the shape so that it survives a merge. */
export type GasNote = {
  /** The justification code as written. */
  readonly 'gas:j'?: string;
  /** Its heights came from a gas file, so they go back into one. */
  readonly 'gas:z'?: true;
  /** A hole lies outside the ring before it, and stays there. */
  readonly 'gas:order'?: true;
};

export function noteOf({ note }: Annotated): GasNote {
  return typeof note === 'object' && note !== null && !Array.isArray(note) ? (note as GasNote) : {};
}

export function withNote<T extends Annotated>(shape: T, note: GasNote): T {
  return { ...shape, note: { ...noteOf(shape), ...note } satisfies Json };
}

/** Section 2.2.3.4.4. The first code of each class is the one that we choose. */
const JUSTIFICATIONS: Readonly<Record<Anchor, readonly string[]>> = {
  'bottom-left': ['21', '22', '11', '12'],
  'bottom-centre': ['23', '13'],
  'bottom-right': ['25', '24', '14', '15'],
  'middle-left': ['31', '32'],
  'middle-centre': ['33'],
  'middle-right': ['35', '34'],
  'top-left': ['51', '52', '41', '42'],
  'top-centre': ['53', '43'],
  'top-right': ['55', '54', '44', '45'],
};

const ANCHORS = new Map(
  Object.entries(JUSTIFICATIONS).flatMap(([anchor, codes]) => codes.map((code) => [code, anchor as Anchor])),
);

export function anchorOf(code: string): Anchor | undefined {
  return ANCHORS.get(code);
}

export function justificationOf(text: Text): string {
  if (!text.anchor) return '';
  const codes = JUSTIFICATIONS[text.anchor];
  return codes.find((code) => code === noteOf(text)['gas:j']) ?? (codes[0] as string);
}

/** The indexes of the holes that are not inside the outer ring before them, which is the one they belong to. */
export function strayHoles(rings: readonly Ring[]): number[] {
  let outer: Ring | undefined;
  return rings.flatMap((ring, i) => {
    if (ring.role !== 'hole') outer = ring;
    return ring.role === 'hole' && !(outer && ringInside(ring, outer)) ? [i] : [];
  });
}

export function hasSeveralOuters(rings: readonly Ring[]): boolean {
  return rings.some((ring, i) => i > 0 && ring.role === 'outer');
}
