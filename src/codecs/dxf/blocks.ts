import { type Tags, XDATA } from './tags.js';
import { readXdata } from './xdata.js';

/** The application whose extended data names the dynamic block that an anonymous one was made from. */
const DYNAMIC_BLOCK = 'AcDbBlockRepBTag';
/** The flag of a block that only refers to another file. */
const EXTERNAL = 4;
/** A block with more entities than this is taken for a drawing, and not for a symbol. */
const LARGEST_SYMBOL = 100;

interface Definition {
  entities: number;
  isExternal: boolean;
  /** One of its entities has our ID. */
  hasFeature: boolean;
  readonly inserts: Set<string>;
}

/** What we need to know of a drawing's blocks. Their shapes are not kept. Names are compared in capitals. */
export class Blocks {
  /** The entities of further layouts, which are stored as blocks. */
  readonly inLayouts: { count: number; line?: number } = { count: 0 };
  /** Some attribute is defined without our extended data. */
  hasForeignTags = false;
  private readonly definitions = new Map<string, Definition>();
  /** The property that each tag of our own blocks stands for. */
  private readonly properties = new Map<string, string>();
  private readonly namesByHandle = new Map<string, string>();
  private readonly originals = new Map<string, string>();
  private current = '';

  /** Takes a record of the table of blocks. */
  takeRecord(tags: Tags): void {
    const name = tags.name(2);
    if (!name.startsWith('*')) this.namesByHandle.set(tags.name(5), name);
    const start = tags.indexesOf(XDATA).find((index) => tags.rawAt(index) === DYNAMIC_BLOCK);
    if (start !== undefined) this.originals.set(name.toUpperCase(), tags.slice(start).name(1005));
  }

  /** Takes a record of the BLOCKS section. */
  take(tags: Tags): void {
    if (tags.type === 'BLOCK') {
      this.current = tags.name(2).toUpperCase();
      const isExternal = (tags.number(70) & EXTERNAL) !== 0;
      // Each dimension has a block with its picture, so there may be any number of those.
      if (this.current.startsWith('*D')) return;
      this.definitions.set(this.current, { entities: 0, isExternal, hasFeature: false, inserts: new Set() });
      return;
    }
    const block = this.definitions.get(this.current);
    if (!block || tags.type === 'ENDBLK' || tags.type === 'VIEWPORT') return;
    block.entities++;
    if (/^[*$]PAPER_SPACE/.test(this.current)) {
      this.inLayouts.count++;
      this.inLayouts.line ??= tags.line;
    }
    const own = readXdata(tags)?.own;
    const property = tags.type === 'ATTDEF' ? own?.get('property') : undefined;
    if (property !== undefined) this.properties.set(tags.name(2).toUpperCase(), property);
    else this.hasForeignTags ||= tags.type === 'ATTDEF';
    block.hasFeature ||= own?.has('id') === true;
    if (tags.type === 'INSERT') block.inserts.add(tags.name(2).toUpperCase());
  }

  /** What a block is, together with those that it inserts: a symbol, a whole drawing, or one with our features. */
  contentOf(name: string): 'symbol' | 'drawing' | 'features' {
    const reached = new Set([name.toUpperCase()]);
    let [entities, isExternal] = [0, false];
    for (const each of reached) {
      const block = this.definitions.get(each);
      if (block?.hasFeature) return 'features';
      entities += block?.entities ?? 0;
      isExternal ||= block?.isExternal === true;
      for (const inner of block?.inserts ?? []) reached.add(inner);
    }
    return isExternal || entities > LARGEST_SYMBOL ? 'drawing' : 'symbol';
  }

  /** The name that the draughtsman knows. A dynamic block that has been adjusted is saved under one like `*U12`. */
  shownName(name: string): string {
    const handle = this.originals.get(name.toUpperCase());
    return (handle && this.namesByHandle.get(handle)) || name;
  }

  propertyOf(tag: string): string | undefined {
    return this.properties.get(tag.toUpperCase());
  }
}
