import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { attribute, GML_ID, localName, stepOf } from '../gml/vocabulary.js';
import { skimming } from '../xml/skim.js';
import type { Collection, Member } from './collection.js';
import { hrefsIn, type Identity, idOf, joined, parseHref } from './identity.js';
import { isLabelClass, OWNER, ownerOf } from './labels.js';
import { lifecycleOf } from './lifecycle.js';
import { Shelf } from './shelf.js';

/** What must be known of a record to put it with the others of its object. */
export interface Head {
  /** The joined identity, or for a label the key of its object. Undefined for an object without `idIIP`. */
  readonly key?: string;
  readonly identity?: Identity;
  /** The key under which links and labels name it, where its gml:id is not made of its identity. */
  readonly alias?: string;
  readonly type: 'open' | 'closed' | 'label';
}

const textPattern = (name: string): RegExp => new RegExp(`${name}(?<=<(?:[\\w.-]+:)?${name})>([\\w.:-]+)<`);
const [LOCAL, NAMESPACE] = [textPattern('lokalnyId'), textPattern('przestrzenNazw')];
/** In the names of the elements that close a version. */
const CLOSING = 'koniec';
const OWN_ID = /^<[^\s>]+ gml:id="([\w.-]+)"/;
const OWNER_LINK = new RegExp(`${OWNER}(?: xlink:type="simple")? xlink:href="([\\w.:#-]+)"`);

function objectHead(type: Head['type'], identity: Identity | undefined, gmlId: string | undefined): Head {
  const key = identity && joined(identity);
  const isUsual = gmlId === undefined || (key !== undefined && gmlId[key.length] === '_' && gmlId.startsWith(key));
  const named = isUsual ? key : parseHref(gmlId).key;
  return { type, key, identity, alias: named === key ? undefined : named };
}

/** Reads the head of an everyday record from its text. Undefined for any other. */
function quickHead({ record: { name, raw, plain } }: Member): Head | undefined {
  if (!plain) return undefined;
  if (isLabelClass(localName(name))) {
    const href = OWNER_LINK.exec(raw)?.[1];
    return href === undefined || raw.includes('idIIP') ? undefined : { type: 'label', key: parseHref(href).key };
  }
  const local = LOCAL.exec(raw)?.[1];
  const namespace = NAMESPACE.exec(raw)?.[1];
  const gmlId = OWN_ID.exec(raw)?.[1];
  if (!local || !namespace || !gmlId?.startsWith(namespace) || !gmlId.startsWith(local, namespace.length + 1))
    return undefined;
  if (gmlId[namespace.length] !== '_' || /koniec(?:Wersj|Obiekt)/.test(raw)) return undefined;
  return objectHead('open', { namespace, local }, gmlId);
}

/** An object of the file, as a link finds it. */
export interface Listed {
  readonly kind: string;
  /** Undefined for an object without `idIIP`. */
  readonly id?: string;
  readonly isOpen: boolean;
}

/**
 * The first pass over a file. It sets aside the closed versions and the labels. It lists all objects only if some have
 * links, since a link needs the class of its target. Otherwise the second pass lists the few that matter.
 */
export class Catalogue {
  closed: Shelf;
  labels: Shelf;
  hasLinks = false;
  private readonly objects: ScratchTable;

  constructor(
    private readonly file: Collection,
    private readonly scratch: Scratch,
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
    await this.gather();
    if (!this.hasLinks) return;
    [this.closed, this.labels] = [new Shelf(this.scratch), new Shelf(this.scratch)];
    await this.gather();
  }

  /** Stops at the first link, unless the file is known to have links. */
  private async gather(): Promise<void> {
    const { hasLinks, closed, labels } = this;
    const shortcut = hasLinks ? undefined : skimming(() => true, ['href', CLOSING, OWNER]);
    for await (const members of this.file.members({ shortcut })) {
      for (const member of members) {
        const head = this.headOf(member);
        if (head.type === 'label') {
          labels.add(head.key as string, member);
          continue;
        }
        if (head.type === 'closed' && head.key !== undefined) closed.add(head.key, member);
        if (hasLinks) this.list(member, head);
        else if (member.record.raw.includes('href')) {
          this.hasLinks = true;
          return;
        }
      }
      await closed.settle();
      await labels.settle();
    }
  }

  /** Call it for each member in the second pass. */
  meet(member: Member, head: Head): void {
    if (this.hasLinks || head.type === 'label') return;
    if (this.isShelved(head.key) || this.isShelved(head.alias)) this.list(member, head);
  }

  private isShelved(key: string | undefined): boolean {
    return key !== undefined && (this.labels.has(key) || this.closed.has(key));
  }

  /** Without links in the file, it finds only an object that has labels or closed versions, after the second pass. */
  find(key: string): Listed | undefined {
    const listed = this.objects.get(key);
    if (listed === undefined) return undefined;
    const cut = listed.indexOf('\0');
    const id = cut < 0 ? key : listed.slice(cut + 1) || undefined;
    return { kind: listed.slice(1, cut < 0 ? undefined : cut), id, isOpen: listed[0] === '+' };
  }

  /** The kinds and IDs that a record's links mean in this file. */
  meaningOfLinks(raw: string): string {
    const hrefs = [...raw.matchAll(/href\s*=\s*(?:"([^"]*)|'([^']*))/g)].flatMap(([, one, other]) =>
      hrefsIn(one ?? (other as string)),
    );
    const targets = hrefs.map((href) => this.find(parseHref(href).key));
    return JSON.stringify(targets.map((target) => target && [target.kind, target.id]));
  }

  close(): void {
    this.closed.close();
    this.labels.close();
  }

  /** The open version of an object decides its kind. The ID is left out where it equals the key, as it mostly does. */
  private list({ record }: Member, { type, key, identity, alias }: Head): void {
    const id = identity && idOf(identity);
    for (const name of [key, alias]) {
      if (name === undefined) continue;
      const listed = `${stepOf(record.name)}${id === name ? '' : `\0${id ?? ''}`}`;
      if (type === 'open') this.objects.set(name, `+${listed}`);
      else this.objects.add(name, `-${listed}`);
    }
  }
}
