import { readFileSync } from 'node:fs';
import { Copy, keyOf, meaningOf } from './copy.js';
import { CRS, FORMATS, GAS_STAMP, show } from './formats.js';
import { Fault } from './truth.js';

export const FIELDS = ['A', 'B', 'C', 'H', 'N', 'Zone', 'L', 'shape'];
/** Few, so that they collide. */
export const NEW_IDS = ['100', '101'];
const NEW_KEYS = ['k100', 'k101'];

export function drawAgreement({ pick, chance }, { snapshots, keyed, stamps }) {
  const format = pick(['gas', 'swing', 'geojson']);
  return {
    format,
    ...(format === 'geojson' && { crs: CRS }),
    ...(snapshots && { delivers: 'snapshot' }),
    ...(chance(0.3) && { where: { pipe: { Zone: 'in' } } }),
    ...(chance(0.3) && { hide: ['H'] }),
    ...(keyed && { translate: { valve: { key: 'N' } } }),
    ...(chance(0.2) && { conflicts: pick(['hub', 'partner']) }),
    ...(chance(0.6) && { returns: pick(['whole', 'partial']) }),
    ...(chance(0.5) && stamps && format === 'gas' && { stamp: GAS_STAMP }),
  };
}

/** A partner: its agreement, its habits, its copies, and the truth about what it has had in them. */
export class Partner {
  /** Feed files that it has not applied yet, and those that it has applied but not confirmed. */
  waiting = [];
  unconfirmed = [];
  loans = [];
  files = [];
  /** Each value that it has had in any copy. */
  values = new Set();
  /** By kind and ID, the tags that it has had under that ID, and those that it has had or been sent. */
  had = new Map();
  named = new Map();
  /** The tags in its accepted files, and the IDs that it gave. */
  delivered = new Set();
  ownIds = new Map();
  /** The tags that it has edited in a file that was not accepted at once. */
  disputed = new Set();

  constructor(world, name, agreement) {
    const { pick, chance } = world.random;
    Object.assign(this, { world, name, agreement, format: FORMATS[agreement.format] });
    this.snapshots = agreement.delivers === 'snapshot';
    this.habits = {
      confirms: pick(['at once', 'late', 'late', 'never']),
      stamps: pick(['keeps', 'keeps', 'loses', 'sometimes loses']),
      keepsComment: this.snapshots || chance(0.5),
      // Most software puts a time into its files. Without one, the same content gives the same bytes.
      repeatsBytes: chance(0.4),
    };
    this.prompt = this.habits.confirms === 'at once';
    this.fed = new Copy(this, 'its fed copy');
  }

  usesKey(kind) {
    return kind === 'valve' && Boolean(this.agreement.translate);
  }

  sees(field) {
    return !this.agreement.hide?.includes(field);
  }

  hasInScope({ kind, fields }) {
    return !this.agreement.where || kind !== 'pipe' || fields.Zone === 'in';
  }

  see(row) {
    for (const field of FIELDS) this.values.add(`${row.tag} ${field} ${meaningOf(row.cells[field], field)}`);
    for (const tags of [this.had, this.named]) tags.set(keyOf(row), new Set(tags.get(keyOf(row))).add(row.tag));
  }

  hasHad(tag, field, value) {
    return this.values.has(`${tag} ${field} ${value}`);
  }

  /** An ID that it has never met, though others may have used it. */
  freeId(kind) {
    const usable = (this.usesKey(kind) ? NEW_KEYS : NEW_IDS).find((id) => !this.had.has(keyOf({ kind, id })));
    return usable && this.world.random.chance(0.7) ? usable : `${this.name}${this.world.tick()}`;
  }

  /** Reads a file of the hub as soon as it is written, while the truth about its links is at hand. */
  read(path) {
    const { world } = this;
    const text = readFileSync(path, 'latin1');
    const { comment, records } = this.format.read(text);
    for (const record of records) {
      world.note(`    ${show(record)}`);
      if (record.mark === 'delete') continue;
      record.tag = record.fields.Tag;
      record.target = record.fields.L && world.truth.features.get(record.tag)?.fields.L;
      this.named.set(keyOf(record), new Set(this.named.get(keyOf(record))).add(record.tag));
      const keyName = this.usesKey(record.kind) ? record.keyName : world.names.keyName;
      if (record.layer && (record.layer !== world.names.layer || record.keyName !== keyName))
        throw new Fault("names that are not its kind's", `${keyOf(record)} has ${record.keyName} and ${record.layer}`);
    }
    this.checkHidden(text);
    return { comment, records, sent: world.tick() };
  }

  checkHidden(text) {
    const [value] = /secret\d+/.exec(text) ?? [];
    if (value && !this.sees('H')) throw new Fault('hidden value shown', `${this.name} was shown ${value}`);
  }
}
