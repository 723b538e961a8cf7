import { EXISTS, keyOf } from './copy.js';

/** A broken promise. `kind` groups the failures of a run. */
export class Fault extends Error {
  constructor(kind, detail) {
    super(`${kind}: ${detail}`);
    this.kind = kind;
  }
}

/** What the hub holds and has held, as its exports show it. A link's value is the tag of its target. */
export class Truth {
  revision = 0;
  /** By tag: the living features, and the last state of all that have ever lived. */
  features = new Map();
  last = new Map();
  /** By the hub's kind and ID, the tag that was last there. */
  tags = new Map();
  /** Each change so far, as { tag, field, before, after, revision, time, by, edit }. */
  changes = [];

  valueOf(tag, field) {
    const feature = this.features.get(tag);
    return field === EXISTS ? feature && true : feature?.fields[field];
  }

  changesOf(tag, field) {
    return this.changes.filter((change) => change.tag === tag && (!field || change.field === field));
  }

  /** Takes a new export in, and returns how it differs. An insert or a delete is one change, of the field `exists`. */
  advance(records, revision) {
    const previous = this.features;
    this.revision = revision;
    this.features = new Map();
    for (const record of records) this.tags.set(keyOf(record), record.fields.Tag);
    for (const { kind, id, fields } of records) {
      const { Tag: tag, L: link } = fields;
      const twin = this.features.get(tag);
      if (twin) throw new Fault('feature doubled', `the hub has ${tag} as ${twin.id} and as ${id}`);
      const target = link && (this.tags.get(`valve ${link}`) ?? `unknown ${link}`);
      this.features.set(tag, { kind, id, tag, link, fields: { ...fields, ...(link && { L: target }) } });
    }
    const changes = [...new Set([...previous.keys(), ...this.features.keys()])].flatMap((tag) => {
      const [old, now] = [previous.get(tag), this.features.get(tag)];
      if (!old || !now) return { tag, field: EXISTS, before: old && true, after: now && true, old: this.last.get(tag) };
      // A dangling link has not changed when a feature turns up under its ID.
      const wasDangling = old.link === now.link && !previous.has(old.fields.L);
      return Object.keys({ ...old.fields, ...now.fields })
        .filter((field) => old.fields[field] !== now.fields[field] && !(field === 'L' && wasDangling))
        .map((field) => ({ tag, field, before: old.fields[field], after: now.fields[field] }));
    });
    this.last = new Map([...this.last, ...this.features]);
    return changes;
  }
}

export const describe = ({ tag, field, before, after }) =>
  field === EXISTS ? `${tag} ${after ? 'appears' : 'vanishes'}` : `${tag}.${field} goes from ${before} to ${after}`;
