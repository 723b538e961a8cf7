export const EXIT = {
  done: 0,
  /** Of the machine or the store. */
  failure: 1,
  /** A wrong call or configuration. */
  usage: 2,
  /** The input was refused, and nothing changed. */
  refused: 3,
  /** Held for a decision, and nothing changed. */
  held: 4,
} as const;
