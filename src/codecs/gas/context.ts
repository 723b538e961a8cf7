import type { Position } from '../../model/geometry.js';
import { error, type Place, type Problem, type Report, warning } from '../../model/problem.js';
import { attributeOf, isBlank, type XmlElement } from '../xml/element.js';
import { parseNumber, parsePosition } from './coordinates.js';

/** Ends the reading of one record. It is no Error, since a file may spoil every record and stacks are dear. */
export class Spoiled {
  readonly problem: Problem;

  constructor(problem: Problem) {
    this.problem = problem;
  }
}

type Tag = Pick<XmlElement, 'name' | 'attributes' | 'line'>;

const SCHEMA_ATTRIBUTE = /^(?:xmlns(?::|$)|xsi:)/;
const MOST_ATTRIBUTE_WARNINGS = 100;

export function excerpt(text: string): string {
  const trimmed = text.trim();
  return JSON.stringify(trimmed.length > 60 ? `${trimmed.slice(0, 60)}…` : trimmed);
}

/** Where the reader is, and the checks that every element shares. */
export class Context {
  kind: string | undefined;
  id: string | undefined;
  /** Set when a position with a third coordinate is read. */
  sawHeight = false;
  readonly report: Report;
  readonly #file: string;
  readonly #warned = new Set<string>();

  constructor(file: string, report: Report) {
    this.#file = file;
    this.report = report;
  }

  place({ line }: { readonly line: number }): Place {
    return { file: this.#file, line, kind: this.kind, id: this.id };
  }

  unknownElement(element: Pick<Tag, 'name' | 'line'>, parent: string): Problem {
    return error('unknown-element', { element: element.name, parent }, this.place(element));
  }

  strayText(text: string, parent: string, line: number): Problem {
    return error('stray-text.gas', { text: excerpt(text), parent }, this.place({ line }));
  }

  checkAttributes(tag: Tag, known: readonly string[]): void {
    for (let i = 0; i < tag.attributes.length; i += 2) {
      const name = tag.attributes[i] as string;
      if (name === known[i >> 1] || known.includes(name) || SCHEMA_ATTRIBUTE.test(name)) continue;
      const subject = `${tag.name} ${name}`;
      if (this.#warned.has(subject) || this.#warned.size >= MOST_ATTRIBUTE_WARNINGS) continue;
      this.#warned.add(subject);
      this.report(warning('unknown-attribute', { name, element: tag.name }, this.place(tag)));
    }
  }

  /** Checks an element that holds only other elements. */
  branch(element: XmlElement, known: readonly string[]): void {
    this.checkAttributes(element, known);
    if (!isBlank(element.text)) throw new Spoiled(this.strayText(element.text, element.name, element.line));
  }

  /** Checks an element that holds nothing. */
  leaf(element: XmlElement, known: readonly string[]): void {
    this.branch(element, known);
    this.childless(element);
  }

  childless({ name, children }: XmlElement): void {
    if (children.length > 0) throw new Spoiled(this.unknownElement(children[0] as XmlElement, name));
  }

  required(tag: Tag, name: string): string {
    const value = attributeOf(tag, name);
    if (value !== undefined) return value;
    throw new Spoiled(error('missing-attribute.gas', { element: tag.name, name }, this.place(tag)));
  }

  number(tag: Tag, name: string): number {
    const text = this.required(tag, name);
    const value = parseNumber(text);
    if (value !== undefined) return value;
    throw new Spoiled(
      error('bad-number.gas-attribute', { name, text: excerpt(text), element: tag.name }, this.place(tag)),
    );
  }

  optionalNumber(tag: Tag, name: string): number | undefined {
    return attributeOf(tag, name)?.trim() ? this.number(tag, name) : undefined;
  }

  position(tag: Tag, text: string): Position {
    const position = parsePosition(text);
    if (!position) {
      throw new Spoiled(error('bad-number.gas-pair', { text: excerpt(text), element: tag.name }, this.place(tag)));
    }
    if (position.z !== undefined) this.sawHeight = true;
    return position;
  }

  positionIn(tag: Tag, name: string): Position {
    return this.position(tag, this.required(tag, name));
  }
}
