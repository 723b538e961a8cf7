import type { Feature, Ref } from '../../model/feature.js';
import type { Position } from '../../model/geometry.js';
import type { Problem } from '../../model/problem.js';
import type { Breach } from '../config/rules.js';

/** A reader's names for things. What the reader may not see has none. `Wording` implements it. */
export interface Words {
  /** The reader's kind and ID for a feature. */
  nameOf(feature: Feature | undefined): Ref | undefined;
  /** Its name for the target of a feature's link, unless the link is in a hidden field. */
  linkTarget(feature: Feature, target: Ref): Ref | undefined;
  /** Those of the kinds that it is sent. */
  kinds(kinds: readonly string[]): string[];
  shows(property: string): boolean;
  showsGeometry(feature: Feature): boolean;
  field(feature: Ref, name: string): string;
  /** In quotes. */
  value(feature: Ref, name: string, value: string): string;
}

/** A breach of a rule, in the hub's terms. `Wording` turns it into a problem for one reader. */
export interface Fault {
  readonly feature: Feature;
  readonly breach: Breach;
  /** Absent: the feature as a whole is at fault. */
  readonly at?: Position;
  /** The feature whose change brought the fault about, where that is not `feature` itself. */
  readonly cause?: Feature;
  /** The second feature of a fault that takes two. `at` lies on it too, and so is as confidential as it is. */
  readonly other?: Feature;
  /** Undefined if the fault cannot be told without something that the reader may not see. */
  describe(words: Words): Problem | undefined;
}
