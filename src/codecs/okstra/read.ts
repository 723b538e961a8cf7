import type { Entry, Reading, ReadOptions, Source } from '../../model/codec.js';
import { digestOf } from '../../model/digest.js';
import type { Feature } from '../../model/feature.js';
import { type Json, lookup } from '../../model/json.js';
import { GeodeltaError, type Report, refused, warning } from '../../model/problem.js';
import { srsNamesIn, srsOf, withinBox } from '../gml/crs.js';
import { Fields, keyElementOf } from '../gml/flatten.js';
import { draftId, Identities } from '../gml/identities.js';
import { Targets } from '../gml/targets.js';
import { stepOf } from '../gml/vocabulary.js';
import { detach } from '../text/charset.js';
import type { Tree } from '../xml/tree.js';
import { Collection, type Level, type Member, tagOf } from './collection.js';
import { boxTag, SRS_ITEM } from './header.js';
import { OKSTRA, PLACE, ROOT_ID, usualHolder, WRAPPERS } from './profile.js';
import { mayLink, type Survey, surveyOf } from './survey.js';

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

class ObjectReader {
  private readonly targets: Targets;
  private readonly identities: Identities;
  private readonly tag: string;

  constructor(
    private readonly file: Collection,
    private readonly survey: Survey,
    private readonly options: ReadOptions,
  ) {
    this.targets = new Targets(survey.wanted, OKSTRA, options);
    this.identities = new Identities(options.scratch);
    this.tag = boxTag(survey.header);
  }

  async *entries(): Reading['entries'] {
    if (this.survey.wanted) await this.nameLinked();
    // A target that is spoilt has no ID. Its own error voids the file.
    const name = (ordinal: number): string => this.identities.at(ordinal) ?? draftId(ordinal);
    for await (const members of this.file.members()) {
      const entries: Entry[] = [];
      for (const member of members) {
        const feature = this.read(member, name, this.options.report);
        if (feature) entries.push({ feature: this.named(feature, member), line: member.record.line });
      }
      if (entries.length > 0) yield entries;
    }
  }

  private named(feature: Feature, { ordinal }: Member): Feature {
    if (feature.id !== '') return feature;
    const { identities } = this;
    const linked = this.survey.wanted && identities.at(ordinal);
    const digest = (): string => digestOf(feature, (target) => target.id);
    return { ...feature, id: linked ?? identities.next(feature.kind, digest()) };
  }

  private async nameLinked(): Promise<void> {
    for (const entry of this.survey.keyValues) this.targets.addCodeEntry(entry);
    for await (const members of this.file.members()) {
      for (const member of members) {
        const tree = this.file.treeOf(member);
        this.targets.addObject(tree, member.ordinal, keyElementOf(tree, OKSTRA)?.[2]);
      }
    }
    for await (const members of this.file.members()) {
      for (const member of members) {
        const isLinkedTo = this.targets.isLinkedTo(member.ordinal);
        const draft = (isLinkedTo || mayLink(member)) && this.read(member, draftId, () => {});
        if (draft) this.identities.add(member.ordinal, draft, isLinkedTo);
      }
    }
    await this.identities.settle();
  }

  /** The ID is empty where the object has none. Undefined where it is spoilt. */
  private read(member: Member, name: (ordinal: number) => string, report: Report): Feature | undefined {
    const written = this.file.treeOf(member);
    const id = detach(keyElementOf(written, OKSTRA)?.[2] ?? '');
    const place = { file: this.file.name, line: member.record.line, kind: stepOf(written[0]), id: id || undefined };
    const dangling = (target: string): void => {
      report(warning('dangling-link.okstra', { target }, place));
    };
    try {
      const linking = this.survey.wanted && mayLink(member);
      return this.flatten(linking ? this.targets.resolve(written, { name, dangling }) : written, id, member);
    } catch (cause) {
      if (!(cause instanceof GeodeltaError)) throw cause;
      for (const problem of cause.problems) report({ ...problem, ...place });
      return undefined;
    }
  }

  private flatten(tree: Tree, id: string, { ordinal, level }: Member): Feature {
    const { axes, rootId } = this.survey;
    if (tree[2].trim() !== '') throw refused('stray-text.okstra-properties', {});
    const key = keyElementOf(tree, OKSTRA);
    // The box of an object follows from its geometry.
    const box = tree[3].find(([name]) => name === 'gml:boundedBy');
    for (const child of tree[3]) if (child !== box && child[3].length > 0) this.checkCrs(child);
    const fields = new Fields(OKSTRA);
    const notes: [string, Json][] = [
      [OKSTRA.keys.layout, fields.take(tree, '', withinBox(box, axes), (child) => child === key || child === box)],
      [PLACE, `${ordinal} ${this.tag}`],
    ];
    const wrappers = wrappersOf(level);
    if (wrappers) notes.push([WRAPPERS, wrappers]);
    if (box) notes.push([OKSTRA.keys.box, box]);
    if (ordinal === 0 && rootId !== undefined) notes.push([ROOT_ID, rootId]);
    return fields.feature(stepOf(tree[0]), id, notes);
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
  const survey = await surveyOf(file, options);
  const { header, crs, hint } = survey;
  const entries = new ObjectReader(file, survey, options).entries();
  const srsName = lookup(header, SRS_ITEM);
  const unknownCrs = crs === undefined && srsName !== lookup(options.header, SRS_ITEM) ? srsName : undefined;
  return { encoding: file.xml.encoding, header, crs, unknownCrs, ...hint, entries };
}
