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
    const message = `<${element.name}> does not belong in <${parent}>. Remove it, or move its content to where the format has a place for it.`;
    return error('unknown-element', message, this.place(element));
  }

  strayText(text: string, parent: string, line: number): Problem {
    const message = `the text ${excerpt(text)} does not belong in <${parent}>. Remove it, or move it into an attribute.`;
    return error('stray-text', message, this.place({ line }));
  }

  checkAttributes(tag: Tag, known: readonly string[]): void {
    for (let i = 0; i < tag.attributes.length; i += 2) {
      const name = tag.attributes[i] as string;
      if (name === known[i >> 1] || known.includes(name) || SCHEMA_ATTRIBUTE.test(name)) continue;
      const subject = `the attribute ${name} of <${tag.name}>`;
      if (this.#warned.has(subject) || this.#warned.size >= MOST_ATTRIBUTE_WARNINGS) continue;
      this.#warned.add(subject);
      const message = `${subject} is not part of the format, and is left out here and wherever else it stands. Send it as a property to keep it.`;
      this.report(warning('unknown-attribute', message, this.place(tag)));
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
    throw new Spoiled(
      error('missing-attribute', `<${tag.name}> lacks its attribute ${name}. Add it.`, this.place(tag)),
    );
  }

  number(tag: Tag, name: string): number {
    const text = this.required(tag, name);
    const value = parseNumber(text);
    if (value !== undefined) return value;
    const message = `${name}=${excerpt(text)} of <${tag.name}> is not a number. Write it as in 12.5.`;
    throw new Spoiled(error('bad-number', message, this.place(tag)));
  }

  optionalNumber(tag: Tag, name: string): number | undefined {
    return attributeOf(tag, name)?.trim() ? this.number(tag, name) : undefined;
  }

  position(tag: Tag, text: string): Position {
    const position = parsePosition(text);
    if (!position) {
      const message = `${excerpt(text)} in <${tag.name}> is not a pair of coordinates. Write it as in 12.5;-7.25.`;
      throw new Spoiled(error('bad-number', message, this.place(tag)));
    }
    if (position.z !== undefined) this.sawHeight = true;
    return position;
  }

  positionIn(tag: Tag, name: string): Position {
    return this.position(tag, this.required(tag, name));
  }
}
