import type { Feature } from '../../model/feature.js';

/** Says where a value departs from its shape, as a path, or gives undefined. */
type Check = (value: unknown) => string | undefined;

const is =
  (test: (value: unknown) => boolean): Check =>
  (value) =>
    test(value) ? undefined : '';
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined ? undefined : check(value);
const oneOf = (...options: unknown[]): Check => is((value) => options.includes(value));

const text = is((value) => typeof value === 'string');
const name = is(
  (value) => typeof value === 'string' && value !== '' && !value.includes('\0') && !/\p{Cs}/u.test(value),
);
const number = is(Number.isFinite);
const anything: Check = () => undefined;

function list(item: Check, least = 0): Check {
  return (value) => {
    if (!Array.isArray(value) || value.length < least) return '';
    for (const [i, one] of value.entries()) {
      const fault = item(one);
      if (fault !== undefined) return `[${i}]${fault}`;
    }
    return undefined;
  };
}

function object(members: Record<string, Check>): Check {
  const checks = Object.entries(members);
  return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return '';
    for (const [key, check] of checks) {
      const fault = check((value as Record<string, unknown>)[key]);
      if (fault !== undefined) return `.${key}${fault}`;
    }
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(members, key));
    return unknown === undefined ? undefined : `.${unknown}`;
  };
}

function variant(types: Record<string, Record<string, Check>>): Check {
  const checks = new Map(
    Object.entries(types).map(([type, members]) => [type, object({ type: anything, ...members })]),
  );
  return (value) => (checks.get((value as { type?: string } | null)?.type ?? '') ?? (() => '.type'))(value);
}

function named(item: Check): Check {
  const pairs = list((pair) =>
    Array.isArray(pair) && pair.length === 2 && typeof pair[0] === 'string' ? item(pair[1]) : '',
  );
  return (value) =>
    pairs(value) ??
    (new Set((value as string[][]).map(([one]) => one)).size < (value as unknown[]).length
      ? ' (a name twice)'
      : undefined);
}

const annotated = { detail: anything, note: anything };
const ref = { kind: name, id: name };
const position = { x: number, y: number, z: optional(number), ...annotated };
const plainVertex = { ...position, ref: optional(object(ref)), unplaced: optional(oneOf(true)) };
const join = variant({
  arc: { via: object(position) },
  radius: { radius: number, large: oneOf(true, false) },
  clothoid: { startRadius: number, endRadius: number },
  spline: { degree: number, controls: list(object(plainVertex)) },
});
const vertex = object({ ...plainVertex, join: optional(join) });
const line = { vertices: list(vertex), ...annotated };
const circle = { centre: object(position), radius: number, ...annotated };
const role = { role: optional(oneOf('outer', 'hole')) };
const shape = variant({
  point: { at: vertex, angle: optional(number), ...annotated },
  line,
  circle,
  area: { rings: list(variant({ line: { ...line, ...role }, circle: { ...circle, ...role } })), ...annotated },
  text: {
    at: object(position),
    angle: optional(number),
    anchor: optional(is((v) => /^(top|middle|bottom)-(left|centre|right)$/.test(String(v)))),
    text,
    ...annotated,
  },
  dimension: {
    points: list(object({ at: optional(object(position)), text, measure: optional(number) })),
    text: optional(text),
    ...annotated,
  },
  mesh: { vertices: list(vertex), triangles: list(list(is(Number.isInteger), 3)), ...annotated },
});

const feature = object({
  ...ref,
  properties: named((value) => (typeof value === 'string' ? undefined : list(text, 2)(value))),
  geometries: named(list(shape)),
  links: optional(named(list(object({ ...ref, ...annotated })))),
  details: optional(named(anything)),
  notes: optional(named(anything)),
});

export const checkRecord: Check = object({
  op: optional(oneOf('insert', 'update', 'delete')),
  feature,
  earlier: optional(list(feature)),
  auxiliary: optional(oneOf(true)),
  partial: optional(oneOf(true)),
});

export const checkOpening: Check = object({
  geodelta: anything,
  version: anything,
  format: optional(text),
  crs: optional(text),
  edition: optional(number),
  role: optional(oneOf('writable', 'context')),
  transaction: optional(text),
  header: optional(named(text)),
});

export interface ChangeRecord {
  readonly op?: 'insert' | 'update' | 'delete';
  readonly feature: Feature;
  readonly earlier?: readonly Feature[];
  readonly auxiliary?: true;
  readonly partial?: true;
}
