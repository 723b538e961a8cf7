import { type Feature, isAnonymous, type Link, type Value, valuesOf } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { type Json, lookup } from '../../model/json.js';
import { GeodeltaError } from '../../model/problem.js';
import { isTree, type Tree } from '../xml/tree.js';
import { type Axes, axesOf, srsNamesIn } from './crs.js';
import { Fields, keyElementOf, LINK_SIGN, SHAPE_SIGN } from './flatten.js';
import { arranged, type Child, type Layout, layoutOf, respelled, slotsByName } from './layout.js';
import type { NoteKeys, Profile } from './profile.js';
import * as word from './vocabulary.js';
import { element, escapeName, GML_ID, HREF, membersOf, NONE } from './vocabulary.js';
import { geometryElements, type Style, sameEssence } from './write-shapes.js';

type Field = { readonly name: string } & (
  | { readonly part: 'properties'; readonly value: Value }
  | { readonly part: 'geometries'; readonly value: Geometry }
  | { readonly part: 'links'; readonly value: readonly Link[] }
);

/** A field, with the steps of its path that are still to be taken. */
interface Way {
  readonly field: Field;
  readonly steps: readonly string[];
}

const STEP = /^((?:gml:)?)([^[\]@:]+)(?:\[([2-9]|[1-9]\d{1,8})\])?$/;
const ATTRIBUTE = /^@(?:[A-Za-z_][\w.-]*:)?([^:]+)$/;
const SIMPLE = /^[^/[@:]*$/;
const DEEPEST_PATH = 90;

function stepsOf(name: string): string[] | undefined {
  const steps = name.split('/');
  const sound = steps.every((step, i) => {
    const local = STEP.exec(step)?.[2] ?? (i === steps.length - 1 ? ATTRIBUTE.exec(step)?.[1] : undefined);
    return local !== undefined && local === escapeName(local);
  });
  return sound && steps.length <= DEEPEST_PATH ? steps : undefined;
}

/** What a link's detail adds to its element. Undefined where the detail is not ours. */
export function linkExtras(
  detail: Json | undefined,
  keys: NoteKeys,
): { part?: string; attributes: readonly string[]; text: string } | undefined {
  const {
    [keys.part]: part,
    [keys.attributes]: attributes = NONE,
    [keys.symbol]: text = '',
    ...other
  } = membersOf(detail);
  const tree = ['link', attributes, text, NONE];
  if (!isTree(tree) || tree[1].includes(HREF) || (part !== undefined && typeof part !== 'string')) return undefined;
  const ours = detail === undefined || (Object.keys(other).length === 0 && Object.keys(membersOf(detail)).length > 0);
  return ours ? { part, attributes: tree[1], text: tree[2] } : undefined;
}

function linkElement(name: string, { kind, id, detail, note }: Link, { keys, classAttribute }: Profile): Tree {
  const { part, attributes = NONE, text = '' } = linkExtras(detail, keys) ?? {};
  const classed =
    classAttribute && membersOf(note)[keys.classed] && !attributes.includes(classAttribute)
      ? [classAttribute, kind]
      : NONE;
  return [name, [...classed, ...attributes, HREF, word.urnOf({ kind, id, part })], text, NONE];
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** Escapes the first letter of a name. It reads back the same, but the reader no longer takes it for a special element. */
const disguised = (name: string): string => word.escapeUnit(name) + escapeName(`_${name.slice(1)}`).slice(1);
const baseOf = (step: string): string => step.replace(/\[\d+\]$/, '');
const isValue = ({ field, steps }: Way): boolean => field.part === 'properties' && steps.length === 0;
const advance = ({ field, steps }: Way): Way => ({ field, steps: steps.slice(1) });

/** The inverse of `Fields`: builds the element of an object from the names of its fields. */
export class ObjectBuilder {
  /** Some geometry is no longer as its source had it. */
  redrawn = false;

  constructor(private readonly style: Style) {}

  build(feature: Feature, axes: Axes): Tree {
    const { profile } = this.style;
    const { keys, keyElement } = profile;
    const layout = layoutOf(lookup(feature.notes, keys.layout));
    const slots = slotsByName(layout);
    const fields: Field[] = [
      ...feature.properties.map(([name, value]): Field => ({ part: 'properties', name, value })),
      ...feature.geometries.map(([name, value]): Field => ({ part: 'geometries', name, value })),
      ...(feature.links ?? []).map(([name, value]): Field => ({ part: 'links', name, value })),
    ].filter(({ part, value }) => part === 'properties' || value.length > 0);
    const anonymous = isAnonymous(feature);
    const children: Child[] =
      anonymous || keyElement === undefined ? [] : [{ sign: '', tree: [keyElement, NONE, feature.id, NONE] }];
    const attributes: string[] = layout ? [] : [GML_ID, ''];
    for (const [base, group] of groupBy(fields, ({ name }) => baseOf(name.split('/', 1)[0] as string))) {
      const simple = group.every(({ name }) => SIMPLE.test(name));
      const nested = simple ? undefined : this.nested(group, slots, axes);
      attributes.push(...(nested?.attributes ?? NONE));
      let own = nested?.children ?? group.flatMap((field) => this.leaves(escapeName(field.name), field, axes));
      const asKey =
        anonymous &&
        base === keyElement &&
        element(
          '',
          own.map(({ tree }) => tree),
        );
      // A property with the name of the key element must not be read back as the ID of a feature that has none.
      if (asKey && keyElementOf(asKey, profile)) {
        own = group.flatMap((field) => this.leaves(disguised(field.name), field, axes));
      }
      for (const child of own) children.push(child);
    }
    const box = lookup(feature.notes, keys.box);
    if (isTree(box) && box[0] === 'gml:boundedBy' && !this.redrawn && srsNamesIn(box).every(this.style.fits)) {
      children.unshift({ sign: '', tree: box });
    }
    const type = profile.isReservedName(feature.kind) ? disguised(feature.kind) : escapeName(feature.kind);
    const whole = element(type, arranged(children, layout, this.style), attributes);
    return respelled(whole, layout, this.style);
  }

  /** Undefined where the names are no paths, or not such as a file could have given. They are escaped then. */
  private nested(
    group: readonly Field[],
    slots: Map<string, Layout[]>,
    axes: Axes,
  ): ReturnType<typeof this.content> | undefined {
    const ways = group.flatMap((field) => {
      const steps = stepsOf(field.name);
      return steps && steps[0] !== 'gml:boundedBy' ? [{ field, steps }] : [];
    });
    if (ways.length < group.length) return undefined;
    const content = this.content(ways, slots, axes);
    const check = new Fields(this.style.profile);
    try {
      const trees = content.children.map(({ tree }) => tree);
      check.take(element('', trees, content.attributes), '', axes);
    } catch (cause) {
      if (cause instanceof GeodeltaError) return undefined;
      throw cause;
    }
    const back = check.feature('', '');
    const same = group.every(({ part, name, value }) => sameEssence(lookup<unknown>(back[part], name), value));
    const count = back.properties.length + back.geometries.length + (back.links?.length ?? 0);
    return same && count === group.length ? content : undefined;
  }

  private content(
    ways: readonly Way[],
    slots: Map<string, Layout[]>,
    axes: Axes,
  ): { attributes: string[]; children: Child[] } {
    const attributes: string[] = [];
    const children: Child[] = [];
    for (const [base, group] of groupBy(ways, ({ steps }) => baseOf(steps[0] as string))) {
      if (base.startsWith('@')) {
        const value = group[0]?.field.value;
        if (typeof value === 'string') attributes.push(base.slice(1), value);
        continue;
      }
      const isLeaf = ({ field, steps }: Way): boolean => steps.length === 1 && field.part !== 'properties';
      const numbered = groupBy(
        group.filter((way) => !isLeaf(way)),
        ({ steps }) => STEP.exec(steps[0] as string)?.[3] ?? '1',
      );
      for (const [i, [, inner]] of [...numbered].sort(([a], [b]) => Number(a) - Number(b)).entries()) {
        const built = this.branch(base, inner.map(advance), slots.get(base)?.[i], axes);
        for (const child of built) children.push(child);
      }
      for (const { field } of group.filter(isLeaf))
        for (const child of this.leaves(base, field, axes)) children.push(child);
    }
    return { attributes, children };
  }

  private branch(name: string, ways: readonly Way[], layout: Layout | undefined, outer: Axes): Child[] {
    const own = ways.find(isValue)?.field;
    if (own && ways.length === 1) return this.leaves(name, own, outer);
    const axes = axesOf(respelled(element(name, NONE), layout, this.style), outer);
    const { attributes, children } = this.content(
      ways.filter(({ steps }) => steps.length > 0),
      slotsByName(layout),
      axes,
    );
    // Topology is linked to, and geometry needs an ID from GML 3.2 on.
    const id = !layout && /^gml:[A-Z]/.test(name) && /Node|Edge|Face|Solid/.test(name) ? [GML_ID, ''] : NONE;
    const text = typeof own?.value === 'string' ? own.value : '';
    const tree: Tree = [name, [...id, ...attributes], text, arranged(children, layout, this.style)];
    return [{ sign: '', tree: respelled(tree, layout, this.style) }];
  }

  private leaves(name: string, field: Field, axes: Axes): Child[] {
    if (field.part === 'properties')
      return valuesOf(field.value).map((text) => ({ sign: '', tree: [name, NONE, text, NONE] }));
    if (field.part === 'links')
      return field.value.map((link) => ({ sign: LINK_SIGN, tree: linkElement(name, link, this.style.profile) }));
    const elements = geometryElements(name, field.value, axes, this.style, () => {
      this.redrawn = true;
    });
    return elements.map((tree) => ({ sign: SHAPE_SIGN, tree }));
  }
}
