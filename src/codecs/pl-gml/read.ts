import type { Entry, Reading, ReadOptions, RecordFilter, Source } from '../../model/codec.js';
import { digestOf, madeId } from '../../model/digest.js';
import { type Feature, keyOf, type Link } from '../../model/feature.js';
import { GeodeltaError, type Place, refused, warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { objectVersion } from '../../model/version.js';
import { type Axes, srsOf } from '../gml/crs.js';
import { declarationsIn } from '../gml/namespaces.js';
import { attribute, GML_ID, stepOf } from '../gml/vocabulary.js';
import { bytesOf } from '../xml/record-bytes.js';
import type { Tree } from '../xml/tree.js';
import { Catalogue, type Head } from './catalogue.js';
import { Collection, type Member, srsNamesInText } from './collection.js';
import { idOf, parseHref } from './identity.js';
import { ownerOf, withLabels } from './labels.js';
import { endingOf } from './lifecycle.js';
import { axesIn } from './profile.js';
import { readObject } from './read-object.js';
import { roleOf } from './roles.js';
import { schemaOf } from './schema.js';

/** Programs number these anew in each export, so one more object would change the text of all that follow. */
const SERIAL_ID = / gml:id=(?<=<(?:gml:\w+|[\w:]*PrezentacjaGraficzna) +gml:id=)"[\w.-]*"/g;
const ENCODED_LINK = /href\s*=\s*(?:"[^"]*|'[^']*)[&\t\n\x80-\xff]/;

/** One version of an object, with the names by which a label may mean just this version. */
interface State {
  readonly feature: Feature;
  readonly line: number;
  readonly names: readonly (string | undefined)[];
}

const endOf = ({ feature }: State): string => endingOf(feature)?.version ?? endingOf(feature)?.object ?? '';
const byAge = (a: State, b: State): number => (endOf(a) < endOf(b) ? -1 : endOf(a) > endOf(b) ? 1 : 0);

/** Joins the records of one object, wherever they stand, into one entry. */
class EntryReader {
  private readonly catalogue: Catalogue;
  private readonly axes: Axes;
  private readonly crs: string | undefined;
  private readonly filter: RecordFilter | undefined;
  private readonly occurrences: ScratchTable;

  constructor(
    private readonly file: Collection,
    private readonly srsName: string | undefined,
    private readonly options: ReadOptions,
  ) {
    this.catalogue = new Catalogue(file, options.scratch);
    this.crs = srsName === undefined ? undefined : srsOf(srsName).crs;
    this.axes = axesIn(this.crs);
    this.filter = options.filters?.(`pl-gml\0${file.xml.charset.name}\0${this.crs}\0${file.declarations}`);
    this.occurrences = options.scratch.table();
  }

  async *entries(): Reading['entries'] {
    try {
      await this.catalogue.fill();
      yield* this.joined();
    } finally {
      this.catalogue.close();
    }
  }

