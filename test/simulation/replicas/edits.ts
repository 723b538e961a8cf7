import { keyOf, meaningOf } from './copy.js';

/** A value that nobody has used. A new shape keeps the feature near its place. */
export function freshValue(world, field, old) {
  if (field === 'Zone') return old === 'in' ? 'out' : 'in';
  if (field === 'shape') return old.replace(/\d+$/, 500_000 + world.tick());
  return `${{ H: 'secret', N: 'k' }[field] ?? 'v'}${world.tick()}${field === 'N' ? 'n' : ''}`;
}

/** The fields of a new feature, in a place of its own. Only `C` is ever added later, or cleared. */
export function newFields(world, kind, { hidden = true } = {}) {
  const number = world.tick();
  const x = 400_000 + number * 100;
  const names = ['A', 'B', ...(hidden ? ['H'] : []), kind === 'pipe' ? 'Zone' : 'N'];
  return {
    Tag: `f${number}`,
    ...Object.fromEntries(names.map((field) => [field, freshValue(world, field)])),
    shape: kind === 'pipe' ? `${x};500000 ${x + 20};500000` : `${x};500000`,
  };
}

export function pickField(world, { kind }, seesHidden) {
  const pipeFields = kind === 'pipe' ? ['Zone', ...(world.hasLinks ? ['L', 'L'] : [])] : [];
  return world.random.pick(['A', 'A', 'A', 'B', 'B', 'C', 'shape', ...(seesHidden ? ['H'] : []), ...pipeFields]);
}

/** Most edits go to the first few features and to new ones, so that they meet. */
export function pickFeature(world, features) {
  const { pick, chance } = world.random;
  const busy = features.filter(({ tag }) => !world.quiet.has(tag));
  return pick(busy.length > 0 && chance(0.9) ? busy : features);
}

export function insertRow(copy, kind, id) {
  const { world, partner } = copy;
  const fields = newFields(world, kind, { hidden: partner.sees('H') });
  if (partner.usesKey(kind)) fields.N = id;
  const valve = kind === 'pipe' && world.hasLinks ? world.random.pick(copy.valves) : undefined;
  if (valve) fields.L = valve.id;
  return copy.insert({ kind, id, fields, target: valve?.tag });
}

function chooseValue({ world, partner }, row, field) {
  const { truth, random } = world;
  const old = row.cells[field]?.value;
  const earlier = truth
    .changesOf(row.tag, field)
    .flatMap(({ before, after }) => [before, after])
    .filter((value) => partner.hasHad(row.tag, field, value));
  const options = [
    ['set-backs', [...earlier, row.cells[field]?.base].filter((value) => value || field === 'C'), 0.4],
    ['fixes that the hub has too', [truth.valueOf(row.tag, field)].filter(Boolean), 0.3],
    ['cleared values', field === 'C' ? [undefined] : [], 0.3],
  ];
  for (const [name, values, share] of options) {
    const others = values.filter((value) => value !== (old || undefined));
    if (others.length > 0 && random.chance(share)) return [name, random.pick(others)];
  }
  return ['new values', freshValue(world, field, old)];
}

/** The partner makes one edit in a copy. */
export function editCopy(copy) {
  const { world, partner } = copy;
  const { random } = world;
  const note = (name, text) => {
    world.count(`edits: ${name}`);
    world.note(`${partner.name} ${text} in ${copy.name}`);
  };
  // A late feed file can bring a feature a second time, under an ID that it had. The partner leaves such twins alone.
  const isSingle = (row) => copy.list.every((other) => other === row || other.tag !== row.tag);
  const row = pickFeature(
    world,
    copy.list.filter((one) => !one.renamed && isSingle(one)),
  );
  if (!row || random.chance(0.15)) {
    const kind = random.pick(['pipe', 'pipe', 'valve']);
    const made = insertRow(copy, kind, partner.freeId(kind));
    const collides = world.truth.tags.has(keyOf(made));
    return note(collides ? 'inserts under a colliding ID' : 'inserts', `inserts ${keyOf(made)} (${made.tag})`);
  }
  const isLinked = row.kind === 'valve' && copy.list.some(({ cells }) => cells.L?.value === row.id);
  if (random.chance(0.1) && !isLinked && copy.rows.size > 1) {
    copy.delete(row);
    return note('deletes', `deletes ${keyOf(row)} (${row.tag})`);
  }
  const field = pickField(world, row, partner.sees('H'));
  if (field === 'L') {
    const current = row.cells.L;
    const valve = random.pick(
      copy.valves.filter(({ id, tag }) => id !== current?.value && tag !== meaningOf(current, 'L')),
    );
    if (!valve || !current?.value) return;
    copy.set(row, 'L', valve.id, valve.tag);
    return note('links', `links ${keyOf(row)} (${row.tag}) to ${valve.id} (${valve.tag})`);
  }
  if (field === 'Zone' && partner.agreement.where && !row.known) return;
  const [name, value] = chooseValue(copy, row, field);
  copy.set(row, field, value);
  note(name, `sets ${field}=${value ?? ''} of ${keyOf(row)} (${row.tag})`);
}
