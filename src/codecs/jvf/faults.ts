import type { Op } from '../../model/change.js';
import { type Feature, UNNAMED_GEOMETRY } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { error, type Problem } from '../../model/problem.js';
import { type Attribute, DOMAINS, type Domain, type ObjectType } from './model.js';
import { CRITICAL_AREA, EXTERNAL_ID, type Layout, NOTES, OUTLINE } from './profile.js';

// What the schema would refuse in a record. The reader warns of it, and a feed is not sent with it.

const DATE = '\\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\\d|3[01])';
const ZONE = '(?:Z|[+-]\\d\\d:\\d\\d)?';
const FORMS: ReadonlyMap<string, RegExp> = new Map([
  ['boolean', /^(?:[01]|true|false)$/],
  ['nonNegativeInteger', /^\+?\d+$/],
  ['date', new RegExp(`^${DATE}${ZONE}$`)],
  ['dateTime', new RegExp(`^${DATE}T(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d+)?${ZONE}$`)],
]);

function fits({ type, codes, mask }: Domain, value: string): boolean {
  if (!codes) return FORMS.get(type)?.test(value) ?? true;
  return value === mask || codes.includes(value) || (/^[+-]?\d+$/.test(value) && codes.includes(String(Number(value))));
}

/** The attributes of the type that have a value outside their domain. */
export function wrongValues({ properties }: Feature, type: ObjectType): { name: string; value: string }[] {
  const wrong: { name: string; value: string }[] = [];
  for (const pair of properties) {
    const name = pair[0];
    const value = typeof pair[1] === 'string' ? pair[1] : pair[1].join();
    const domain = value === '' ? undefined : DOMAINS.get(name);
    if (domain && !fits(domain, value) && type.attributes.has(name)) wrong.push({ name, value });
  }
  return wrong;
}

/** 1.4.3 asks the same of every record. 1.5 asks much of an insert, and little of the others. */
function isRequired({ name, required }: Attribute, layout: Layout, mark: Op | undefined): boolean {
  if (layout === '1.4') return required;
  if (name === 'IDEditora') return mark === 'insert' || mark === 'update';
  return mark === 'insert' && (name === EXTERNAL_ID || (required && name !== 'NeuplnaData'));
}

/** The required attributes that have no value. An empty text is one, but an empty number or code is none. */
export function missingValues(feature: Feature, type: ObjectType, layout: Layout, mark: Op | undefined): string[] {
  const missing: string[] = [];
  for (const attribute of type.attributes.values()) {
    if (!isRequired(attribute, layout, mark)) continue;
    const { name, required } = attribute;
    // A text that the schema requires may be empty, and the writer puts an empty element for one that is absent.
    if (!lookup(feature.properties, name) && (DOMAINS.has(name) || !required)) missing.push(name);
  }
  return missing;
}

function valueFault({ name, value }: { name: string; value: string }): Problem {
  const { type, codes } = DOMAINS.get(name) as Domain;
  if (codes) return error('value-not-allowed.jvf', { name, value, choices: codes.join(', ') });
  return error('wrong-type.jvf', { name, value, type });
}

function geometryFaults({ geometries, notes }: Feature, type: ObjectType): Problem[] {
  if (lookup(notes, NOTES.cut)) return [error('wrong-geometry.jvf-parts', { shape: type.shape })];
  if (lookup(geometries, UNNAMED_GEOMETRY))
    return type.hasOutline && !lookup(geometries, OUTLINE) ? [error('wrong-geometry.jvf-outline', {})] : [];
  const mayLack = type.isNetwork && (lookup(notes, NOTES.bare) ?? lookup(geometries, CRITICAL_AREA));
  return mayLack ? [] : [error('wrong-geometry.jvf-none', { shape: type.shape })];
}

/** Why the map would not take the record. The feature has its masked values filled in. */
export function faultsOf(feature: Feature, type: ObjectType, layout: Layout, mark: Op | undefined): Problem[] {
  return [
    ...missingValues(feature, type, layout, mark).map((name) => error('missing-property.jvf', { name })),
    // The code lists of 1.5 are not at hand. They have grown, except those of the gas objects.
    ...(layout === '1.4' || isGasType(type) ? wrongValues(feature, type).map(valueFault) : []),
    ...(mark === 'delete' && (layout === '1.5' || type.isNetwork) ? [] : geometryFaults(feature, type)),
  ];
}

/** The types for which version 1.5 is written. */
export const isGasType = ({ kind }: ObjectType): boolean => /Plyn|Protikorozni|PKO$/.test(kind);
