import type { Digest, Entry, Reading, ReadOptions, Source } from '../../model/codec.js';
import { digestOf } from '../../model/digest.js';
import type { Feature } from '../../model/feature.js';
import { type Json, lookup } from '../../model/json.js';
import { error, GeodeltaError, type Place, type Report, refused, warning } from '../../model/problem.js';
import { srsNamesIn, srsOf, withinBox } from '../gml/crs.js';
import { Fields, keyElementOf } from '../gml/flatten.js';
import { draftId, Identities } from '../gml/identities.js';
import { Targets } from '../gml/targets.js';
import { asNote } from '../gml/tree-text.js';
import { stepOf } from '../gml/vocabulary.js';
import { once } from '../text/bytes.js';
import { detach } from '../text/charset.js';
import type { Tree } from '../xml/tree.js';
import { type Aside, Collection, type Level, type Member, mayLink, tagOf } from './collection.js';
import { ObjectFilter } from './filter.js';
import { boxTag, SRS_ITEM } from './header.js';
import { OKSTRA, PLACE, ROOT_ID, usualHolder, WRAPPERS } from './profile.js';
import { type Survey, surveyOf } from './survey.js';

/** The elements around an object, from the root down, unless they are what the writer uses anyway. */
function wrappersOf(level: Level): Tree[] | undefined {
  const { parent, tag } = level;
  if (parent && !parent.parent && tag.attributes.length === 0 && tag.name === usualHolder(parent.tag.name)) {
    return undefined;
  }
  const tags: Tree[] = [];
  for (let at: Level | undefined = level; at; at = at.parent) {
    const tree = tagOf(at);
    tags.unshift(at.parent ? tree : [tree[0], [], '', []]);
  }
  return tags;
}

const idOf = (object: Tree): string | undefined => keyElementOf(object, OKSTRA)?.[2];

class ObjectReader {
  private readonly targets: Targets;
  private readonly identities: Identities;
  private readonly filter: ObjectFilter | undefined;
  private readonly tag: string;

  constructor(
    private readonly file: Collection,
    private readonly survey: Survey,
    private readonly options: ReadOptions,
  ) {
    this.targets = new Targets(OKSTRA, options);
    this.identities = new Identities(options.scratch);
    this.filter = options.filters && new ObjectFilter(options.filters, file.xml.charset, survey);
    this.tag = boxTag(survey.header);
  }

  async *entries(): Reading['entries'] {
    const { file, options } = this;
    if (this.survey.hasLinks) await this.findTargets();
    if (this.targets.linksToAnonymous) await this.nameLinked();
    const aside: Aside = (event, level) => {
      if (event.type === 'text')
        options.report(
          error('stray-text.okstra-objects', { element: level?.tag.name }, { file: file.name, line: event.line }),
        );
    };
    for await (const members of file.members(aside)) {
      const entries: Entry[] = [];
      for (const member of members) {
        const entry = this.entryOf(member);
        if (entry) entries.push(entry);
      }
      if (entries.length > 0) yield entries;
    }
  }

  /** Undefined for an object that is skipped or spoilt. */
  private entryOf(member: Member): Entry | undefined {
    const { filter, file, options } = this;
    const isLinking = this.survey.hasLinks && mayLink(member);
    const resolved = isLinking ? this.resolved(member, this.nameAt, options.report) : undefined;
    if (isLinking && !resolved) return undefined;
    let digest: Digest | undefined;
    if (filter?.appliesTo(member)) {
      digest = filter.digestOf(member, resolved);
      if (digest === undefined) return undefined;
    }
    const feature = this.featureOf(resolved ?? file.treeOf(member), member, options.report);
    if (!feature) return undefined;
    const { line } = member.record;
    // The ID that we make for an object depends on how many like it come before.
    if (feature.id === '') return { feature: this.named(feature, member), line };
    return digest === undefined ? { feature, line } : { feature, line, digest };
  }

  /** A target that is spoilt has no ID. Its own error voids the file. */
  private readonly nameAt = (ordinal: number): string => this.identities.at(ordinal) ?? draftId(ordinal);

  private named(feature: Feature, { ordinal }: Member): Feature {
    const { identities } = this;
    const digest = (): string => digestOf(feature, (target) => target.id);
    return { ...feature, id: identities.at(ordinal) ?? identities.next(feature.kind, digest()) };
  }

