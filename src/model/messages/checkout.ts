/** What may be amiss in the selection of a check-out. */
export const checkout = {
  'bad-call.page-of-loan': '--limit and --offset choose a page of a preview. Add --dry-run, or leave them out',
  'crossed-polygon': ({ at }: { at: string }) =>
    `the polygon crosses itself at ${at}, so it may not select what you mean. Check the order of its corners`,
  'empty-polygon': 'the polygon encloses no area, since its corners lie on one line',
  'nothing-followed': ({ kind }: { kind: string }) =>
    `no ${kind} without geometry is linked with a lent feature, within the partner's scope. If the link goes through another kind, follow that one too`,
  'nothing-lent.preview': 'no feature meets the selection, so nothing would be lent',
};
