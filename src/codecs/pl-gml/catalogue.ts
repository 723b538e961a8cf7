import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { attribute, GML_ID, localName, stepOf } from '../gml/vocabulary.js';
import type { Collection, Member } from './collection.js';
import { type Href, hrefsIn, idOf, joined, parseHref } from './identity.js';
import { isLabelClass, OWNER, ownerOf } from './labels.js';
import { lifecycleOf } from './lifecycle.js';

/** What must be known of a record to put it with the others of its object. */
export interface Head {
  /** The joined identity, or for a label the key of its object. Undefined for an object without `idIIP`. */
  readonly key?: string;
  readonly id?: string;
  /** The key under which links and labels name it, where its gml:id is not made of its identity. */
  readonly alias?: string;
  readonly type: 'open' | 'closed' | 'label';
}

const textPattern = (name: string): RegExp => new RegExp(`${name}(?<=<(?:[\\w.-]+:)?${name})>([\\w.:-]+)<`);
const [LOCAL, NAMESPACE] = [textPattern('lokalnyId'), textPattern('przestrzenNazw')];
const OWN_ID = /^<[^\s>]+ gml:id="([\w.-]+)"/;
const OWNER_LINK = new RegExp(`${OWNER}(?: xlink:type="simple")? xlink:href="([\\w.:#-]+)"`);

function objectHead(type: Head['type'], identity: Href['identity'], gmlId: string | undefined): Head {
  const key = identity && joined(identity);
  const named = gmlId === undefined || gmlId.startsWith(`${key}_`) ? key : parseHref(gmlId).key;
  return { type, key, id: identity && idOf(identity), alias: named === key ? undefined : named };
}

/** Reads the head of an everyday record from its text. Undefined for any other. */
function quickHead({ record: { name, raw, plain } }: Member): Head | undefined {
  if (!plain) return undefined;
  if (isLabelClass(localName(name))) {
    const href = OWNER_LINK.exec(raw)?.[1];
    return href === undefined || raw.includes('idIIP') ? undefined : { type: 'label', key: parseHref(href).key };
  }
  const [local, namespace, gmlId] = [LOCAL.exec(raw)?.[1], NAMESPACE.exec(raw)?.[1], OWN_ID.exec(raw)?.[1]];
  if (!local || !namespace || !gmlId?.startsWith(`${namespace}_${local}`)) return undefined;
  return /koniec(?:Wersj|Obiekt)/.test(raw) ? undefined : objectHead('open', { namespace, local }, gmlId);
}

/** Lists of members by key, which move to disk as they grow. */
class Shelf {
  private readonly last: ScratchTable;
  private readonly members: ScratchTable;
  private count = 0;

  constructor(scratch: Scratch) {
    [this.last, this.members] = [scratch.table(), scratch.table()];
  }

  add(key: string, { record: { name, raw, line, plain }, declared }: Member): void {
    const place = String(this.count++);
    this.members.set(place, `${JSON.stringify([this.last.get(key), name, line, plain, declared])}\n${raw}`);
    this.last.set(key, place);
  }

  get(key: string | undefined): Member[] {
    const members: Member[] = [];
    for (let place = key !== undefined && this.count > 0 && this.last.get(key); place; ) {
      const text = this.members.get(place) as string;
      const cut = text.indexOf('\n');
      const [before, name, line, plain, declared] = JSON.parse(text.slice(0, cut));
      members.push({ record: { type: 'record', name, raw: text.slice(cut + 1), line, plain }, declared });
      place = before;
    }
    return members.reverse();
  }

  async *keys(): AsyncIterable<string[]> {
    for await (const batch of this.last.entries()) yield batch.map(([key]) => key);
  }
}

/** An object of the file, as a link finds it. */
export interface Listed {
  readonly kind: string;
  /** Undefined for an object without `idIIP`. */
  readonly id?: string;
  readonly isOpen: boolean;
}

/** The first pass over a file. It lists the objects, and sets aside the closed versions and the labels. */
export class Catalogue {
  readonly closed: Shelf;
  readonly labels: Shelf;
  /** Whether any gml:id is not made of its object's identity. What a link means then depends on the rest of the file. */
  hasAliases = false;
  private readonly objects: ScratchTable;

  constructor(
    private readonly file: Collection,
    scratch: Scratch,
  ) {
    [this.closed, this.labels, this.objects] = [new Shelf(scratch), new Shelf(scratch), scratch.table()];
  }

  headOf(member: Member): Head {
    const quick = quickHead(member);
    if (quick) return quick;
    const { tree } = this.file.parse(member);
    const { identity, ending } = lifecycleOf(tree);
    const owner = identity ? undefined : ownerOf(tree);
    if (owner) return { type: 'label', key: owner.key };
    return objectHead(ending ? 'closed' : 'open', identity, attribute(tree, GML_ID));
  }

  async fill(): Promise<void> {
    for await (const members of this.file.members({ checking: true })) {
      for (const member of members) {
        const { type, key, id, alias } = this.headOf(member);
        if (type === 'label') {
          this.labels.add(key as string, member);
          continue;
        }
        if (type === 'closed' && key !== undefined) this.closed.add(key, member);
        const listed = `${type === 'open' ? '+' : '-'}${stepOf(member.record.name)}\0${id ?? ''}`;
        if (key !== undefined) this.list(key, listed);
        if (alias !== undefined) this.list(alias, listed);
        this.hasAliases ||= alias !== undefined;
      }
    }
  }

  find(key: string): Listed | undefined {
    const listed = this.objects.get(key);
    if (listed === undefined) return undefined;
    const [kind = '', id] = listed.slice(1).split('\0');
    return { kind, id: id || undefined, isOpen: listed[0] === '+' };
  }

  /** The IDs that a record's links mean in this file. */
  meaningOfLinks(raw: string): string {
    const hrefs = [...raw.matchAll(/href\s*=\s*["']([^"']*)/g)].flatMap(([, href]) => hrefsIn(href as string));
    return hrefs.map((href) => this.find(parseHref(href).key)?.id).join();
  }

  /** The open version of an object decides its kind. */
  private list(key: string, listed: string): void {
    if (listed[0] === '+') this.objects.set(key, listed);
    else this.objects.add(key, listed);
  }
}
