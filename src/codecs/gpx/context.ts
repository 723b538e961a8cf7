import type { ReadOptions } from '../../model/codec.js';
import { error, type Place, type Problem, refused, warning } from '../../model/problem.js';
import { attributeOf, type XmlEvent } from '../xml/element.js';
import type { Tree } from '../xml/tree.js';
import { Pool } from './details.js';
import type { ShapeNote } from './notes.js';
import { type Grammars, grammarsOf, NAMESPACES, type Version, versionOf } from './schema.js';
import { type Names, Scope } from './scope.js';
import { ROOT } from './sniff.js';

export type Open = XmlEvent & { type: 'open' };

/** What the reading of one file shares. */
export class Context implements Names {
  readonly file: string;
  readonly options: ReadOptions;
  readonly version: Version;
  /** The root's, which may be none or a misspelt one. */
  readonly namespace: string;
  /** What the names of GPX's elements start with: mostly nothing. */
  readonly prefix: string;
  readonly own: readonly string[];
  readonly scope: Scope;
  readonly grammars: Grammars;
  readonly used = new Map<string, string>();
  readonly layouts = new Pool<readonly Tree[]>();
  readonly notes = new Pool<ShapeNote>();
  /** The element name of the feature being read. */
  kind: string | undefined;
  spoilt = false;
  readonly #warned = new Set<string>();

  constructor(root: Open, file: string, options: ReadOptions) {
    if (!ROOT.test(root.name)) {
      throw refused('wrong-root.gpx', { root: root.name }, { file, line: root.line });
    }
    [this.file, this.options] = [file, options];
    this.prefix = root.name.slice(0, -'gpx'.length);
    this.namespace = attributeOf(root, this.prefix ? `xmlns:${this.prefix.slice(0, -1)}` : 'xmlns') ?? '';
    this.version = versionOf(this.namespace, attributeOf(root, 'version'));
    this.own = [this.namespace, NAMESPACES[this.version]];
    this.scope = new Scope(this).within(root.attributes);
    this.grammars = grammarsOf(this.version);
  }

  place(line: number): Place {
    return { file: this.file, line, kind: this.kind };
  }

  /** The feature being read is skipped. */
  fail(problem: Problem): undefined {
    this.spoilt = true;
    this.options.report(problem);
    return undefined;
  }

  /** A device repeats its habits at every point, so each is reported once. */
  warn(problem: Problem): void {
    if (!this.#warned.has(problem.code)) this.options.report(problem);
    this.#warned.add(problem.code);
  }

  strayText(text: string, line: number): void {
    this.fail(error('stray-text.gpx', { text: text.trim().slice(0, 40) }, this.place(line)));
  }

  undeclared(prefix: string, line: number): void {
    this.warn(warning('undeclared-prefix', { prefix }, this.place(line)));
  }

  malformed(name: string, line: number): never {
    throw refused('xml-malformed.qualified-name', { name }, { file: this.file, line });
  }
}
