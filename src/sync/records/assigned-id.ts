import type { Ref } from '../../model/ref.js';

/** A feature that was announced to a partner which gives its own IDs. */
export interface Announcement {
  /** The feature's kind and ID in the partner's view, as it was last sent. */
  readonly as: Ref;
  /** The name under which it was announced, and which the partner's answer repeats. No other feature has it. */
  readonly external: string;
  /** The feature's own value for that name, if it had one. */
  readonly own?: string;
  /** The number of the feed file that announced it. */
  readonly file: number;
  /** The `versionOf` the view in that file. */
  readonly digest: string;
  /** The partner's ID for it. Absent until the answer has come. */
  readonly id?: string;
  /** The IDs that it had at the partner before it was deleted there, and announced again. */
  readonly former?: readonly string[];
}
