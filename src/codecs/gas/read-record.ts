import type { Op } from '../../model/change.js';
import type { Entry } from '../../model/codec.js';
import type { Feature, Value } from '../../model/feature.js';
import type { Shape } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { error } from '../../model/problem.js';
import { attributeOf, type XmlElement } from '../xml/element.js';
import { type Context, excerpt, Spoiled } from './context.js';
import { idOf, keyNotes } from './keys.js';
import { readShape } from './read-shapes.js';

const OPS = ['insert', 'update', 'delete'] as const;
const MARKS = new Map<string, Op>(OPS.flatMap((op) => [[op, op] as const, [op.charAt(0), op] as const]));
/** Section 2.2.3.5 calls the mark by its full name. */
const MARK_ATTRIBUTES = ['c', 'change'];
const NAME_AND_VALUE = ['n', 'v'];
const NAME = ['n'];
const MOST_KEYS = 100;

function readKeys(record: XmlElement, context: Context): Named<string> {
  const keys: [string, string][] = [];
  for (const child of record.children) {
    if (child.name !== 'k') continue;
    context.leaf(child, NAME_AND_VALUE);
    const name = context.required(child, 'n');
    const value = context.required(child, 'v');
    if (lookup(keys, name) !== undefined) {
      throw new Spoiled(error('repeated-key', { name: excerpt(name) }, context.place(child)));
    }
    if (value.trim() === '') {
      throw new Spoiled(error('missing-key.empty', { name: excerpt(name) }, context.place(child)));
    }
    if (keys.push([name, value]) > MOST_KEYS) {
      throw new Spoiled(error('too-many-keys', { limit: MOST_KEYS }, context.place(child)));
    }
  }
  if (keys.length > 0) return keys;
  throw new Spoiled(error('missing-key.absent', {}, context.place(record)));
}

function readMark(record: XmlElement, context: Context): Op | undefined {
  const written = (attributeOf(record, 'c') ?? attributeOf(record, 'change'))?.trim();
  if (!written) return undefined;
  const mark = MARKS.get(written.toLowerCase());
  if (mark) return mark;
  throw new Spoiled(error('bad-mark.gas', { written: excerpt(written) }, context.place(record)));
}

/** Comparing a few names beats making a map for every record. */
export function mayRepeat(pairs: Named<unknown>): boolean {
  if (pairs.length > 16) return true;
  for (let i = 1; i < pairs.length; i++) {
    for (let j = 0; j < i; j++) if (pairs[i]?.[0] === pairs[j]?.[0]) return true;
  }
  return false;
}

function mergeRepeats<T, Merged>(pairs: Named<T>, merge: (values: T[]) => Merged): Named<T | Merged> {
  if (!mayRepeat(pairs)) return pairs;
  const groups = new Map<string, T[]>();
  for (const [name, value] of pairs) groups.get(name)?.push(value) ?? groups.set(name, [value]);
  return [...groups].map(([name, values]) => [name, values.length === 1 ? (values[0] as T) : merge(values)]);
}

const asList = (values: string[]): Value => values;
const flatten = (geometries: Shape[][]): Shape[] => geometries.flat();

function build(record: XmlElement, kind: string, context: Context): Entry {
  const keys = readKeys(record, context);
  const id = idOf(keys);
  context.id = id;
  context.branch(record, MARK_ATTRIBUTES);
  const mark = readMark(record, context);
  const values: [string, string][] = [];
  const shapes: [string, Shape[]][] = [];
  for (const child of record.children) {
    if (child.name === 'p') {
      context.leaf(child, NAME_AND_VALUE);
      values.push([context.required(child, 'n'), context.required(child, 'v')]);
    } else if (child.name === 'g') {
      context.branch(child, NAME);
      shapes.push([context.required(child, 'n'), child.children.map((shape) => readShape(shape, context))]);
    } else if (child.name !== 'k') throw new Spoiled(context.unknownElement(child, 'f'));
  }
  const properties = mergeRepeats(values, asList);
  const geometries = mergeRepeats(shapes, flatten);
  const notes = keyNotes(keys);
  const feature: Feature = notes ? { kind, id, properties, geometries, notes } : { kind, id, properties, geometries };
  return mark ? { feature, mark, line: record.line } : { feature, line: record.line };
}

/** Undefined where the record is spoiled, which has then been reported. */
export function readRecord(record: XmlElement, kind: string, context: Context): Entry | undefined {
  try {
    return build(record, kind, context);
  } catch (thrown) {
    if (!(thrown instanceof Spoiled)) throw thrown;
    context.report(thrown.problem);
    return undefined;
  } finally {
    context.id = undefined;
  }
}
