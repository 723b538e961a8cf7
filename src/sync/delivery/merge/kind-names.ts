import type { Feature } from '../../../model/feature.js';
import { UNNAMED_GEOMETRY } from '../../../model/feature.js';
import type { Geometry } from '../../../model/geometry.js';
import type { Json, Named } from '../../../model/json.js';
import { lookup } from '../../../model/json.js';
import type { Ref } from '../../../model/ref.js';
import type { StoreReader } from '../../../store/store.js';
import type { Attempt, LoadedRecord } from '../types.js';

/*
 * Some formats name a feature's key and its geometry, as `OBJECTID` and `route`, and others have no such names. A new
 * feature from the latter takes the names that its kind already has, so that every partner gets what it expects.
 */

/** How many features of a kind are looked at, and how many versions at most, since some are deletes. */
const SAMPLE = 100;
const MOST_READ = 5000;

/** What the features of one kind call their keys and their geometries. */
interface Names {
  /** The notes in which formats keep the names of keys. */
  readonly keys: Named<Json>;
  /** By the type of its first shape. */
  readonly geometries: ReadonlyMap<string, string>;
}

/** Some features of a kind. If all have been deleted, their last states still show the kind's names. */
export async function sampleOf(reader: StoreReader, kind: string): Promise<Feature[]> {
  const features: Feature[] = [];
  const deleted: (Ref & { readonly revision: number })[] = [];
  let read = 0;
  for await (const versions of reader.scan([kind])) {
    for (const { id, feature, revision } of versions) {
      if (feature) features.push(feature);
      else if (deleted.length < SAMPLE) deleted.push({ kind, id, revision: revision - 1 });
    }
    read += versions.length;
    if (features.length >= SAMPLE || read >= MOST_READ) break;
  }
  if (features.length > 0) return features.slice(0, SAMPLE);
  return (await reader.at(deleted)).flatMap((version) => version?.feature ?? []);
}

/** For each subject, the value that it has most often. */
function commonest<T>(votes: readonly (readonly [subject: string, value: T])[]): Map<string, T> {
  const counts = new Map<string, number>();
  const leads = new Map<string, number>();
  const winners = new Map<string, T>();
  for (const vote of votes) {
    const [key, subject] = [JSON.stringify(vote), vote[0]];
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    if (count <= (leads.get(subject) ?? 0)) continue;
    leads.set(subject, count);
    winners.set(subject, vote[1]);
  }
  return winners;
}

/** Stands for any shape but lettering, so that a kind of lines also names its first area. */
const DRAWN = 'drawn';

function typesOf([shape]: Geometry): string[] {
  if (!shape) return [];
  return shape.type === 'text' || shape.type === 'dimension' ? [shape.type] : [shape.type, DRAWN];
}

/** Features without names of their own have no vote, however many of them are stored. */
function namesIn(features: readonly Feature[]): Names {
  const keys = features.flatMap(({ notes = [] }) => notes.filter(([name]) => name.endsWith(':key')));
  const geometries = features
    .filter((feature) => !lookup(feature.geometries, UNNAMED_GEOMETRY))
    .flatMap((feature) => feature.geometries)
    .flatMap(([name, shapes]) => typesOf(shapes).map((type) => [type, name] as const));
  return { keys: [...commonest(keys)], geometries: commonest(geometries) };
}

function withGeometryRenamed(feature: Feature, from: string, to: string): Feature {
  return { ...feature, geometries: feature.geometries.map((pair) => (pair[0] === from ? [to, pair[1]] : pair)) };
}

/** Gives new features their kind's names, and makes up for stored features that lack them. */
export class KindNames {
  /** The kinds that the file inserts, and of which the hub had no feature. None in a first import. */
  readonly newKinds = new Set<string>();
  private readonly known = new Map<string, Names>();

  constructor(private readonly attempt: Attempt) {}

  /** Whether the record calls its geometry something, where the stored feature's has no name. */
  private namesTheUnnamed({ ref, newest, delivered }: LoadedRecord): boolean {
    if (!delivered?.geometries.length || !lookup(newest?.feature?.geometries, UNNAMED_GEOMETRY)) return false;
    const unnamed = this.attempt.partnerView.translation.of(ref.kind).fields.get('out', UNNAMED_GEOMETRY);
    return !lookup(delivered.geometries, unnamed) && !lookup(delivered.geometries, UNNAMED_GEOMETRY);
  }

  /**
   * Looks up the kinds that a batch needs, and gives its records. A record that has its geometry under the kind's
   * name, while the stored one has none, is changed to match. Otherwise its edit would add a second geometry.
   */
  async prepare(records: readonly LoadedRecord[]): Promise<readonly LoadedRecord[]> {
    const { writer } = this.attempt;
    if (writer.head === 0) return records;
    for (const record of records) {
      const { kind } = record.ref;
      const isNew = record.delivered && !record.newest?.feature;
      if (this.known.has(kind) || !(isNew || this.namesTheUnnamed(record))) continue;
      const sample = await sampleOf(writer, kind);
      if (sample.length === 0) this.newKinds.add(kind);
      this.known.set(kind, namesIn(sample));
    }
    return records.map((record) => (this.namesTheUnnamed(record) ? this.aligned(record) : record));
  }

  /** The kind's name for a feature's unnamed geometry, unless another of its geometries has that. */
  private nameFor({ kind, geometries }: Feature): string | undefined {
    const names = this.known.get(kind)?.geometries;
    const name = typesOf(lookup(geometries, UNNAMED_GEOMETRY) ?? [])
      .map((type) => names?.get(type))
      .find((one) => one !== undefined);
    return name === undefined || lookup(geometries, name) ? undefined : name;
  }

  private aligned(record: LoadedRecord): LoadedRecord {
    const name = this.nameFor(record.newest?.feature as Feature);
    if (name === undefined || this.attempt.partnerView.format.codec.abilities.lossless) return record;
    const { fields } = this.attempt.partnerView.translation.of(record.ref.kind);
    const [from, to] = [fields.get('out', name), fields.get('out', UNNAMED_GEOMETRY)];
    return { ...record, delivered: withGeometryRenamed(record.delivered as Feature, from, to) };
  }

  private withGeometryName(feature: Feature, delivered: Feature): Feature {
    const name = this.nameFor(feature);
    if (name === undefined) return feature;
    const named = withGeometryRenamed(feature, UNNAMED_GEOMETRY, name);
    // A new entity of a drawing has no names, although those that we wrote have.
    if (this.attempt.partnerView.format.codec.abilities.looseShapes) return named;
    // If the sender would see the new name, then its format has names, and it has chosen this one.
    const shown = this.attempt.partnerView.of(named)?.geometries ?? [];
    return shown.length > 0 && shown.every(([its]) => lookup(delivered.geometries, its)) ? named : feature;
  }

  /** A new feature, in its stored form, with the names that its sender could not give it. */
  adopt(feature: Feature, delivered: Feature): Feature {
    const { partnerView } = this.attempt;
    const names = this.known.get(feature.kind);
    if (!names || partnerView.format.codec.abilities.lossless) return feature;
    const named = this.withGeometryName(feature, delivered);
    const keys = names.keys.filter(
      ([note]) => !lookup(feature.notes, note) && !partnerView.namesKey(feature.kind, note),
    );
    return keys.length > 0 ? { ...named, notes: [...(named.notes ?? []), ...keys] } : named;
  }
}
