import { EXISTS, keyOf } from './copy.js';
import { unlessRefused } from './deliveries.js';
import { freshValue, newFields, pickFeature, pickField } from './edits.js';
import { FORMATS, show } from './formats.js';
import { NEW_IDS } from './partner.js';
import { describe, Fault } from './truth.js';

/** Imports marked records, each with the `tag` that it means. The hub must change by just what they say. */
export async function operate(world, records) {
  const { truth, names } = world;
  world.note('the operator imports');
  for (const record of records) world.note(`    ${show(record)}`);
  const text = FORMATS.gas.write(records, undefined, { ...names, keyName: () => names.keyName });
  const receipt = await world.hub.import(world.save(text + '\n'.repeat(world.tick())));
  world.note(`  -> ${receipt.outcome} ${receipt.problems.map(({ message }) => message)}`);
  world.count(`operator's files ${receipt.outcome}`);
  if (receipt.outcome === 'held') await world.hub.cancel(receipt.transaction);
  for (const change of await world.observe(receipt.revision)) {
    const record = records.find(({ tag }) => tag === change.tag);
    const isMeant =
      change.field === EXISTS ? record && record.mark !== 'update' : change.field in (record?.fields ?? {});
    if (!isMeant) throw new Fault('phantom change', describe(change));
  }
  if (receipt.outcome === 'held' || receipt.outcome === 'refused') return;
  for (const { tag, mark, fields } of records) {
    const feature = truth.features.get(tag);
    const has = ([field, value]) => (field === 'L' ? feature.link : feature.fields[field]) === value;
    if (mark === 'delete' ? feature : !feature || !Object.entries(fields).every(has))
      throw new Fault('edit ignored silently', `the operator's ${mark} of ${tag}`);
  }
}

export function newRecord(world, kind, id, valve) {
  const fields = { ...newFields(world, kind), ...(kind === 'pipe' && world.hasLinks && valve && { L: valve.id }) };
  return { kind, id, tag: fields.Tag, mark: 'insert', fields };
}

const living = ({ truth }, kind) => [...truth.features.values()].filter((one) => !kind || one.kind === kind);
const update = ({ kind, id, tag }, fields) => ({ kind, id, tag, mark: 'update', fields });

function changeOf(world, feature) {
  const { random, truth } = world;
  const isLinked = living(world).some(({ fields }) => fields.L === feature.tag);
  if (random.chance(0.1) && !isLinked) return { ...update(feature, {}), mark: 'delete' };
  const field = pickField(world, feature, true);
  if (field === 'L') {
    const valve = feature.link && random.pick(living(world, 'valve'));
    return update(feature, valve ? { L: valve.id } : { B: freshValue(world, 'B') });
  }
  const earlier = truth.changesOf(feature.tag, field).map(({ before }) => before);
  const setsBack = earlier.length > 0 && random.chance(0.25);
  return update(feature, {
    [field]: setsBack ? random.pick(earlier) : freshValue(world, field, feature.fields[field]),
  });
}

export function operatorEdit(world) {
  const { random, truth } = world;
  const chosen = new Set([0, 1].slice(random.below(2)).map(() => pickFeature(world, living(world))));
  if (!chosen.has(undefined) && random.chance(0.82))
    return operate(
      world,
      [...chosen].map((feature) => changeOf(world, feature)),
    );
  const kind = random.pick(['pipe', 'pipe', 'valve']);
  const id = NEW_IDS.find((one) => !truth.tags.has(keyOf({ kind, id: one }))) ?? `o${world.tick()}`;
  return operate(world, [newRecord(world, kind, id, random.pick(living(world, 'valve')))]);
}

/** Gives a valve a new key, and perhaps its old one to another valve. */
export function renumber(world) {
  const [first, second] = world.random.shuffled(living(world, 'valve'));
  if (!first) return;
  world.count('renumberings');
  const records = [update(first, { N: freshValue(world, 'N') })];
  if (second && world.random.chance(0.6)) records.push(update(second, { N: first.fields.N }));
  return operate(world, records);
}

/** Where the hub refuses to write a file because two valves have one key, the owner renumbers them and tries again. */
export async function withUniqueKeys(world, call) {
  try {
    return await call();
  } catch (error) {
    if (!error.problems?.some(({ code }) => code === 'shared-key')) throw error;
    const valves = living(world, 'valve');
    const twins = valves.filter((one, i) => valves.findIndex(({ fields }) => fields.N === one.fields.N) < i);
    world.count('keys made unique by the owner');
    await operate(
      world,
      twins.map((valve) => update(valve, { N: freshValue(world, 'N') })),
    );
    return call();
  }
}

export async function revert(world) {
  const { truth, random } = world;
  const revision = Math.max(2, truth.revision - random.below(3));
  world.note(`the operator reverts revision ${revision}`);
  const answer = await unlessRefused(world, world.hub.revert(revision));
  world.count(answer ? 'reverts' : 'reverts refused');
  for (const change of answer ? await world.observe(answer.revision) : []) {
    const undoes = (one) => one.revision === revision && (one.before === change.after || change.field === 'L');
    if (!truth.changesOf(change.tag, change.field).some(undoes)) throw new Fault('phantom change', describe(change));
  }
}
