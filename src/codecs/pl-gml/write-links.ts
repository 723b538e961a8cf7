import type { WriteOptions } from '../../model/codec.js';
import { type Feature, keyOf, type Link } from '../../model/feature.js';
import type { ScratchTable } from '../../model/scratch.js';
import { objectVersion } from '../../model/version.js';
import { membersOf, urnOf as targetUrn } from '../gml/vocabulary.js';
import { gmlIdOf, type Identity, identityOf, idOf, parseHref, urnOf } from './identity.js';
import { NOTES } from './profile.js';
import { roleOf } from './roles.js';
import type { Schema } from './schema.js';
import { writtenIdentity } from './write-object.js';

/** An object of the file: its identity, its last version, and the last that it closes. Empty stands for no `wersjaId`. */
type Listed = readonly [identity: Identity, last: string, closed?: string];

/**
 * Spells links. One that names a version names its target's present one: that in the file, else that in the hub, and
 * only else the one that it came with.
 */
export class LinkWriter {
  private readonly listed: ScratchTable;
  /** The hub's versions of the targets of the batch at hand that are not in the file. */
  private stored = new Map<string, string | undefined>();

  constructor(private readonly options: WriteOptions) {
    this.listed = options.scratch.table();
  }

  /** Call it for every object of the file first. */
  list(feature: Feature, closed: Feature | undefined): void {
    const identity = writtenIdentity(feature);
    if (!identity) return;
    const versions = (closed ? [feature, closed] : [feature]).map((state) => objectVersion(state)?.id ?? '');
    this.listed.set(keyOf(feature), JSON.stringify([identity, ...versions]));
  }

  /** Call it for each batch before its links are spelled. */
  async prepare(features: readonly Feature[]): Promise<void> {
    const links = features.flatMap(({ links = [] }) => links.flatMap(([, targets]) => targets));
    const absent = [...new Map(links.map((link) => [keyOf(link), link]))].filter(([key]) => !this.listed.get(key));
    const changes = absent.length > 0 ? await this.options.lastChanges?.(absent.map(([, link]) => link)) : [];
    this.stored = new Map(absent.map(([key], i) => [key, changes?.[i]?.version?.id]));
  }

  /** By the URN that the shared layer gives each link of a feature, what is written in its place. */
  hrefsOf({ links = [] }: Feature, schema: Schema, isClosed: boolean): Map<string, string> {
    const hrefs = new Map<string, string>();
    for (const [name, targets] of links) {
      for (const link of targets) {
        const href = this.hrefOf(link, name, schema, isClosed);
        if (href !== undefined) hrefs.set(targetUrn({ kind: link.kind, id: link.id }), href);
      }
    }
    return hrefs;
  }

  /** Undefined where the usual spellings would be read as a link to something else. The URN stays then. */
  private hrefOf(link: Link, name: string, schema: Schema, isClosed: boolean): string | undefined {
    const noted = membersOf(link.note)[NOTES.href];
    const [form, named] = Array.isArray(noted) ? noted : [schema.model === 2015 ? 'urn' : ''];
    const text = this.listed.get(keyOf(link));
    const [identity, last, closed] = text
      ? (JSON.parse(text) as Listed)
      : [identityOf({ kind: link.kind, id: link.id })];
    const came = typeof named === 'string' ? named : undefined;
    const version = (isClosed ? closed : undefined) ?? last ?? this.stored.get(keyOf(link)) ?? came;
    const href =
      form === 'urn' ? urnOf(identity, came && version) : (form === '#' ? '#' : '') + gmlIdOf(identity, version);
    const read = parseHref(href).identity;
    const { general, kinds } = roleOf(name, schema);
    const tellsKind = text || noted || link.kind === general || kinds.includes(link.kind);
    return read && idOf(read) === link.id && tellsKind ? href : undefined;
  }
}
