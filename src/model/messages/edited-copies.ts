/** What the hub cannot make sense of in one of its own files that has come back from an editor. */
export const editedCopies = {
  'duplicate-key.piece': ({ id }: { id: string }) =>
    `this is an old record of the piece that the file also has as ${id}, and the two differ. Keep only ${id}`,
  'missing-kind.delivery': ({ kinds }: { kinds: readonly string[] }) =>
    `this new record has no kind, and its type of geometry does not tell which it is. Fill the kind in${kinds.length > 0 ? `: ${kinds.join(' or ')}` : ''}`,
  'missing-kind.layer': ({ count }: { count: number }) =>
    `the file has no layer of this kind, so its ${count} lent ${count === 1 ? 'feature stays' : 'features stay'} unchanged. To delete all of a kind, return its layer empty`,
};
