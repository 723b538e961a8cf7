import { keyOf } from './copy.js';
import { cancel, decide } from './deliveries.js';
import { catchUp, send } from './feeds.js';
import { FIELDS } from './partner.js';
import { deliverFed } from './steps.js';
import { Fault } from './truth.js';

async function decideAll(world) {
  for (let round = 0; world.held.length > 0; round++) {
    const [file] = world.held;
    await (round < 12 ? decide(world, file, { finish: true }) : cancel(world, file.transaction));
  }
}

async function handIn(world, partner) {
  for (let round = 0; round < 3 && partner.fed.hasChanges; round++) {
    await deliverFed(world, partner, { unique: true });
    await decideAll(world);
  }
  partner.fed.undo();
}

async function feedAll(world, partner) {
  for (let round = 0; round < 4; round++) {
    await catchUp(world, partner);
    if (!(await send(world, partner))) return;
  }
  throw new Fault('feeds never end', partner.name);
}

function checkRow({ truth }, partner, row) {
  const name = `${partner.name}'s ${keyOf(row)} (${row.tag})`;
  const feature = truth.features.get(row.tag);
  if (!feature || !partner.hasInScope(feature)) throw new Fault('replica keeps a feature', name);
  if (partner.fed.list.some((other) => other !== row && other.tag === row.tag))
    throw new Fault('replica has a feature twice', name);
  const holders = [...truth.features.values()].filter(({ fields }) => fields.N === feature.fields.N);
  // Where two valves have one key, only one of them can go by it.
  const sharesKey = partner.usesKey(row.kind) && (holders.length > 1 || row.id.startsWith(`${feature.fields.N}-`));
  for (const field of FIELDS.filter((one) => one !== 'L' && partner.sees(one) && !(sharesKey && one === 'N'))) {
    const value = row.cells[field]?.value || undefined;
    if (value !== feature.fields[field])
      throw new Fault('replica has a wrong value', `${name} has ${field}=${value}, the hub ${feature.fields[field]}`);
  }
  const link = row.cells.L?.value || undefined;
  const target = link && (partner.fed.rows.get(`valve ${link}`)?.tag ?? `unknown ${link}`);
  const dangles = feature.link && !truth.features.has(feature.fields.L);
  if (!dangles && target !== feature.fields.L)
    throw new Fault('replica has a wrong link', `${name} links to ${target}, the hub to ${feature.fields.L}`);
  const id = partner.usesKey(row.kind) ? !sharesKey && feature.fields.N : partner.ownIds.get(row.tag);
  if (id && id !== row.id) throw new Fault("ID is not the partner's own", `${name} should be ${id}`);
}

/** The replica must equal the view that follows from the agreement, under the IDs that the hub exports for it. */
async function checkReplica(world, partner) {
  const { list } = partner.fed;
  for (const row of list) checkRow(world, partner, row);
  for (const feature of world.truth.features.values())
    if (partner.hasInScope(feature) && !list.some(({ tag }) => tag === feature.tag))
      throw new Fault('replica lacks a feature', `${partner.name} lacks ${feature.tag}`);
  const { text } = await world.export({ partner: partner.name, format: partner.agreement.format });
  partner.checkHidden(text);
  const exported = partner.format.read(text).records.map((record) => `${keyOf(record)} ${record.fields.Tag}`);
  const held = list.map((row) => `${keyOf(row)} ${row.tag}`);
  if (exported.sort().join() !== held.sort().join())
    throw new Fault('replica has other IDs than the view', `${partner.name} has ${held}, and its view ${exported}`);
}

/** Lets everything come to rest, and compares each replica with the hub. */
export async function finish(world) {
  world.note('the end');
  await decideAll(world);
  for (const partner of world.partners) await handIn(world, partner);
  for (const partner of world.partners) {
    await feedAll(world, partner);
    await checkReplica(world, partner);
  }
  // A file with no edits shows whether the hub is still wrong about what its sender holds.
  await deliverFed(world, world.random.pick(world.partners), { unique: true });
}
