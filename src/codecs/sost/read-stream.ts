import type { XmlElement } from '../xml/element.js';
import { type Tree, treeOf } from '../xml/tree.js';
import { Fields } from './fields.js';
import { HEADS } from './notes.js';
import type { Survey } from './survey.js';
import { FLAG, MOST, type Names, SURFACE, SURFACES, tagOf, type Word } from './vocabulary.js';

export interface Metre {
  readonly element: XmlElement;
  readonly surface?: string;
  parameters?: XmlElement[];
}

const isLeaf = ({ children }: XmlElement): boolean => children.length === 0;

/** Whether an element is nothing but a list of such leaves. */
export function isListOf({ attributes, text, children }: XmlElement, ...tags: string[]): boolean {
  const isItem = (child: XmlElement) => isLeaf(child) && tags.includes(tagOf(child.name));
  return attributes.length === 0 && text.trim() === '' && children.length <= MOST && children.every(isItem);
}

/** Takes a `strumien_danych` apart. A child of another shape than the specification's is carried whole. */
export class StreamReader {
  readonly fields = new Fields();
  readonly metres: Metre[] = [];
  readonly positions: XmlElement[] = [];
  readonly photographs: XmlElement[] = [];
  readonly flags: XmlElement[] = [];
  readonly inside: Tree[] = [];
  readonly #names: Names;
  readonly #order: string[] = [];
  readonly #heads: string[] = [];
  /** The metre that an extra parameter would now belong to. */
  #open: Metre | undefined;
  /** The surface that the writer would now continue. */
  #surface: string | undefined;

  /** @param inForce The flag that holds where the stream starts. */
  constructor(element: XmlElement, inForce: XmlElement | undefined, survey: Survey, names: Names) {
    this.#names = names;
    const { fields } = this;
    const { children } = element;
    fields.add(names.owner(''), element);
    const first = children.find(({ name }) => {
      const tag = tagOf(name);
      return tag === FLAG || tag === 'r' || SURFACES.includes(tag);
    });
    const own = first && tagOf(first.name) === FLAG && isLeaf(first) ? first : undefined;
    const flag = own ?? inForce;
    if (flag) fields.add(names.owner('flaga'), flag);
    if (own) fields.layout.flagged = true;
    for (let i = 0; i < children.length; i++) {
      const child = children[i] as XmlElement;
      const tag = tagOf(child.name);
      if (tag === FLAG) this.flags.push(child);
      if (child === own || this.#readMetres(tag, child, children[i + 1])) this.#order.push('metres');
      else this.#order.push(this.#readHead(tag, child) ?? this.#carry(child));
    }
    const usual: readonly string[] = HEADS[survey.form];
    const isUsual = this.#order.length >= usual.length && this.#order.every((one, i) => one === (usual[i] ?? 'metres'));
    if (!isUsual) fields.layout.order = this.#order;
  }

  #carry(element: XmlElement): string {
    this.inside.push(treeOf(element));
    return 'inside';
  }

  #startsMetres(element: XmlElement | undefined): boolean {
    if (!element || this.metres.length + element.children.length >= MOST) return false;
    const tag = tagOf(element.name);
    if (tag === 'r') return isLeaf(element);
    return SURFACES.includes(tag) && isListOf(element, 'r', 'w') && tagOf(element.children[0]?.name ?? '') === 'r';
  }

  #readMetres(tag: string, element: XmlElement, next: XmlElement | undefined): boolean {
    if (tag === 'w') return isLeaf(element) && this.#addParameter(element);
    if (tag === FLAG) {
      if (!isLeaf(element) || !this.#startsMetres(next)) return false;
      this.fields.add(this.#names.owner('flaga', undefined, this.metres.length), element);
      this.#surface = undefined;
      return true;
    }
    if (!this.#startsMetres(element)) return false;
    if (tag === 'r') this.#addMetre(element);
    else this.#readSurface(tag, element);
    this.#surface = tag;
    return true;
  }

  #readSurface(surface: string, { name, children }: XmlElement): void {
    this.fields.meet(surface, surface, name);
    if (surface === this.#surface) this.fields.spell('r', '|', this.metres.length, 'apart');
    for (const child of children) {
      if (tagOf(child.name) === 'r') this.#addMetre(child, surface);
      else this.#addParameter(child);
    }
    this.#open = undefined;
  }

  #addMetre(element: XmlElement, surface?: string): void {
    const owner = this.#names.owner('metr', this.metres.length);
    if (surface) this.fields.properties.push([`${owner.name}.${SURFACE}`, surface]);
    this.fields.add(owner, element);
    this.#open = { element, surface, parameters: undefined };
    this.metres.push(this.#open);
  }

  #addParameter(element: XmlElement): boolean {
    const metre = this.#open;
    if (!metre || metre.parameters?.length === MOST) return false;
    metre.parameters ??= [];
    this.fields.add(this.#names.owner('parametr', metre.parameters.push(element), this.metres.length - 1), element);
    return true;
  }

  /** Gives the child's word in a layout's `order`, if it was read. */
  #readHead(tag: string, element: XmlElement): string | undefined {
    const head = tag === 'wgs' && element.attributes.length === 0 ? 'wgs-list' : tag;
    if (this.#heads.includes(head) || tag === 'wgs-list') return undefined;
    const { fields } = this;
    const { children } = element;
    if (head === 'wgs' || head === 'lokalizacja' || head === 'km' || head === 'przypisanie') {
      if (!isLeaf(element)) return undefined;
      fields.add(this.#names.owner(head), element);
      if (head === 'wgs') this.positions.push(element);
    } else if (head === 'wgs-list' || head === 'zdjecia') {
      const [word, list]: [Word, XmlElement[]] =
        tag === 'wgs' ? ['wgs', this.positions] : ['zdjecie', this.photographs];
      if (!isListOf(element, word)) return undefined;
      fields.meet(head, tag, element.name);
      for (const [i, child] of children.entries()) fields.add(this.#names.owner(word, i + 1), child);
      list.push(...children);
    } else if (head === 'wsparcie_projekcji' && children.length < 2 && isListOf(element, 'z', 'podlaczenie_sieciowe')) {
      fields.meet(head, tag, element.name);
      const [child] = children;
      if (child) fields.add(this.#names.owner(tagOf(child.name) === 'z' ? head : 'podlaczenie_sieciowe'), child);
    } else return undefined;
    this.#heads.push(head);
    return head;
  }
}
