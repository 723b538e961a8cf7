import type { Header, ReadOptions, Source } from '../../model/codec.js';
import { error, refused } from '../../model/problem.js';
import { type Hint, hintIn } from '../gml/hint.js';
import { declarationsIn, Scope, undeclared } from '../gml/namespaces.js';
import { keepAttributes, localName } from '../gml/vocabulary.js';
import { detach } from '../text/charset.js';
import type { Shortcut, XmlOpen, XmlRecord } from '../xml/element.js';
import { nameTest } from '../xml/names.js';
import { openXml, type XmlFile, type XmlFormat } from '../xml/open.js';
import type { Tree } from '../xml/tree.js';
import { PL_GML } from './profile.js';
import { type Schema, schemaIn } from './schema.js';
import { ROOT } from './sniff.js';

const isHolder = nameTest(/(?:^|:)(?:featureMembers?|member)$/);

const PL_GML_XML: XmlFormat = {
  isRecord(name, parents) {
    const parent = parents[parents.length - 1];
    if (parent === undefined || PL_GML.isReservedName(localName(name))) return false;
    return isHolder(parent) || !isHolder(name);
  },
  lenient: false,
  implied: 'utf-8',
  usual: 'windows-1250',
};

/** One object or label, not yet parsed. */
export interface Member {
  readonly record: XmlRecord;
  /** The namespace declarations of the elements between it and the root, where those have any. */
  readonly declared?: readonly string[];
}

export interface Parsed {
  readonly tree: Tree;
  readonly schema: Schema;
}

interface Walk {
  /** Takes the root's other children. */
  readonly aside?: (record: XmlRecord) => void;
  /** Reports the faults between the members. */
  readonly checking?: boolean;
  readonly shortcut?: Shortcut;
}

/** What the start of a file says. */
export interface Opening extends Hint {
  readonly header: Header;
  readonly srsName?: string;
  readonly hasCoordinates: boolean;
}

const SRS_NAME = /srsName\s*=\s*["']([^"']*)/g;
const COORDINATES = /[:<](?:pos|posList|coordinates)[\s>]/;
/** Starts the name of a header item, which goes on with a namespace. */
export const LOCATION_ITEM = 'schemaLocation ';

export function srsNamesInText({ raw }: XmlRecord): string[] {
  const names: string[] = [];
  for (let match = SRS_NAME.exec(raw); match; match = SRS_NAME.exec(raw)) names.push(match[1] as string);
  return names;
}

/** Only this tells which version of a schema the file follows. */
function schemaLocations({ attributes }: XmlOpen): Header {
  const [, list = ''] = keepAttributes(attributes, (name) => localName(name) === 'schemaLocation');
  const words = list.trim().split(/\s+/);
  const pairs = words.flatMap((location, i) => (i % 2 ? [[words[i - 1] as string, detach(location)] as const] : []));
  return [...new Map(pairs)].flatMap(([uri, location]) =>
    schemaIn(uri).prefix ? [[LOCATION_ITEM + uri, location]] : [],
  );
}

/** A file that can be walked several times, since the records of one object may stand anywhere in it. */
export class Collection {
  private root: XmlOpen | undefined;
  private hint: Hint = {};
  /** How to read an element, by its name and the namespaces that are declared on it and around it. */
  private readonly readers = new Map<string, { scope: Scope; schema: Schema }>();

  private constructor(
    readonly name: string,
    readonly xml: XmlFile,
    private readonly options: ReadOptions,
  ) {}

  static async open(source: Source, options: ReadOptions): Promise<Collection> {
    return new Collection(source.name, await openXml(source, PL_GML_XML, options), options);
  }

  /** Reads up to the first object that names its CRS. */
  async opening(): Promise<Opening> {
    let [srsName, ofBox, hasCoordinates]: [string?, string?, boolean?] = [];
    const srsIn = (record: XmlRecord): string | undefined => srsNamesInText(record)[0];
    const noteBox = (record: XmlRecord): void => {
      ofBox ??= srsIn(record);
    };
    for await (const members of this.members({ aside: noteBox })) {
      hasCoordinates ||= members.some(({ record }) => COORDINATES.test(record.raw));
      for (const { record } of members) srsName ??= srsIn(record);
      if (srsName !== undefined) break;
    }
    srsName ??= ofBox;
    const header = schemaLocations(this.root as XmlOpen);
    return { ...this.hint, header, srsName: srsName && detach(srsName), hasCoordinates: hasCoordinates ?? false };
  }

  /** The namespaces that the root declares. Ask it after `opening`. */
  get declarations(): string {
    return declarationsIn(this.root?.attributes ?? []);
  }

  async *members({ aside, checking, shortcut }: Walk = {}): AsyncIterable<readonly Member[]> {
    const open: { name: string; declared?: readonly string[] }[] = [];
    for await (const events of this.xml.recut(() => shortcut)) {
      const members: Member[] = [];
      for (const event of events) {
        const parent = open[open.length - 1];
        if (event.type === 'record') {
          // An object that stands directly in the collection is not valid GML, but must not be lost.
          const isObject = isHolder(parent?.name ?? '') || event.raw.includes('idIIP');
          if (isObject) members.push({ record: event, declared: parent?.declared });
          else aside?.(event);
        } else if (event.type === 'open') {
          if (!parent) this.enter(event);
          const isBare = !parent || event.attributes.length === 0;
          open.push({
            name: event.name,
            declared: isBare ? parent?.declared : [...(parent.declared ?? []), ...event.attributes],
          });
        } else if (event.type === 'close') open.pop();
        else if (event.type === 'comment') this.hint = { ...hintIn(event.text), ...this.hint };
        else if (event.type === 'text' && checking) {
          const place = { file: this.name, line: event.line };
          this.options.report(error('stray-text.okstra-objects', { element: parent?.name }, place));
        }
      }
      yield members;
      await this.options.scratch.settle();
    }
  }

  /** The record, with no prefix on the elements of its own namespace. */
  parse({ record, declared }: Member): Parsed {
    const element = this.xml.parse(record);
    const key = record.name + declarationsIn(element.attributes) + (declared ? `\0${declarationsIn(declared)}` : '');
    let reader = this.readers.get(key);
    if (!reader) {
      const around = [...(this.root?.attributes ?? []), ...(declared ?? [])];
      const file = { name: this.name, main: '' };
      const scope = new Scope(file, PL_GML).within(around);
      const prefix = record.name.slice(0, Math.max(0, record.name.indexOf(':')));
      file.main = scope.within(element.attributes).namespaceOf(record.name) ?? (prefix && undeclared(prefix));
      reader = { scope, schema: schemaIn(file.main) };
      if (this.readers.size < 1000) this.readers.set(detach(key), reader);
    }
    return { tree: reader.scope.tree(element), schema: reader.schema };
  }

  private enter(root: XmlOpen): void {
    if (!ROOT.test(root.name))
      throw refused('wrong-root.pl-gml', { root: localName(root.name) }, { file: this.name, line: root.line });
    this.root = root;
  }
}
