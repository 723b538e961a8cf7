import { type Feature, isAnonymous, UNNAMED_GEOMETRY } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { objectVersion } from '../../model/version.js';
import type { Axes } from '../gml/crs.js';
import { layoutOf } from '../gml/layout.js';
import type { ObjectBuilder } from '../gml/unflatten.js';
import { NONE } from '../gml/vocabulary.js';
import type { Tree } from '../xml/tree.js';
import { arrange } from './arrange.js';
import { type Identity, identityOf, urnOf } from './identity.js';
import { labelClassOf } from './labels.js';
import { cycleOf, type Ending, hasVersions, lifecycleElements } from './lifecycle.js';
import { MAIN_GEOMETRY, madeUpDay, madeUpTime, NOTES, PL_GML } from './profile.js';
import { CODE_SPACE, hasMainGeometry } from './read-object.js';
import type { Schema } from './schema.js';

/** One record to write. */
export interface Planned {
  readonly feature: Feature;
  readonly schema: Schema;
  /** When the state came about, for a feature that has no version to say so. */
  readonly since: string;
  readonly ending?: Ending;
}

/** Undefined for an object that came without `idIIP`. */
export function writtenIdentity(feature: Feature): Identity | undefined {
  return isAnonymous(feature) && lookup(feature.notes, NOTES.identity) === false ? undefined : identityOf(feature);
}

function identifierElements({ feature, schema }: Planned, identity: Identity): Tree[] {
  const noted = lookup(feature.notes, NOTES.identifier) ?? (schema.model === 2015 && [CODE_SPACE, true]);
  if (!Array.isArray(noted) || lookup(feature.properties, 'gml:identifier') !== undefined) return [];
  const urn = urnOf(identity, noted[1] ? objectVersion(feature)?.id : undefined);
  return [['gml:identifier', ['codeSpace', String(noted[0])], urn, NONE]];
}

/** The elements that the feature's fields do not give: its identity and its dates. */
function bookkeepingOf(planned: Planned, identity: Identity): Tree[] {
  const { feature, schema, since, ending } = planned;
  const { kind } = feature;
  const own = objectVersion(feature) ?? {};
  const madeUp = own.id === undefined && schema.classes.has(kind) ? madeUpTime(since) : undefined;
  const version = { id: own.id, start: own.start ?? (hasVersions(kind, schema) ? madeUp : undefined) };
  const lacksStart = madeUp && lookup(feature.properties, 'startObiekt') === undefined;
  // Where the dates of the version are nested, the start of the object is a day.
  const start = madeUp && cycleOf(kind, schema) === 'cyklZyciaObiektu' ? madeUpDay(since) : madeUp;
  return [
    ...identifierElements(planned, identity),
    ...(lacksStart && start ? [['startObiekt', NONE, start, NONE] as const] : []),
    ...lifecycleElements({ identity, version, ending }, kind, schema),
  ];
}

/** The element of an object, without its labels. Its links are still the URNs of the shared layer. */
export function objectElement(planned: Planned, builder: ObjectBuilder, axes: Axes): Tree {
  const { feature, schema } = planned;
  const isRenamed = hasMainGeometry(feature.kind, schema);
  const geometries = feature.geometries.flatMap(([name, shapes]) =>
    labelClassOf(name) ? [] : [[isRenamed && name === UNNAMED_GEOMETRY ? MAIN_GEOMETRY : name, shapes] as const],
  );
  const [name, attributes, text, children] = builder.build({ ...feature, geometries }, axes);
  const identity = writtenIdentity(feature);
  const added = identity ? bookkeepingOf(planned, identity) : [];
  const layout = layoutOf(lookup(feature.notes, PL_GML.keys.layout));
  const settled = layout && new Set(layout.children.map(({ tag }) => tag[0]));
  for (const [one] of added) settled?.delete(one);
  return arrange([name, attributes, text, [...added, ...children]], schema, settled);
}
