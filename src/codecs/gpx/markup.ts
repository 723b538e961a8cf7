import type { Escaper } from '../xml/escape.js';
import type { Tree } from '../xml/tree.js';
import { isPrefix } from './header.js';
import { isForeign, NONE, OUR_NAMESPACE, RUN, XML } from './trees.js';

/** The namespaces in force where something is written. */
export interface Bindings {
  readonly fallback: string;
  /** By namespace. */
  readonly prefixes: ReadonlyMap<string, string>;
}

const USUAL_PREFIXES = new Map([
  [OUR_NAMESPACE, 'geodelta'],
  ['http://www.w3.org/2001/XMLSchema-instance', 'xsi'],
]);

function split(name: string): [uri: string, local: string] {
  const end = name.lastIndexOf('}');
  return [name.slice(1, end), name.slice(end + 1)];
}

/** Writes trees. A namespace that the root does not declare is declared where it is needed. */
export class Markup {
  readonly escaper: Escaper;
  readonly root: Bindings;
  /** Namespaces and their prefixes in turn, as the source of the current feature had them. Many devices go by prefix. */
  noted: readonly unknown[] = NONE;
  readonly #reserved: readonly string[];

  constructor(escaper: Escaper, namespace: string, declarations: readonly (readonly [string, string])[]) {
    this.escaper = escaper;
    this.#reserved = declarations.map(([prefix]) => prefix);
    const prefixes = new Map(declarations.toReversed().map(([prefix, uri]) => [uri, prefix]));
    this.root = { fallback: namespace, prefixes: prefixes.set(XML, 'xml') };
  }

  /** The name, the attributes with any declarations that they need, and the bindings inside. */
  tag(
    name: string,
    attributes: readonly string[],
    outer: Bindings,
  ): [tag: string, attributes: string, inner: Bindings] {
    const { escaper } = this;
    if (attributes.length === 0 && outer === this.root && !isForeign(name)) return [escaper.text(name), '', outer];
    let { fallback, prefixes } = outer;
    let xml = '';
    const prefixFor = (uri: string): string => {
      const known = prefixes.get(uri);
      if (known) return known;
      const noted = this.#notedFor(uri);
      const stem = isPrefix(noted) ? noted : (USUAL_PREFIXES.get(uri) ?? 'ns');
      const taken = new Set([...this.#reserved, ...prefixes.values()]);
      let prefix = stem;
      for (let n = 2; taken.has(prefix); n++) prefix = stem + n;
      prefixes = new Map(prefixes).set(uri, prefix);
      xml += ` xmlns:${escaper.text(prefix)}="${escaper.attribute(uri)}"`;
      return prefix;
    };
    const [uri, local] = isForeign(name) ? split(name) : [this.root.fallback, name];
    const bare = uri === fallback || uri === '' || !isForeign(name) || (uri !== XML && this.#notedFor(uri) === '');
    if (bare && uri !== fallback) {
      fallback = uri;
      xml += ` xmlns="${escaper.attribute(uri)}"`;
    }
    const tag = bare ? local : `${prefixFor(uri)}:${local}`;
    for (let i = 0; i < attributes.length; i += 2) {
      const attribute = attributes[i] as string;
      const [space, own] = isForeign(attribute) ? split(attribute) : [undefined, attribute];
      const written = space === undefined ? own : `${prefixFor(space)}:${own}`;
      xml += ` ${escaper.text(written)}="${escaper.attribute(attributes[i + 1] as string)}"`;
    }
    const unchanged = fallback === outer.fallback && prefixes === outer.prefixes;
    return [escaper.text(tag), xml, unchanged ? outer : { fallback, prefixes }];
  }

  tree([name, attributes, text, children]: Tree, outer: Bindings): string {
    let inside = this.escaper.text(text);
    if (name === RUN) return inside;
    const [tag, pairs, inner] = this.tag(name, attributes, outer);
    for (const child of children) inside += this.tree(child, inner);
    return inside === '' ? `<${tag}${pairs}/>` : `<${tag}${pairs}>${inside}</${tag}>`;
  }

  #notedFor(uri: string): unknown {
    const at = this.noted.indexOf(uri);
    return at < 0 ? undefined : this.noted[at + 1];
  }
}
