import type { ReadOptions, Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { Scope } from '../gml/namespaces.js';
import { localName } from '../gml/vocabulary.js';
import type { Dialect, XmlElement, XmlEvent, XmlOpen, XmlRecord } from '../xml/element.js';
import { nameTest } from '../xml/names.js';
import { openXml, type XmlFile, type XmlFormat } from '../xml/open.js';
import { JVF } from './profile.js';
import { ROOT } from './sniff.js';

/** The elements that may grow with the file. Beside these and the types in `Data`, each element is cut out whole. */
const isContainer = nameTest(
  /^(?:(?:Data|Servis)?JVFDTM|Data|ZaznamyObjektu|DoprovodneInformace\w*|(?:Relace|Seznam)IDObjektu(?:ZPS)?|ProtokolChyb\w*|Kontrol[ay]|SeznamChyb)$/,
);

const JVF_XML: XmlFormat = {
  isRecord(name, parents) {
    const parent = parents[parents.length - 1];
    if (parent === undefined) return localName(name) === 'ExtenzeJVFDTM';
    return !isContainer(localName(name)) && localName(parent) !== 'Data';
  },
  lenient: false,
  implied: 'utf-8',
  usual: 'windows-1250',
};

/** An element that is open. Writers choose their prefixes freely, so elements go by their local names. */
export interface Level {
  readonly name: string;
  readonly scope: Scope;
  readonly parent?: Level;
}

/** An element that was cut out whole, and the one that it stands in. */
export interface Item {
  readonly name: string;
  readonly record: XmlRecord;
  readonly level: Level;
}

/** A file that is walked twice, since the accompanying information follows the records. */
export class Document {
  readonly main = 'objtyp';

  private constructor(
    readonly name: string,
    readonly xml: XmlFile,
    private readonly scratch: Scratch,
  ) {}

  static async open(source: Source, options: ReadOptions): Promise<Document> {
    return new Document(source.name, await openXml(source, JVF_XML, options), options.scratch);
  }

  /** `aside` takes the comments, and any text between the elements. */
  async *items(
    aside?: (event: XmlEvent, level: Level) => void,
    shortcut?: Dialect['shortcut'],
  ): AsyncIterable<readonly Item[]> {
    let level: Level = { name: '', scope: new Scope(this, JVF) };
    for await (const events of this.xml.recut(shortcut)) {
      const items: Item[] = [];
      for (const event of events) {
        if (event.type === 'record') items.push({ name: localName(event.name), record: event, level });
        else if (event.type === 'open') {
          if (!level.parent) this.checkRoot(event);
          level = { name: localName(event.name), scope: level.scope.within(event.attributes), parent: level };
        } else if (event.type === 'close') level = level.parent ?? level;
        else aside?.(event, level);
      }
      yield items;
      await this.scratch.settle();
    }
  }

  private checkRoot({ name, line }: XmlOpen): void {
    if (!ROOT.test(name)) throw refused('wrong-root.jvf', { root: localName(name) }, { file: this.name, line });
  }
}

export function childText({ children }: XmlElement, name: string): string | undefined {
  return children.find((child) => localName(child.name) === name)?.text.trim() || undefined;
}
