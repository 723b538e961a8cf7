import { detach } from '../text/charset.js';
import type { XmlElement } from '../xml/element.js';
import type { Tree } from '../xml/tree.js';
import { byName, LOCAL_NAME, NONE, OUR_NAMESPACE, pairsOf, RUN, XML } from './trees.js';

/** Devices forget to declare their prefixes. Such a prefix stands for this, with itself appended. */
const UNDECLARED = 'urn:geodelta:undeclared:';
/** GDAL copies our extension without the declaration of its prefix. */
const IMPLIED = new Map([
  ['xml', XML],
  ['geodelta', OUR_NAMESPACE],
]);
const REMEMBERED_NAMES = 1000;

export interface Names {
  /** The namespaces that are GPX's own in this file. */
  readonly own: readonly string[];
  /** The prefix of each other namespace that has been met since the last `clear`. */
  readonly used: Map<string, string>;
  undeclared(prefix: string, line: number): void;
  malformed(name: string, line: number): never;
}

export const isDeclaration = (name: string): boolean => name === 'xmlns' || name.startsWith('xmlns:');

/** The namespaces in force at one element. */
export class Scope {
  readonly #names: Names;
  readonly #declared: ReadonlyMap<string, string>;
  readonly #parent: Scope | undefined;
  readonly #resolved = new Map<string, { name: string; uri?: string; prefix: string }>();

  constructor(names: Names, declared: ReadonlyMap<string, string> = IMPLIED, parent?: Scope) {
    this.#names = names;
    this.#declared = declared;
    this.#parent = parent;
  }

  /** @param structural Some programs write `<trk xmlns="">`, and mean GPX's elements all the same. */
  within(attributes: readonly string[], structural = false): Scope {
    let declared: Map<string, string> | undefined;
    for (let i = 0; i < attributes.length; i += 2) {
      const name = attributes[i] as string;
      if (!isDeclaration(name) || (structural && name === 'xmlns')) continue;
      declared ??= new Map();
      declared.set(name.slice('xmlns:'.length), attributes[i + 1] as string);
    }
    return declared ? new Scope(this.#names, declared, this) : this;
  }

  /** In order of name, because their order is no change, and without declarations. */
  attributes(attributes: readonly string[], line: number): readonly string[] {
    if (attributes.length === 0) return NONE;
    return pairsOf(attributes)
      .filter(([name]) => !isDeclaration(name))
      .map(([name, value]) => [this.#name(name, line, true), detach(value)] as const)
      .sort(byName)
      .flat();
  }

  tree({ name, attributes, text, children, line }: XmlElement): Tree {
    const scope = this.within(attributes);
    return [
      name === RUN ? RUN : scope.#name(name, line, false),
      scope.attributes(attributes, line),
      detach(text),
      children.length === 0 ? NONE : children.map((child) => scope.tree(child)),
    ];
  }

  #uri(prefix: string): string | undefined {
    return this.#declared.get(prefix) ?? (this.#parent ? this.#parent.#uri(prefix) : undefined);
  }

  #name(written: string, line: number, isAttribute: boolean): string {
    const key = isAttribute ? `@${written}` : written;
    let resolved = this.#resolved.get(key);
    if (!resolved) {
      const colon = written.indexOf(':');
      const [prefix, local] = [detach(written.slice(0, Math.max(colon, 0))), detach(written.slice(colon + 1))];
      if (!LOCAL_NAME.test(local)) this.#names.malformed(written, line);
      if (prefix && !this.#uri(prefix)) this.#names.undeclared(prefix, line);
      const uri = this.#uri(prefix) || (prefix && UNDECLARED + prefix);
      const plain = isAttribute ? !prefix : this.#names.own.includes(uri);
      resolved = plain ? { name: local, prefix } : { name: `{${uri}}${local}`, uri, prefix };
      if (this.#resolved.size >= REMEMBERED_NAMES) this.#resolved.clear();
      this.#resolved.set(detach(key), resolved);
    }
    if (resolved.uri && resolved.uri !== OUR_NAMESPACE) this.#names.used.set(resolved.uri, resolved.prefix);
    return resolved.name;
  }
}
