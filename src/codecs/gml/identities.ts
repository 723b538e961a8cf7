import { createHash } from 'node:crypto';
import { digestOf, madeId } from '../../model/digest.js';
import { ANONYMOUS, type Feature, keyOf } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';

/** How far a digest follows links between objects without an ID. A bound makes cycles harmless. */
const DIGEST_DEPTH = 3;
/** How far we look, along links in both directions, for something that tells twins apart. */
const TWIN_DEPTH = 32;
const DRAFT = `${ANONYMOUS}@`;

/** Stands for an ID that is not made yet. */
export const draftId = (ordinal: number): string => `${DRAFT}${ordinal}`;

const hash = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 20);

/** An object that links to one without an ID, or is linked to. Objects with equal digests are called twins. */
interface Node {
  readonly kind: string;
  /** Its key where it has an ID, else a digest that leaves the targets out. */
  readonly own: string;
  readonly named: boolean;
  readonly targets: readonly string[];
}

/** Who links to a twin, and with which of its links. */
type Source = readonly [ordinal: string, position: number];

/** Makes the IDs of the objects that have no ID of their own, whatever their gml:id and their order. */
export class Identities {
  private readonly nodes: ScratchTable;
  private readonly ids: ScratchTable;
  private readonly occurrences: ScratchTable;
  /** For a twin, the number of links to it; for that and a number, one of them. */
  private readonly sources: ScratchTable;
  private digests: ScratchTable;

  constructor(private readonly scratch: Scratch) {
    this.nodes = scratch.table();
    this.ids = scratch.table();
    this.occurrences = scratch.table();
    this.sources = scratch.table();
    this.digests = scratch.table();
  }

  /** Takes an object whose links have draft IDs, and whose own ID is empty where it has none. */
  add(ordinal: number, draft: Feature, isLinkedTo: boolean): void {
    const targets: string[] = [];
    const digest = digestOf(draft, ({ id }) => {
      if (!id.startsWith(DRAFT)) return id;
      targets.push(id.slice(DRAFT.length));
      return '';
    });
    const named = draft.id !== '';
    if (targets.length === 0 && (named || !isLinkedTo)) return;
    const node: Node = { kind: draft.kind, own: named ? keyOf(draft) : digest, named, targets };
    this.nodes.set(String(ordinal), JSON.stringify(node));
    this.digests.set(String(ordinal), node.own);
  }

  /** Names the objects that were added. */
  async settle(): Promise<void> {
    for (let depth = 0; depth < DIGEST_DEPTH; depth++) {
      const deeper = this.scratch.table();
      await this.each(this.nodes, (ordinal, { own, named, targets }) => {
        const reached = targets.map((target) => this.digests.get(target));
        deeper.set(ordinal, named || targets.length === 0 ? own : hash(own, reached));
      });
      this.digests = deeper;
    }
    const twins = await this.findTwins();
    const colours = await this.refine(twins);
    const order = this.scratch.table();
    await this.each(twins, (ordinal) => order.set(`${colours(ordinal)} ${ordinal.padStart(12, '0')}`, ordinal));
    for await (const batch of order.entries()) {
      for (const [, ordinal] of batch) this.nameTogether(ordinal, twins, colours);
      await this.scratch.settle();
    }
  }

  at(ordinal: number): string | undefined {
    return this.ids.get(String(ordinal));
  }

  next(kind: string, digest: string): string {
    const key = `${digest}${kind}`;
    const occurrence = Number(this.occurrences.get(key) ?? 0) + 1;
    this.occurrences.set(key, String(occurrence));
    return madeId(digest, occurrence);
  }

  private name(ordinal: string, { kind }: Node): void {
    this.ids.set(ordinal, this.next(kind, this.digests.get(ordinal) as string));
  }

  private async each(nodes: ScratchTable, visit: (ordinal: string, node: Node) => void): Promise<void> {
    for await (const batch of nodes.entries()) {
      for (const [ordinal, text] of batch) visit(ordinal, JSON.parse(text));
      await this.scratch.settle();
    }
  }

  /** Names every object whose digest is its own, and lists the others. */
  private async findTwins(): Promise<ScratchTable> {
    const [repeated, twins] = [this.scratch.table(), this.scratch.table()];
    const classOf = (ordinal: string, { kind }: Node): string => `${this.digests.get(ordinal)}${kind}`;
    await this.each(this.nodes, (ordinal, node) => {
      const key = classOf(ordinal, node);
      repeated.set(key, repeated.get(key) === undefined ? '' : 'yes');
    });
    await this.each(this.nodes, (ordinal, node) => {
      if (node.named) return;
      if (repeated.get(classOf(ordinal, node))) twins.set(ordinal, JSON.stringify(node));
      else this.name(ordinal, node);
    });
    await this.each(this.nodes, (ordinal, { targets }) => {
      for (const [position, target] of targets.entries()) {
        if (twins.get(target) === undefined) continue;
        const count = Number(this.sources.get(target) ?? 0);
        this.sources.set(`${target} ${count}`, JSON.stringify([ordinal, position]));
        this.sources.set(target, String(count + 1));
      }
    });
    return twins;
  }

  /** The links to a twin, in an order that depends on content alone. */
  private sourcesOf(ordinal: string, colours: (ordinal: string) => string): [label: string, ordinal: string][] {
    return Array.from({ length: Number(this.sources.get(ordinal) ?? 0) }, (_, i): [string, string] => {
      const [source, position] = JSON.parse(this.sources.get(`${ordinal} ${i}`) as string) as Source;
      return [`${colours(source)} ${position}`, source];
    }).sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  }

  /** Colour refinement: twins get different colours where their surroundings differ. */
  private async refine(twins: ScratchTable): Promise<(ordinal: string) => string> {
    const plain = (ordinal: string): string => this.ids.get(ordinal) ?? this.digests.get(ordinal) ?? '';
    const kindOf = (ordinal: string): string => (JSON.parse(this.nodes.get(ordinal) as string) as Node).kind;
    let colours = plain;
    for (let round = 0, classes = 0; round < TWIN_DEPTH; round++) {
      const [finer, seen] = [this.scratch.table(), this.scratch.table()];
      const before = classes;
      classes = 0;
      await this.each(twins, (ordinal, { kind, targets }) => {
        const sources = this.sourcesOf(ordinal, colours).map(([label, source]) => `${label} ${kindOf(source)}`);
        const colour = hash(kind, colours(ordinal), targets.map(colours), sources.sort());
        if (seen.get(colour) === undefined) classes++;
        seen.set(colour, '');
        finer.set(ordinal, colour);
      });
      colours = (ordinal) => finer.get(ordinal) ?? plain(ordinal);
      if (classes === before) break;
    }
    return colours;
  }

  /** Where whole groups are alike, each is numbered in one go, so that the links within it come out the same. */
  private nameTogether(first: string, twins: ScratchTable, colours: (ordinal: string) => string): void {
    const queue = [first];
    for (const ordinal of queue) {
      const text = this.ids.get(ordinal) === undefined ? twins.get(ordinal) : undefined;
      if (text === undefined) continue;
      const node = JSON.parse(text) as Node;
      this.name(ordinal, node);
      for (const target of node.targets) queue.push(target);
      for (const [, source] of this.sourcesOf(ordinal, colours)) queue.push(source);
    }
  }
}
