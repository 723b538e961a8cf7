import type { Json } from '../../model/json.js';
import type { Tree } from '../xml/tree.js';

/**
 * What sets one GML application schema apart from the others. The files in this folder do the work that all such
 * formats share, and a codec passes them its profile.
 *
 * Reading goes: `Scope` gives elements standard prefixes, `Targets` resolves xlinks, and `Fields` flattens an object
 * into a feature. Writing goes: `ObjectBuilder` makes the object's element again, and `Markup` turns it into XML.
 */
export interface Profile {
  readonly keys: NoteKeys;
  /** The prefix that the writer binds to the namespace of the schema's objects. */
  readonly prefix: string;
  /** Namespaces below that one. Each name is both the last step of the URI and the prefix. */
  readonly packages: readonly string[];
  /** The child element whose text is an object's ID, if there is one. */
  readonly keyElement?: string;
  /** The attribute by which an xlink names the type of its target, if there is one. */
  readonly classAttribute?: string;
  /** The note for the first shape of a geometry, if that is to be less than the whole element that it was read from. */
  shapeNote?(property: Tree): Json | undefined;
  /** Whether an element is an entry of a code list. Such an entry has a plain `id`, and is copied to where it is used. */
  isCodeEntry(tree: Tree): boolean;
  /** Whether an object of this name would be taken for a part of the collection around it. */
  isReservedName(name: string): boolean;
}

export type NoteKeys = ReturnType<typeof noteKeys>;

/** The names of the notes and details that a format leaves on its features. They are stored, so they never change. */
export function noteKeys(format: string) {
  return {
    /** Notes of a feature: the order and spelling of its elements, and its own bounding box. */
    layout: `${format}:layout`,
    box: `${format}:box`,
    /** In the note of a shape: the element that it, and the shapes after it, were read from. */
    spelling: `${format}:gml`,
    /** In the note of an area from another format: its holes have been put after their outer rings. */
    grouped: `${format}:grouped`,
    /** In the note of a link: it named the type of its target. */
    classed: `${format}:classed`,
    /** In the detail of a link: the path of the element meant within the target, and the xlink's attributes and text. */
    part: `${format}:part`,
    attributes: `${format}:attributes`,
    symbol: `${format}:symbol`,
    /** In the detail of a vertex: the segment that starts there, without its control points, and how many those are. */
    segment: `${format}:segment`,
    points: `${format}:points`,
  } as const;
}
