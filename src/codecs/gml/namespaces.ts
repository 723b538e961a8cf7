import { refused } from '../../model/problem.js';
import type { XmlElement } from '../xml/element.js';
import { interned } from '../xml/names.js';
import type { Tree } from '../xml/tree.js';
import type { Profile } from './profile.js';
import { NONE } from './vocabulary.js';

export const GML_3_0 = 'http://www.opengis.net/gml';
export const GML_3_2 = 'http://www.opengis.net/gml/3.2';
export const XLINK = 'http://www.w3.org/1999/xlink';
export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
const COMMON = new Set(['gml', 'xlink', 'xsi', 'xml']);

/** Whether the writer binds this prefix on the root. */
export function isStandard(prefix: string, profile: Profile): boolean {
  return COMMON.has(prefix) || prefix === profile.prefix || profile.packages.includes(prefix);
}

export const undeclared = (prefix: string): string => `urn:geodelta:undeclared:${encodeURIComponent(prefix)}`;

const QUALIFIED = /^(?:[\p{L}_][\p{L}\p{M}\p{N}_.-]*:)?[\p{L}_][\p{L}\p{M}\p{N}_.-]*$/u;
const REMEMBERED_NAMES = 10_000;
const REMEMBERED_SCOPES = 50;

interface Name {
  readonly name: string;
  /** The attribute that binds its prefix, unless that is a standard one. */
  readonly binding?: readonly [string, string];
}

const isDeclaration = (name: string): boolean =>
  name[0] === 'x' && name.startsWith('xmlns') && (name.length === 5 || name[5] === ':');

/** One text for the namespace declarations among some attributes. Empty if there are none. */
export function declarationsIn(attributes: readonly string[]): string {
  let text = '';
  for (let i = 0; i < attributes.length; i += 2)
    if (isDeclaration(attributes[i] as string)) text += `${attributes[i]}\0${attributes[i + 1]}\0`;
  return text;
}

/** The namespaces in force at an element. */
export class Scope {
  private readonly names = new Map<string, Name>();
  /** By their declarations. Some programs repeat the same ones on every object. */
  private readonly inner = new Map<string, Scope>();

  /** @param file Its `main` is the namespace of its objects. */
  constructor(
    private readonly file: { readonly name: string; readonly main: string },
    private readonly profile: Profile,
    private readonly bindings: ReadonlyMap<string, string> = new Map(),
  ) {}

  within(attributes: readonly string[]): Scope {
    const declarations = declarationsIn(attributes);
    if (declarations === '') return this;
    const known = this.inner.get(declarations);
    if (known) return known;
    const bindings = new Map(this.bindings);
    for (let i = 0; i < attributes.length; i += 2) {
      const name = attributes[i] as string;
      if (isDeclaration(name)) bindings.set(name.slice(6), attributes[i + 1] as string);
    }
    const scope = new Scope(this.file, this.profile, bindings);
    if (this.inner.size >= REMEMBERED_SCOPES) this.inner.clear();
    this.inner.set(declarations, scope);
    return scope;
  }

  /** Equal for two scopes that give every name the same meaning. */
  get signature(): string {
    return JSON.stringify([this.file.main, [...this.bindings].sort()]);
  }

  namespaceOf(name: string): string | undefined {
    return this.bindings.get(name.slice(0, Math.max(0, name.indexOf(':'))));
  }

  /**
   * The element in a spelling that needs no context: no prefix for the schema's own namespace, the standard prefixes
   * for GML, XLink and the packages, and any other declared where it is used.
   */
  tree({ name, attributes, text, children, line }: XmlElement): Tree {
    const scope = attributes.length > 0 ? this.within(attributes) : this;
    const own = scope.resolve(name, line);
    const inner = children.length > 0 ? scope.trees(children) : NONE;
    const isUnchanged = scope === this && !own.binding && this.areStandard(attributes, line);
    return [own.name, isUnchanged ? attributes : scope.attributes(attributes, own, line), text, inner];
  }

  private trees(elements: readonly XmlElement[]): Tree[] {
    return elements.map((element) => this.tree(element));
  }

  /** Whether the names of these attributes need no other prefix, and no declaration. */
  private areStandard(attributes: readonly string[], line: number): boolean {
    for (let i = 0; i < attributes.length; i += 2) {
      const written = attributes[i] as string;
      const { name, binding } = this.resolve(written, line);
      if (name !== written || (binding && binding[0] !== 'xmlns')) return false;
    }
    return true;
  }

  private attributes(written: readonly string[], owner: Name, line: number): string[] {
    const result: string[] = owner.binding ? [...owner.binding] : [];
    const add = (name: string, value: string): void => {
      for (let i = 0; i < result.length; i += 2) if (result[i] === name) return;
      result.push(name, value);
    };
    for (let i = 0; i < written.length; i += 2) {
      const name = written[i] as string;
      if (isDeclaration(name)) continue;
      const checked = this.resolve(name, line);
      const resolved = name.includes(':') ? checked : undefined;
      if (resolved?.binding) add(...resolved.binding);
      const prefixed =
        resolved && !resolved.name.includes(':') ? `${this.profile.prefix}:${resolved.name}` : resolved?.name;
      add(prefixed ?? name, written[i + 1] as string);
    }
    return result;
  }

  private resolve(written: string, line: number): Name {
    let name = this.names.get(written);
    if (name) return name;
    if (!QUALIFIED.test(written))
      throw refused('xml-malformed.name', { name: written }, { file: this.file.name, line });
    const copy = interned(written);
    const { name: standard, binding } = this.standardise(copy);
    name = { name: interned(standard), binding };
    if (this.names.size < REMEMBERED_NAMES) this.names.set(copy, name);
    return name;
  }

  private standardise(written: string): Name {
    const cut = written.indexOf(':');
    const [prefix, local] = [written.slice(0, Math.max(0, cut)), written.slice(cut + 1)];
    const bound = this.bindings.get(prefix);
    if (bound === undefined && isStandard(prefix, this.profile))
      return { name: prefix === this.profile.prefix ? local : written };
    const uri = bound ?? (prefix && undeclared(prefix));
    if (uri === this.file.main) return { name: local };
    if (uri === GML_3_0 || uri === GML_3_2) return { name: `gml:${local}` };
    if (uri === XLINK) return { name: `xlink:${local}` };
    if (uri === XSI) return { name: `xsi:${local}` };
    const inner = this.profile.packages.find((name) => uri === `${this.file.main}/${name}`);
    if (inner) return { name: `${inner}:${local}` };
    if (prefix === '') return { name: local, binding: ['xmlns', uri] };
    const own = isStandard(prefix, this.profile) ? `other-${prefix}` : prefix;
    return { name: `${own}:${local}`, binding: [`xmlns:${own}`, uri] };
  }
}
