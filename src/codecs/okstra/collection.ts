import type { ReadOptions, Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { Scope } from '../gml/namespaces.js';
import { localName, NONE } from '../gml/vocabulary.js';
import type { Dialect, XmlEvent, XmlRecord } from '../xml/element.js';
import { nameTest } from '../xml/names.js';
import { openXml, type XmlFile, type XmlFormat } from '../xml/open.js';
import type { Tree } from '../xml/tree.js';
import { isGroup, OKSTRA } from './profile.js';
import { ROOT } from './sniff.js';

export const isHolder = nameTest(/(?:^|:)(?:okstraObjekt|featureMembers?|member)$/);

const OKSTRA_XML: XmlFormat = {
  isRecord(name, parents) {
    const parent = parents[parents.length - 1];
    return parent !== undefined && (isHolder(parent) ? !isGroup(name) : !isHolder(name) && !isGroup(name));
  },
  lenient: false,
  implied: 'utf-8',
  usual: 'windows-1252',
};

/** An element of the envelope that is open. */
export interface Level {
  readonly tag: XmlEvent & { type: 'open' };
  readonly scope: Scope;
  readonly parent?: Level;
  filled: boolean;
}

/** A record where it stands. */
export interface Item {
  readonly record: XmlRecord;
  readonly level: Level;
  /** Counts the objects of the file from 0. Undefined for a part of the header. */
  readonly ordinal?: number;
}

export interface Member extends Item {
  readonly ordinal: number;
}

/** Takes what is neither a record nor around one. */
export type Aside = (event: XmlEvent, level: Level | undefined) => void;

export function tagOf({ tag, scope }: Level): Tree {
  return scope.tree({ ...tag, text: '', children: NONE });
}

/** Whether an object may have an xlink to another part of its file. */
export const mayLink = ({ record }: Item): boolean => record.raw.includes('#') && record.raw.includes('href');

/** A file that can be walked several times, since an xlink may lead forwards. */
export class Collection {
  /** The namespace of the objects, once it is known. */
  main = '';

  private constructor(
    readonly name: string,
    readonly xml: XmlFile,
    private readonly scratch: Scratch,
  ) {}

  static async open(source: Source, options: ReadOptions): Promise<Collection> {
    return new Collection(source.name, await openXml(source, OKSTRA_XML, options), options.scratch);
  }

  treeOf({ record, level }: Item): Tree {
    return level.scope.tree(this.xml.parse(record));
  }

  async *items(aside?: Aside, shortcut?: Dialect['shortcut']): AsyncIterable<readonly Item[]> {
    let level: Level | undefined;
    let count = 0;
    for await (const events of this.xml.recut(shortcut)) {
      const items: Item[] = [];
      for (const event of events) {
        if (event.type === 'record' && level) {
          level.filled = true;
          items.push({ record: event, level, ordinal: isHolder(level.tag.name) ? count++ : undefined });
        } else if (event.type === 'open') {
          if (level) level.filled = true;
          else this.checkRoot(event);
          const scope = (level?.scope ?? new Scope(this, OKSTRA)).within(event.attributes);
          level = { tag: event, scope, parent: level, filled: false };
        } else {
          aside?.(event, level);
          if (event.type === 'close') level = level?.parent;
        }
      }
      yield items;
      await this.scratch.settle();
    }
  }

  async *members(aside?: Aside): AsyncIterable<readonly Member[]> {
    for await (const items of this.items(aside))
      yield items.filter((item): item is Member => item.ordinal !== undefined);
  }

  private checkRoot({ name, line }: Level['tag']): void {
    if (ROOT.test(name)) return;
    throw refused('wrong-root.okstra', { root: localName(name) }, { file: this.name, line });
  }
}

/** Whether an object inside these elements, outermost first, is read as one. */
export function isEnvelope(names: readonly string[]): boolean {
  const open = names.every((name, i) => !OKSTRA_XML.isRecord(name, ['root', ...names.slice(0, i)]));
  return open && isHolder(names.at(-1) ?? '');
}
