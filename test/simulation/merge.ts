// The rules of merging, written from the docs. A state is a plain object of fields, or undefined where the feature
// does not exist. Features go by their `Tag`, a property that nobody edits, so that the model needs no ID maps.

export const differing = (a, b) => Object.keys({ ...a, ...b }).filter((name) => a?.[name] !== b?.[name]);
export const same = (a, b) => differing(a, b).length === 0;
export const nameOf = ({ tag, reason, field }) => [tag, reason, field].filter(Boolean).join(' ');

export function withValue(state, field, value) {
  const { [field]: _, ...rest } = state;
  return value === undefined ? rest : { ...rest, [field]: value };
}

/**
 * Merges one edit, `{ tag, base, mine, omitted, others, delivered }`, onto the hub's state. `others` are the states that the hub
 * cannot rule out as the base: a conflict with only those is `doubtful`, and the hub may raise it or not. So is one
 * with what the partner has itself `delivered` from an earlier copy, where the file does not say which copy it is.
 * `ask` takes a conflict, and answers whether the partner's side goes ahead.
 */
export function mergeEdit({ tag, base, mine, omitted, others, delivered }, now, last, ask) {
  if (!base) return mine;
  if (!mine) {
    if (!now) return undefined;
    const meant = !omitted || ask({ tag, reason: 'missing', hub: now });
    const untouched = [base, ...others].every((state) => same(state, now));
    const wins =
      untouched ||
      ask({ tag, reason: 'edited-in-hub', hub: now, doubtful: [base, ...delivered].some((state) => same(state, now)) });
    return meant && wins ? undefined : now;
  }
  const fields = differing(base, mine);
  if (!now) {
    if (!ask({ tag, reason: 'deleted-in-hub' })) return undefined;
    return fields.reduce((state, field) => withValue(state, field, mine[field]), last);
  }
  return fields.reduce((state, field) => {
    const hub = now[field];
    const clash = hub !== mine[field] && [base, ...others].some((other) => other[field] !== hub);
    const doubtful = [base, ...delivered].some((state) => state[field] === hub);
    const wins = !clash || ask({ tag, reason: 'both-edited', field, hub, doubtful });
    return wins ? withValue(state, field, mine[field]) : state;
  }, now);
}

/** The state with one change taken back, or false where that would trample a later edit. */
export function undo({ before, after }, now) {
  if (same(now, before) || same(now, after)) return before;
  if (!before || !after || !now) return false;
  const fields = differing(before, after);
  if (fields.some((field) => now[field] !== before[field] && now[field] !== after[field])) return false;
  return fields.reduce((state, field) => withValue(state, field, before[field]), now);
}
