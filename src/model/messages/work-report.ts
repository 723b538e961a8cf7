/** What can be wrong with a call for a report of work, or with its result. */
export const workReport = {
  'bad-call.at-or-until': '--at and --until are two names for the same thing. Give one',
  'bad-output.report': ({ extensions }: { extensions: readonly string[] }) =>
    `the name of a report must end with ${extensions.join(', ')}`,
  'no-work.held': ({ id }: { id: string }) => `the file that ${id} holds is not counted, since it has not been applied`,
  'unknown-property': ({ name }: { name: string }) =>
    `none of the changed features has the property ${name}. Check its spelling, and use the hub's name for it`,
  'unmeasured-area': ({ count }: { count: number }) =>
    `in ${count} ${count === 1 ? 'case' : 'cases'} the overlap of an old and a new area could not be worked out, so both are counted whole. Run "geodelta check" to find invalid areas`,
};
