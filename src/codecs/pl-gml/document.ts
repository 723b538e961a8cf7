import type { WriteOptions } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { hintComments } from '../gml/hint.js';
import { Markup, withValue } from '../gml/markup.js';
import { GML_3_2, XLINK, XSI } from '../gml/namespaces.js';
import { attribute, GML_ID, HREF } from '../gml/vocabulary.js';
import type { Escaper } from '../xml/escape.js';
import type { Tree } from '../xml/tree.js';
import { LOCATION_ITEM } from './collection.js';
import { PL_GML } from './profile.js';
import { BASE, GESUT, type Schema } from './schema.js';

/** The text of one file: its root, which declares every namespace, and its members. */
export class Document {
  /** By namespace. Two models have the same customary prefixes, so the second of them gets a number. */
  private readonly prefixes = new Map<string, string>();
  private readonly declared: string[] = [];
  private readonly markup: Markup;
  private geometries = 0;

  constructor(
    private readonly options: WriteOptions,
    private readonly escaper: Escaper,
  ) {
    this.markup = new Markup(options.scratch, escaper, { ...PL_GML, packages: this.declared }, '');
  }

  /** Call it for the schema of every member before `start`. */
  declare(schema: Schema): void {
    const { namespace, model, prefix: usual = 'ns' } = schema;
    if (this.prefixes.has(namespace) || namespace === '') return;
    const prefix = this.declared.includes(usual) ? `${usual}${this.declared.length}` : usual;
    this.prefixes.set(namespace, prefix);
    this.declared.push(prefix);
    if (model === 2015) this.declare(BASE);
  }

  start(): string {
    // A file is told by an official namespace, so it has one even if none of its members does.
    if (!this.declared.some((prefix) => !prefix.startsWith('ns'))) this.declare(GESUT);
    const own = [...this.prefixes].flatMap(([namespace, prefix]) => [`xmlns:${prefix}`, namespace]);
    const locations = [...this.prefixes.keys()].flatMap((namespace) => {
      const location = lookup(this.options.header, LOCATION_ITEM + namespace);
      return location ? [`${namespace} ${location}`] : [];
    });
    const attributes = [
      ...[
        GML_ID,
        this.markup.claim('collection'),
        'xmlns:gml',
        GML_3_2,
        'xmlns:xlink',
        XLINK,
        'xmlns:xsi',
        XSI,
        ...own,
      ],
      ...(locations.length > 0 ? ['xsi:schemaLocation', locations.join(' ')] : []),
    ];
    const root = this.markup.startTag('gml:FeatureCollection', attributes);
    return `<?xml version="1.0" encoding="UTF-8"?>\n${hintComments(this.options)}${root}>\n`;
  }

  readonly end = '</gml:FeatureCollection>\n';

  /** The wanted gml:id while that is free, or else a new one. */
  claim(wanted: string): string {
    return this.markup.claim(wanted);
  }

  /** @param hrefs What to write in place of each of these xlinks. */
  member([name, attributes, text, children]: Tree, gmlId: string, schema: Schema, hrefs?: Map<string, string>): string {
    const prefixOf = ({ namespace }: Schema): string => this.prefixes.get(namespace) ?? '';
    const xml = ([written, given, content, inner]: Tree, outer: string, id?: string): string => {
      const own = given.includes('xmlns') ? '' : schema.classes.get(written)?.isBase ? prefixOf(BASE) : outer;
      const qualified = own && !written.includes(':') ? `${own}:${written}` : written;
      const spelled = given.length > 0 ? this.respelled(given, id, hrefs) : given;
      const start = this.markup.startTag(qualified, spelled);
      if (content === '' && inner.length === 0) return `${start}/>`;
      let body = this.escaper.text(content);
      for (const child of inner) body += xml(child, own);
      return `${start}>${body}</${this.escaper.text(qualified)}>`;
    };
    const root: Tree = [name, attributes.includes(GML_ID) ? attributes : [GML_ID, '', ...attributes], text, children];
    return `<gml:featureMember>${xml(root, prefixOf(schema), gmlId)}</gml:featureMember>\n`;
  }

  private respelled(
    attributes: readonly string[],
    id: string | undefined,
    hrefs?: Map<string, string>,
  ): readonly string[] {
    const tag: Tree = ['', attributes, '', []];
    const href = hrefs?.get(attribute(tag, HREF) ?? '');
    const linked = href === undefined ? attributes : withValue(attributes, HREF, href);
    if (attribute(tag, GML_ID) === undefined) return linked;
    return withValue(linked, GML_ID, id ?? `gd.geometry.${++this.geometries}`);
  }
}
