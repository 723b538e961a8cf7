/** A token of the HTTP API. The secret itself is never stored, only its hash. */
export interface Token {
  readonly id: string;
  /** Null: the owner. */
  readonly partner: string | null;
  readonly name: string | null;
  readonly created: string;
  readonly revoked: string | null;
  /** Null: it lasts until it is revoked. */
  readonly expires: string | null;
}
