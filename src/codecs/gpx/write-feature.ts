import { type Feature, isAnonymous } from '../../model/feature.js';
import type { Geometry, Line, Point, Vertex } from '../../model/geometry.js';
import { error, type Report } from '../../model/problem.js';
import { UTF_8 } from '../text/charset.js';
import { escaperFor, unwritableCharacter } from '../xml/escape.js';
import type { Tree } from '../xml/tree.js';
import { arrange, type Content } from './arrange.js';
import { fieldsOf, timeOf } from './details.js';
import { type Bindings, Markup } from './markup.js';
import { recordNote, shapeNote, spell } from './notes.js';
import { isOnEarth } from './read-point.js';
import { type Grammar, type Grammars, grammarsOf, isDateTime, type Kind, NAMESPACES, type Version } from './schema.js';
import { segmentsOf, wordsFor } from './segments.js';
import { NONE, pairsOf } from './trees.js';

const POINTS_IN_A_PIECE = 200;

export const shapesIn = ({ geometries }: Feature): Geometry => geometries[0]?.[1] ?? NONE;

/** The shapes decide. A kind that differs from its element travels in our extension. */
export function elementOf(feature: Feature): Kind {
  const [first, second] = shapesIn(feature);
  if (!second && first?.type === 'point' && first.at.detail === undefined) return 'wpt';
  const oneLine = !second && first?.type === 'line' && first.vertices.length > 0 && first.detail === undefined;
  return feature.kind === 'rte' && (!first || oneLine) ? 'rte' : 'trk';
}

/** Gives raw text, one byte a character. */
export class FeatureWriter {
  readonly version: Version;
  readonly markup: Markup;
  /** Something has been written that no GPX file gave in this form. */
  extended = false;
  readonly #grammars: Grammars;
  readonly #report: Report;
  #feature: Feature | undefined;
  #failed = false;
  /** The feature comes from the version being written, so its oddities are written back. */
  #atHome = false;

  constructor(version: Version, declarations: readonly (readonly [string, string])[], report: Report) {
    this.version = version;
    this.#grammars = grammarsOf(version);
    this.#report = (problem) => {
      if (!this.#failed) report({ ...problem, kind: this.#feature?.kind, id: this.#feature?.id });
      this.#failed = true;
    };
    const escaper = escaperFor(UTF_8, (code) => this.#report(unwritableCharacter(code, {})));
    this.markup = new Markup(escaper, NAMESPACES[version], declarations);
  }

  /** In pieces, so that a long track is never one string. Finish one feature before the next is begun. */
  *pieces(feature: Feature): Generator<string> {
    const note = recordNote(feature);
    [this.#feature, this.#failed] = [feature, false];
    this.#atHome = note !== undefined && (note.version ?? '1.1') === this.version;
    this.extended ||= !this.#atHome;
    this.markup.noted = Array.isArray(note?.prefixes) ? note.prefixes : NONE;
    const element = elementOf(feature);
    const shapes = shapesIn(feature);
    const words = element === 'trk' ? wordsFor(shapes) : undefined;
    const identity: string[] = [];
    if (feature.kind !== element) identity.push('kind', feature.kind);
    if (!isAnonymous(feature)) identity.push('id', feature.id);
    if (words) identity.push('segments', words);
    const fields = feature.details?.flatMap(([, trees]) => trees as readonly Tree[]) ?? NONE;
    const content = { fields, identity, properties: feature.properties, order: this.#atHome && note?.order };
    const { root } = this.markup;
    const grammar = this.#grammars[element];
    if (element === 'wpt') yield this.#point((shapes[0] as Point).at, grammar, root, content);
    else if (element === 'rte')
      yield* this.#parent(content, grammar, root, (shapes[0] as Line | undefined)?.vertices ?? NONE);
    else yield* this.#parent(content, grammar, root, segmentsOf(shapes));
  }

  *#parent(content: Content, grammar: Grammar, outer: Bindings, body: readonly (Line | Vertex)[]): Generator<string> {
    const { attributes, items, extended } = arrange(content, grammar);
    const [tag, pairs, inner] = this.markup.tag(grammar.element, attributes, outer);
    const child = this.#grammars[grammar.body as Kind];
    this.extended ||= extended;
    let xml = `<${tag}${pairs}>\n`;
    let next = 0;
    for (const item of items) {
      if (typeof item !== 'number') {
        xml += `${this.markup.tree(item, inner)}\n`;
        continue;
      }
      for (const end = Math.min(body.length, next + item); next < end; next++) {
        const part = body[next] as Line | Vertex;
        const isSegment = 'vertices' in part;
        if (!isSegment) xml += this.#point(part, child, inner);
        if (!isSegment && (next + 1) % POINTS_IN_A_PIECE !== 0) continue;
        yield xml;
        xml = '';
        if (!isSegment) continue;
        const order = this.#atHome && shapeNote(part)?.['gpx:order'];
        yield* this.#parent({ fields: fieldsOf(part.detail), order }, child, inner, part.vertices);
      }
    }
    yield `${xml}</${tag}>\n`;
  }

  #point(vertex: Vertex, grammar: Grammar, outer: Bindings, content?: Content): string {
    const { x, y, z, detail } = vertex;
    if (!isOnEarth(x, y) || !Number.isFinite(z ?? 0)) {
      this.#report(error('unwritable-number.gpx', { position: [x, y, z ?? []].flat().join(';') }));
      return '';
    }
    const { markup } = this;
    const { element } = grammar;
    const note = shapeNote(vertex);
    const digits = note?.['gpx:digits'];
    const [lat, lon] = [spell(y, digits?.[0]), spell(x, digits?.[1])];
    const height = z === undefined ? undefined : spell(z, digits?.[2]);
    const start = `<${element} lat="${markup.escaper.attribute(lat)}" lon="${markup.escaper.attribute(lon)}"`;
    const order = this.#atHome && note?.['gpx:order'];
    const time = detail === undefined ? undefined : timeOf(detail);
    let inside = '';
    let pairs = '';
    if (!content && !order && (detail === undefined || (time && isDateTime(time)))) {
      if (height) inside = `<ele>${markup.escaper.text(height)}</ele>`;
      if (time) inside += `<time>${time}</time>`;
    } else {
      const { attributes, items, extended } = arrange(content ?? { fields: fieldsOf(detail), order }, grammar, height);
      const others =
        attributes.length === 0
          ? NONE
          : pairsOf(attributes)
              .filter(([name]) => !/^l(?:at|on)$/.test(name))
              .flat();
      const [, written, inner] = markup.tag(element, others, outer);
      this.extended ||= extended;
      pairs = written;
      for (const item of items) inside += markup.tree(item as Tree, inner);
    }
    return inside === '' ? `${start}${pairs}/>\n` : `${start}${pairs}>${inside}</${element}>\n`;
  }
}
