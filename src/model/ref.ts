/** What identifies a feature. It has a file of its own, since a vertex can refer to a feature as well. */
export interface Ref {
  readonly kind: string;
  readonly id: string;
}