  private async *joined(): Reading['entries'] {
    const { catalogue, file } = this;
    for await (const members of file.members({ checking: true })) {
      const entries = members.map((member) => this.open(member)).filter((entry) => entry !== undefined);
      if (entries.length > 0) yield await this.withKnownKinds(entries);
    }
    for await (const keys of catalogue.closed.keys()) {
      const entries = keys.flatMap((key) => this.deletes(key));
      if (entries.length > 0) yield await this.withKnownKinds(entries);
    }
    for await (const keys of catalogue.labels.keys()) {
      for (const key of keys.filter((one) => !catalogue.find(one))) {
        const place = { file: file.name, line: catalogue.labels.get(key)[0]?.record.line };
        this.options.report(warning('dangling-link.pl-gml-label', { target: key.replace(/^#/, '') }, place));
      }
    }
  }

  /** The entry of an open version. Undefined for any other record, and for one that is skipped or spoilt. */
  private open(member: Member): Entry | undefined {
    const head = this.catalogue.headOf(member);
    this.catalogue.meet(member, head);
    if (head.type === 'closed' && head.key === undefined) this.passOver(this.placeOf(member, head));
    if (head.type !== 'open') return undefined;
    const kind = stepOf(member.record.name);
    const closed = this.catalogue.closed.get(head.key).filter(({ record }) => stepOf(record.name) === kind);
    const labels = this.labelsOf([head, ...closed.map((one) => this.catalogue.headOf(one))]);
    // The ID of an object without one depends on how many like it come before.
    const filter = head.key === undefined ? undefined : this.filter;
    const text = filter && this.textOf([member, ...closed], labels);
    const digest = text === undefined ? undefined : filter?.(bytesOf(text));
    if (text !== undefined && digest === undefined) return undefined;

    return this.reporting(member, head, () => {
      const { feature, line } = this.state(member, head);
      const earlier = closed.map((one) => this.state(one, head, feature)).sort(byAge);
      const trees = labels.map((label) => this.parse(label).tree);
      // A label may name a version that has since been closed. It is still the object's, unless that has newer ones.
      const current = trees.filter((label) => !earlier.some((state) => this.isOf(label, state)));
      const whole = this.named(this.labelled(feature, current.length > 0 ? current : trees));
      if (earlier.length === 0) return { feature: whole, line, digest };
      return { feature: whole, line, digest, mark: 'update', earlier: this.history(earlier, trees) };
    });
  }

  /** An object that has changed its class is a delete of the old one too, since the class is the feature's kind. */
  private deletes(key: string): Entry[] {
    const { catalogue } = this;
    const members = catalogue.closed.get(key);
    const listed = catalogue.find(key);
    const kinds = new Set(members.map(({ record }) => stepOf(record.name)));
    if (listed?.isOpen) kinds.delete(listed.kind);
    return [...kinds].flatMap((kind) => {
      const own = members.filter(({ record }) => stepOf(record.name) === kind);
      const heads = own.map((member) => catalogue.headOf(member));
      const [first, head] = [own[0] as Member, heads[0] as Head];
      const entry = this.reporting(first, head, () => {
        const states = own.map((member) => this.state(member, head)).sort(byAge);
        const { feature, line } = states.at(-1) as State;
        if (!endingOf(feature)?.object && !listed?.isOpen) return this.passOver(this.placeOf(first, head));
        const earlier = this.history(
          states,
          this.labelsOf(heads).map((label) => this.parse(label).tree),
        );
        return { feature: earlier.at(-1) as Feature, line, mark: 'delete', earlier };
      });
      return entry ?? [];
    });
  }

  private history(states: readonly State[], labels: readonly Tree[]): Feature[] {
    return states.map((state) =>
      this.labelled(
        state.feature,
        labels.filter((label) => this.isOf(label, state)),
      ),
    );
  }

  private isOf(label: Tree, { names }: State): boolean {
    const owner = ownerOf(label);
    const name = owner?.identity ? owner.version : owner?.key;
    return name !== undefined && names.includes(name);
  }

  private labelsOf(heads: readonly Head[]): Member[] {
    if (this.catalogue.labels.isEmpty) return [];
    const keys = new Set([heads[0]?.key, ...heads.map(({ alias }) => alias)]);
    return [...keys].flatMap((key) => this.catalogue.labels.get(key));
  }

  private labelled(feature: Feature, labels: readonly Tree[]): Feature {
    return labels.length > 0 ? withLabels(feature, labels, objectVersion(feature)?.id, this.axes) : feature;
  }

  /** A label that names the version of `open` is of that, even if a closed record has the same. */
  private state(member: Member, head: Head, open?: Feature): State {
    const parsed = this.parse(member);
    const feature = readObject(parsed, this.catalogue, this.axes, this.options.report, this.placeOf(member, head));
    const isDistinct = endingOf(feature) && (!open || objectVersion(open)?.id !== objectVersion(feature)?.id);
    const named = isDistinct && parseHref(attribute(parsed.tree, GML_ID) ?? '');
    const names = named ? [named.identity ? named.version : named.key, objectVersion(feature)?.id] : [];
    return { feature, line: member.record.line, names };
  }

  private parse(member: Member): ReturnType<Collection['parse']> {
    for (const other of srsNamesInText(member.record))
      if (other !== this.srsName && srsOf(other).crs !== this.crs) throw refused('mixed-srs', { other });
    return this.file.parse(member);
  }

  /** All that an entry depends on, as raw text. Undefined where a link would have to be decoded to find its target. */
  private textOf(versions: readonly Member[], labels: readonly Member[]): string | undefined {
    let text = '';
    for (const { record, declared } of labels.length > 0 ? [...versions, ...labels] : versions) {
      text += record.plain ? record.raw.replace(SERIAL_ID, '\0') : record.raw;
      if (declared) text += encodeURI(declarationsIn(declared));
    }
    if (!this.catalogue.hasLinks) return text;
    const raw = versions.map(({ record }) => record.raw).join('');
    return ENCODED_LINK.test(raw) ? undefined : text + encodeURI(this.catalogue.meaningOfLinks(raw));
  }

  private named(feature: Feature): Feature {
    if (feature.id !== '') return feature;
    const digest = digestOf(feature, ({ id }) => id);
    const key = keyOf({ kind: feature.kind, id: digest });
    const occurrence = Number(this.occurrences.get(key) ?? 0) + 1;
    this.occurrences.set(key, String(occurrence));
    return { ...feature, id: madeId(digest, occurrence) };
  }

  /** Asks the hub for the kind of each target that is not in the file, and that may be of several classes. */
  private async withKnownKinds(entries: Entry[]): Promise<Entry[]> {
    const { known } = this.options;
    if (!known || !this.catalogue.hasLinks) return entries;
    const doubtful = entries.flatMap(({ feature }) =>
      (feature.links ?? []).flatMap(([name, links]) => {
        const { general, kinds } = roleOf(name, schemaOf(feature));
        const open = kinds.includes(general) ? [] : links.filter(({ kind }) => kind === general);
        return open.flatMap((link) => kinds.map((kind) => ({ link, ref: { kind, id: link.id } })));
      }),
    );
    if (doubtful.length === 0) return entries;
    const found = await known.find(doubtful.map(({ ref }) => ref));
    const settled = new Map(
      doubtful.flatMap(({ link, ref }, i): [Link, Link][] => (found[i] ? [[link, { ...link, ...ref }]] : [])),
    );
    const asked = new Set(doubtful.map(({ link }) => link));
    return entries.map((entry) => {
      if (!entry.feature.links?.some(([, all]) => all.some((link) => asked.has(link)))) return entry;
      const links = entry.feature.links.map(
        ([name, all]) => [name, all.map((link) => settled.get(link) ?? link)] as const,
      );
      // The hub's answer may be another next time, so the record must be read again.
      return { ...entry, feature: { ...entry.feature, links }, digest: undefined };
    });
  }

  private placeOf({ record }: Member, { identity }: Head): Place {
    return { file: this.file.name, line: record.line, kind: stepOf(record.name), id: identity && idOf(identity) };
  }

  private passOver(place: Place): undefined {
    this.options.report(warning('records-ignored.pl-gml-closed', {}, place));
  }

  private reporting(member: Member, head: Head, read: () => Entry | undefined): Entry | undefined {
    try {
      return read();
    } catch (cause) {
      if (!(cause instanceof GeodeltaError)) throw cause;
      const place = this.placeOf(member, head);
      for (const problem of cause.problems)
        this.options.report({ ...problem, ...place, line: problem.line ?? place.line ?? null });
      return undefined;
    }
  }
}

export async function readPlGml(source: Source, options: ReadOptions): Promise<Reading> {
  const file = await Collection.open(source, options);
  const { srsName, hasCoordinates, ...envelope } = await file.opening();
  const crs = srsName === undefined ? undefined : srsOf(srsName).crs;
  const unknownCrs = crs === undefined ? srsName : undefined;
  if (unknownCrs !== undefined) options.report(warning('unknown-srs', { srsName: unknownCrs }, { file: file.name }));
  const entries = new EntryReader(file, srsName, options).entries();
  const lacksCoordinates = !hasCoordinates && srsName === undefined;
  return { ...envelope, encoding: file.xml.encoding, crs, unknownCrs, lacksCoordinates, entries };
}
