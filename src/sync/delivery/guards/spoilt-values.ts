import { shapesOf } from '../../../model/extent.js';
import type { Feature, Value } from '../../../model/feature.js';
import type { Field } from '../../../model/field.js';
import { lookup } from '../../../model/json.js';
import { wordingOf } from '../../../model/lettering.js';
import type { Place } from '../../../model/problem.js';
import { warning } from '../../../model/problem.js';
import type { MergedRecord } from '../types.js';
import { isGarbled, looksGarbled } from './garbling.js';
import type { Finding, Guard } from './guard.js';
import { quoted } from './guard.js';

/** What may stand between the items of a list that has been made one text, and around them. */
const BETWEEN = /^["']?\s*[,;|\s]\s*["']?$/;
const AROUND = /^[[\]{}()"'\s]*$/;

/** Whether a text is a list's items in order, as in `a,b`, `["a", "b"]` or GDAL's `(2:a,b)`. */
export function isJoined(items: readonly string[], text: string): boolean {
  // GDAL cuts a long list short, so its own prefix is proof enough.
  if (text.startsWith(`(${items.length}:${items[0]}`)) return true;
  const spellings = [items, items.map((item) => JSON.stringify(item).slice(1, -1))];
  return spellings.some((spelled) => {
    let end = 0;
    for (const [i, item] of spelled.entries()) {
      const start = text.indexOf(item, i === 0 ? 0 : end + 1);
      if (start < 0 || !(i === 0 ? AROUND : BETWEEN).test(text.slice(end, start))) return false;
      end = start + item.length;
    }
    return AROUND.test(text.slice(end));
  });
}

/** The items of a list. One of numbers, as GeoJSON can have, is stored as its JSON text. */
function itemsOf(value: Value): readonly string[] | undefined {
  if (typeof value !== 'string') return value;
  return /^\[[-+.\de ]+(,[-+.\de ]+)+\]$/.test(value) ? value.slice(1, -1).split(/ *, */) : undefined;
}

/** What a property says, or what the labels in a geometry say. */
function textOf(feature: Feature, { part, name }: Field): Value | undefined {
  if (part === 'properties') return lookup(feature.properties, name);
  const shapes = part === 'geometries' ? lookup(feature.geometries, name) : undefined;
  return shapes?.some(wordingOf) ? shapes.map(wordingOf).filter(Boolean).join(' ') : undefined;
}

const flat = (value: Value): string => (typeof value === 'string' ? value : value.join('\n'));
const hasGarbledValue = (property: readonly [string, Value]): boolean => looksGarbled(flat(property[1]));

/** Counts the values that are spoilt in one way, and keeps the first as an example. */
class Examples<T> {
  count = 0;
  first: (T & { place: Place }) | undefined;

  add({ record: { as, line } }: MergedRecord, example: () => T): void {
    this.count++;
    this.first ??= { ...example(), place: { ...as, line } };
  }
}

type Changed = { name: string; was: string; now: string };

/** Finds values that a program has spoilt on the way: `garbled-text` and `joined-list`. One such value is enough. */
export class SpoiltValues implements Guard {
  private readonly garbled = new Examples<Changed>();
  private readonly joined = new Examples<Changed>();
  /** New values that are garbled on their face. There is no older value to compare them with. */
  private readonly unreadable = new Examples<Omit<Changed, 'was'>>();
  /** An edited feature had such a value already, which its pieces and copies will have too. */
  private hasOldFault = false;

  note(merged: MergedRecord): void {
    const { before, record, verdict } = merged;
    const { delivered } = record;
    if (!verdict.edited) return;
    if (before) this.hasOldFault ||= before.properties.some(hasGarbledValue);
    if (!delivered) return;
    if (before) {
      for (const field of verdict.edited)
        this.noteValue(merged, field.name, textOf(before, field), textOf(delivered, field));
      return;
    }
    for (const [name, value] of delivered.properties) this.noteValue(merged, name, undefined, value);
    for (const shape of shapesOf(delivered))
      if (shape.type === 'text') this.noteValue(merged, delivered.geometries[0]?.[0] ?? '', undefined, shape.text);
  }

  private noteValue(merged: MergedRecord, name: string, was: Value | undefined, now: Value | undefined): void {
    if (now === undefined) return;
    if (was === undefined) {
      if (looksGarbled(flat(now))) this.unreadable.add(merged, () => ({ name, now: quoted(now) }));
      return;
    }
    const example = (): Changed => ({ name, was: quoted(was), now: quoted(now) });
    const items = itemsOf(was);
    if (items && typeof now === 'string' && isJoined(items, now)) this.joined.add(merged, example);
    else if (isGarbled(flat(was), flat(now))) this.garbled.add(merged, example);
  }

  findings(): Finding[] {
    const { garbled, joined, unreadable } = this;
    const findings: Finding[] = [];
    if (garbled.first) {
      const { place, ...example } = garbled.first;
      findings.push({ problem: warning('garbled-text.value', { ...example, count: garbled.count }, place) });
    } else if (unreadable.first && !this.hasOldFault) {
      const { place, ...example } = unreadable.first;
      findings.push({ problem: warning('garbled-text.new', { ...example, count: unreadable.count }, place) });
    }
    if (joined.first) {
      const { place, ...example } = joined.first;
      findings.push({ problem: warning('joined-list', { ...example, count: joined.count }, place) });
    }
    return findings;
  }
}
