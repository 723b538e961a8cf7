import type { Header, ReadOptions } from '../../model/codec.js';
import { error, warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { type Axes, srsNamesIn, srsOf, withinBox } from '../gml/crs.js';
import { type Hint, hintIn } from '../gml/hint.js';
import { GML_3_0, GML_3_2, isStandard, Scope } from '../gml/namespaces.js';
import { localIdOf } from '../gml/targets.js';
import { attribute, element, GML_ID, HREF, keepAttributes, localName, NONE } from '../gml/vocabulary.js';
import { detach } from '../text/charset.js';
import type { XmlElement } from '../xml/element.js';
import type { Tree } from '../xml/tree.js';
import { type Collection, type Item, type Level, tagOf } from './collection.js';
import { BOX_ITEM, isKeyValue, itemName, ROOT_ITEM, SRS_ITEM } from './header.js';
import { OKSTRA } from './profile.js';

/** What must be known of the whole file before its first object can be read. */
export interface Survey {
  readonly header: Header;
  readonly hint: Hint;
  readonly rootId?: string;
  readonly crs?: string;
  /** What the collection's bounding box passes down to the geometries. */
  readonly axes: Axes;
  readonly keyValues: readonly Tree[];
  /** The IDs that xlinks name. Undefined where no xlink is local. */
  readonly wanted?: ScratchTable;
}

const MAIN = /okstra\.de\/.*(?<!okstra-basis|okstra-typen)$/;

export const mayLink = ({ record }: Item): boolean => record.raw.includes('href') && record.raw.includes('#');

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

export async function surveyOf(file: Collection, { report, scratch }: ReadOptions): Promise<Survey> {
  const parts: { tag: XmlElement; trailing: boolean }[] = [];
  let root: Level | undefined;
  let hint: Hint = {};
  let first: Item | undefined;
  let main: string | undefined;
  let settled = false;
  let srsName: string | undefined;
  let wanted: ScratchTable | undefined;

  function noteLinks(tree: Tree): void {
    const id = localIdOf(tree);
    if (id !== undefined) {
      wanted ??= scratch.table();
      wanted.set(id, '');
    }
    for (const child of tree[3]) noteLinks(child);
  }

  const items = file.items((event, level) => {
    if (event.type === 'comment') hint = { ...hintIn(event.text), ...hint };
    else if (event.type === 'text') {
      report(error('stray-text.okstra-objects', { element: level?.tag.name }, { file: file.name, line: event.line }));
    } else if (!level?.parent) root = level;
    // A member that only points to an object.
    else if (!level.filled && !level.parent.parent && attribute(tagOf(level), HREF)?.startsWith('#') === false) {
      parts.push({ tag: { ...level.tag, text: '', children: NONE }, trailing: true });
    }
  });
  for await (const batch of items) {
    for (const item of batch) {
      const { record, level } = item;
      if (item.ordinal === undefined) {
        if (!level.parent) parts.push({ tag: file.xml.parse(record), trailing: first !== undefined });
        continue;
      }
      first ??= item;
      if (!settled) {
        const own = record.raw.includes('xmlns') ? file.xml.parse(record).attributes : NONE;
        const namespace = level.scope.within(own).namespaceOf(record.name) ?? '';
        // An object of someone's extension may come first.
        settled = MAIN.test(namespace);
        if (settled || main === undefined) main = namespace;
      }
      if (srsName === undefined && record.raw.includes('srsName')) {
        const inner = file.treeOf(item)[3].filter(([name]) => name !== 'gml:boundedBy');
        [srsName] = srsNamesIn(element('', inner));
      }
      if (mayLink(item)) noteLinks(file.treeOf(item));
    }
  }

  // The cutter throws where a file has no whole root.
  const top = root as Level;
  const declared = top.tag.attributes.find((value, i) => i % 2 && MAIN.test(value) && !value.includes(' '));
  file.main = (settled || main === '' ? main : (declared ?? main)) ?? '';
  const scope = new Scope(file, OKSTRA).within(top.tag.attributes);
  const whole = rootOf(top, scope, file.main, first?.level.scope.namespaceOf('gml:'));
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
  srsName ??= boxSrs;
  const crs = srsName === undefined ? undefined : srsOf(srsName).crs;
  if (srsName !== undefined) header.push([SRS_ITEM, detach(srsName)]);
  if (srsName !== undefined && !crs) {
    report(warning('unknown-srs', { srsName }, { file: file.name }));
  }
  const axes = withinBox(box, boxSrs !== undefined && srsOf(boxSrs).crs === crs ? { srsName: boxSrs } : {});
  const keyValues = trees.filter(isKeyValue).flatMap((tree) => tree[3]);
  return { header, hint, rootId: attribute(whole, GML_ID), crs, axes, keyValues, wanted };
}
