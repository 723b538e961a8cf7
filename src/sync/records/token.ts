/** What is known of a token of the HTTP API. Its secret is not. */
export interface Token {
  readonly id: string;
  /** Null: the owner. */
  readonly partner: string | null;
  readonly name: string | null;
  readonly created: string;
  readonly revoked: string | null;
}
