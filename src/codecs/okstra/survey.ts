import type { Header } from '../../model/codec.js';
import { type Axes, srsNamesIn, srsOf, withinBox } from '../gml/crs.js';
import { type Hint, hintIn } from '../gml/hint.js';
import { GML_3_0, GML_3_2, isStandard, Scope } from '../gml/namespaces.js';
import { attribute, element, GML_ID, HREF, keepAttributes, localName, NONE } from '../gml/vocabulary.js';
import { detach } from '../text/charset.js';
import type { Dialect, Shortcut, XmlElement, XmlEvent } from '../xml/element.js';
import { skimming } from '../xml/skim.js';
import type { Tree } from '../xml/tree.js';
import { type Collection, type Item, isHolder, type Level, mayLink, tagOf } from './collection.js';
import { BOX_ITEM, isKeyValue, itemName, ROOT_ITEM, SRS_ITEM } from './header.js';
import { OKSTRA } from './profile.js';

/** What must be known of the whole file before its first object can be read. */
export interface Survey {
  readonly header: Header;
  readonly hint: Hint;
  /** The namespace of the objects. */
  readonly main: string;
  readonly rootId?: string;
  readonly crs?: string;
  /** What the collection's bounding box passes down to the geometries. */
  readonly axes: Axes;
  readonly keyValues: readonly Tree[];
  /** Some object may have an xlink to another part of the file. */
  readonly hasLinks: boolean;
}

const MAIN = /okstra\.de\/.*(?<!okstra-basis|okstra-typen)$/;

/** The root with every namespace that it declares, since a value such as an xsi:type may use one. */
function rootOf({ tag }: Level, scope: Scope, main: string, gml: string | undefined): Tree {
  const [name, own] = scope.tree({ ...tag, text: '', children: NONE });
  const isFree = (key: string): boolean =>
    key.startsWith('xmlns:') && !isStandard(key.slice(6), OKSTRA) && !own.includes(key);
  const declared = tag.attributes.find((value) => value === GML_3_0 || value === GML_3_2);
  const usual = name === 'OKSTRAObjektmenge' ? GML_3_0 : GML_3_2;
  const namespaces = ['xmlns:okstra', main, 'xmlns:gml', declared ?? gml ?? usual];
  return element(name, NONE, [...namespaces, ...keepAttributes(tag.attributes, isFree), ...own]);
}

/** What the first pass gathers. Once it has what it needs from the objects, it only skims them. */
class Findings {
  /** The children of the root that are no objects. */
  readonly parts: { tag: XmlElement; trailing: boolean }[] = [];
  root: Level | undefined;
  hint: Hint = {};
  first: Item | undefined;
  main: string | undefined;
  /** `main` is a namespace of OKSTRA. */
  settled = false;
  srsName: string | undefined;
  hasLinks = false;

  constructor(private readonly file: Collection) {}

  async gather(): Promise<void> {
    const [inRoot, deeper] = [this.skimming(isHolder), this.skimming(() => true)];
    // A member with attributes may only point to an object. `aside` tells that by its having no children.
    const shortcut: Dialect['shortcut'] = ({ attributes }, depth) =>
      depth === 0 ? inRoot : depth === 1 && attributes.length > 0 ? undefined : deeper;
    for await (const batch of this.file.items((event, level) => this.aside(event, level), shortcut)) {
      for (const item of batch) {
        if (item.ordinal !== undefined) this.object(item);
        else if (!item.level.parent)
          this.parts.push({ tag: this.file.xml.parse(item.record), trailing: this.first !== undefined });
      }
    }
  }

  private skimming(isSkipped: (name: string) => boolean): Shortcut {
    const [withoutSrs, withSrs] = [skimming(isSkipped, ['href', 'srsName']), skimming(isSkipped, ['href'])];
    return (window) => (this.settled ? (this.srsName === undefined ? withoutSrs : withSrs)(window) : []);
  }

  private aside(event: XmlEvent, level: Level | undefined): void {
    if (event.type === 'comment') this.hint = { ...hintIn(event.text), ...this.hint };
    if (event.type !== 'close') return;
    if (!level?.parent) this.root = level;
    else if (!level.filled && !level.parent.parent && attribute(tagOf(level), HREF)?.startsWith('#') === false)
      this.parts.push({ tag: { ...level.tag, text: '', children: NONE }, trailing: true });
  }

  private object(item: Item): void {
    const { file } = this;
    const { record, level } = item;
    this.first ??= item;
    if (!this.settled) {
      const own = record.raw.includes('xmlns') ? file.xml.parse(record).attributes : NONE;
      const namespace = level.scope.within(own).namespaceOf(record.name) ?? '';
      // An object of someone's extension may come first.
      this.settled = MAIN.test(namespace);
      if (this.settled || this.main === undefined) this.main = namespace;
    }
    if (this.srsName === undefined && record.raw.includes('srsName')) {
      const inner = file.treeOf(item)[3].filter(([name]) => name !== 'gml:boundedBy');
      [this.srsName] = srsNamesIn(element('', inner));
    }
    this.hasLinks ||= mayLink(item);
  }
}

export async function surveyOf(file: Collection): Promise<Survey> {
  const found = new Findings(file);
  await found.gather();
  const { parts, root, hint, first, settled, hasLinks } = found;
  // The cutter throws where a file has no whole root.
  const top = root as Level;
  const declared = top.tag.attributes.find((value, i) => i % 2 && MAIN.test(value) && !value.includes(' '));
  const main = (settled || found.main === '' ? found.main : (declared ?? found.main)) ?? '';
  const scope = new Scope({ name: file.name, main }, OKSTRA).within(top.tag.attributes);
  const whole = rootOf(top, scope, main, first?.level.scope.namespaceOf('gml:'));
  // The ID of the root is local to the file, so it travels with the first object and is never a change of the header.
  const kept = element(
    whole[0],
    NONE,
    keepAttributes(whole[1], (name) => !first || name !== GML_ID),
  );
  const header: [string, string][] = [[ROOT_ITEM, JSON.stringify(kept)]];
  const counts = new Map<string, number>();
  const trees = parts.map(({ tag, trailing }) => {
    const tree = scope.tree(tag);
    const name = itemName(tree, trailing);
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    header.push([count > 1 ? `${name} [${count}]` : name, JSON.stringify(tree)]);
    return tree;
  });

  const box = trees.find(([name]) => localName(name) === BOX_ITEM);
  const [boxSrs] = box ? srsNamesIn(box) : [];
  const srsName = found.srsName ?? boxSrs;
  const crs = srsName === undefined ? undefined : srsOf(srsName).crs;
  if (srsName !== undefined) header.push([SRS_ITEM, detach(srsName)]);
  const axes = withinBox(box, boxSrs !== undefined && srsOf(boxSrs).crs === crs ? { srsName: boxSrs } : {});
  const keyValues = trees.filter(isKeyValue).flatMap((tree) => tree[3]);
  return { header, hint, main, rootId: attribute(whole, GML_ID), crs, axes, keyValues, hasLinks };
}
