import { isBlank, type XmlElement } from '../xml/element.js';
import type { Tree } from '../xml/tree.js';
import type { Context } from './context.js';
import { type Order, readNumber } from './notes.js';
import { type Grammar, repeats } from './schema.js';
import type { Scope } from './scope.js';
import { ATTRIBUTES, isLeaf, isOurs, NONE, OUR_FEATURE, RUN } from './trees.js';

const isEmpty = (tree: Tree): boolean => isLeaf(tree) && isBlank(tree[2]);

/** Sorts out the children of one point, segment, route or track as they come. */
export class Fields {
  readonly list: Tree[] = [];
  readonly scope: Scope;
  /** The text of `<ele>`, where it is a number. */
  height: string | undefined;
  /** Our extension. */
  ours: Tree | undefined;
  readonly #grammar: Grammar;
  readonly #context: Context;
  readonly #order: (string | number)[] = [];
  #rank = -1;
  #regular = true;

  constructor(
    { attributes, line }: Pick<XmlElement, 'attributes' | 'line'>,
    grammar: Grammar,
    outer: Scope,
    context: Context,
  ) {
    this.#grammar = grammar;
    this.#context = context;
    this.scope = outer.within(attributes, true);
    const isPosition = (i: number): boolean => !grammar.body && (attributes[i] === 'lat' || attributes[i] === 'lon');
    if (attributes.length === 0 || (attributes.length === 4 && isPosition(0) && isPosition(2))) return;
    const others = attributes.filter((_, i) => !isPosition(i - (i % 2)));
    const named = this.scope.attributes(others, line);
    if (named.length > 0) this.list.push([ATTRIBUTES, named, '', NONE]);
  }

  /** Undefined where the schema gives the same. */
  get order(): Order | undefined {
    return this.#regular ? undefined : this.#order;
  }

  /** Counts a point or a segment. */
  addBody(): void {
    const last = this.#order.at(-1);
    if (typeof last === 'number') this.#order[this.#order.length - 1] = last + 1;
    else this.#follow(1, true);
  }

  add(element: XmlElement): void {
    if (element.name === RUN) {
      if (!isBlank(element.text)) this.#context.strayText(element.text, element.line);
      return;
    }
    const whole = this.scope.tree(element);
    const [name, , text] = whole;
    const mayBeHeight = name === 'ele' && this.height === undefined && !this.#grammar.body && isLeaf(whole);
    if (mayBeHeight && readNumber(text) !== undefined) {
      this.height = text;
      this.#follow(name, true);
    } else if (name === 'extensions' && isEmpty(whole)) this.#follow(name, false);
    else {
      const field = this.#grammar.element === 'trkseg' ? whole : this.#withoutOurs(whole);
      if (!field) return;
      this.list.push(field);
      this.#follow(name, this.#grammar.allows(field));
    }
  }

  #follow(name: string | number, allowed: boolean): void {
    const rank = this.#grammar.rank(name) ?? -1;
    const again = typeof name === 'string' && name === this.#order.at(-1) && repeats(name);
    this.#regular &&= allowed && (rank > this.#rank || again);
    this.#rank = rank;
    this.#order.push(name);
  }

  /** A route point made from a waypoint may carry a copy of its identity, which is then mere data. */
  #take(tree: Tree): boolean {
    if (!isOurs(tree) || (tree[0] === OUR_FEATURE && this.#grammar.element.length > 3)) return false;
    if (tree[0] === OUR_FEATURE) this.ours ??= tree;
    else for (const moved of tree[3]) if (moved[0] !== RUN) this.list.push(moved);
    return true;
  }

  #withoutOurs(field: Tree): Tree | undefined {
    const [name, attributes, , children] = field;
    if (this.#take(field)) return undefined;
    if (name !== 'extensions' || !children.some(isOurs)) return field;
    const rest = children.filter((child) => !this.#take(child));
    const onlyText = rest.every(([child]) => child === RUN);
    const left: Tree = [name, attributes, onlyText ? rest.map((run) => run[2]).join('') : '', onlyText ? NONE : rest];
    return isEmpty(left) ? undefined : left;
  }
}