  private async findTargets(): Promise<void> {
    const { file, targets } = this;
    for await (const members of file.members())
      for (const member of members) if (mayLink(member)) targets.addLinks(file.treeOf(member));
    for (const entry of this.survey.keyValues) targets.addCodeEntry(entry);
    for await (const members of file.members()) {
      for (const member of members) {
        if (!targets.mayDefine(member.record.raw)) continue;
        const tree = file.treeOf(member);
        targets.addObject(tree, member.ordinal, idOf(tree));
      }
    }
  }

  /** Makes the IDs of the objects that have none, and that are linked to or link to such an object. */
  private async nameLinked(): Promise<void> {
    const ignore: Report = () => {};
    for await (const members of this.file.members()) {
      for (const member of members) {
        const isLinkedTo = this.targets.isLinkedTo(member.ordinal);
        const tree = mayLink(member) ? this.resolved(member, draftId, ignore) : isLinkedTo && this.file.treeOf(member);
        const draft = tree && this.featureOf(tree, member, ignore);
        if (draft) this.identities.add(member.ordinal, draft, isLinkedTo);
      }
    }
    await this.identities.settle();
  }

  /** The object with its xlinks resolved. Undefined where one of them spoils it. */
  private resolved(member: Member, name: (ordinal: number) => string, report: Report): Tree | undefined {
    const written = this.file.treeOf(member);
    const dangling = (target: string): void => {
      report(warning('dangling-link.okstra', { target }, this.placeOf(written, member)));
    };
    try {
      return this.targets.resolve(written, { name, dangling });
    } catch (cause) {
      return this.spoilt(cause, this.placeOf(written, member), report);
    }
  }

  /** The ID is empty where the object has none. Undefined where it is spoilt. */
  private featureOf(tree: Tree, member: Member, report: Report): Feature | undefined {
    try {
      return this.flatten(tree, member);
    } catch (cause) {
      return this.spoilt(cause, this.placeOf(tree, member), report);
    }
  }

  private placeOf(tree: Tree, { record }: Member): Place {
    const id = idOf(tree);
    return { file: this.file.name, line: record.line, kind: stepOf(tree[0]), id: id && detach(id) };
  }

  private spoilt(cause: unknown, place: Place, report: Report): undefined {
    if (!(cause instanceof GeodeltaError)) throw cause;
    for (const problem of cause.problems) report({ ...problem, ...place });
  }

  private flatten(tree: Tree, { ordinal, level }: Member): Feature {
    const { axes, rootId } = this.survey;
    if (tree[2].trim() !== '') throw refused('stray-text.okstra-properties', {});
    const key = keyElementOf(tree, OKSTRA);
    // The box of an object follows from its geometry.
    const box = tree[3].find((child) => child[0] === 'gml:boundedBy');
    for (const child of tree[3]) if (child !== box && child[3].length > 0) this.checkCrs(child);
    const fields = new Fields(OKSTRA);
    const layout = fields.take(tree, '', withinBox(box, axes), (child) => child === key || child === box);
    const notes: [string, Json][] = [
      [OKSTRA.keys.layout, asNote(layout)],
      [PLACE, `${ordinal} ${this.tag}`],
    ];
    const wrappers = wrappersOf(level);
    if (wrappers) notes.push([WRAPPERS, wrappers]);
    if (box) notes.push([OKSTRA.keys.box, box]);
    if (ordinal === 0 && rootId !== undefined) notes.push([ROOT_ID, rootId]);
    return fields.feature(stepOf(tree[0]), key ? detach(key[2]) : '', notes);
  }

  private checkCrs(tree: Tree): void {
    const { crs } = this.survey;
    const other = srsNamesIn(tree).find((name) => srsOf(name).crs !== crs);
    if (other === undefined) return;
    throw refused('mixed-srs', { other });
  }
}

export async function readOkstra(source: Source, options: ReadOptions): Promise<Reading> {
  const file = await Collection.open(source, options);
  const survey = await once(source, `okstra ${file.xml.encoding}`, () => surveyOf(file));
  const { header, crs, hint } = survey;
  file.main = survey.main;
  const entries = new ObjectReader(file, survey, options).entries();
  const srsName = lookup(header, SRS_ITEM);
  if (srsName !== undefined && !crs) options.report(warning('unknown-srs', { srsName }, { file: file.name }));
  const unknownCrs = crs === undefined && srsName !== lookup(options.header, SRS_ITEM) ? srsName : undefined;
  return { encoding: file.xml.encoding, header, crs, unknownCrs, ...hint, entries };
}
