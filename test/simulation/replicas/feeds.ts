import { rmSync } from 'node:fs';
import { withUniqueKeys } from './operator.js';
import { checkEcho } from './promises.js';

/** The hub writes the partner's next feed file. Returns whether there was one. */
export async function send(world, partner, full = false) {
  const { file, number } = await withUniqueKeys(world, () => world.hub.send(partner.name, { full }));
  partner.sentAt = world.truth.revision;
  world.note(`${partner.name} is sent ${file ? `feed ${number}${full ? ', a full copy' : ''}` : 'nothing'}`);
  if (!file) return false;
  world.count(full ? 'full copies' : 'feed files');
  const feed = { ...partner.read(file), path: file, number, full: /-full\.\w+$/.test(file) };
  checkEcho(world, partner, feed);
  partner.waiting.push(feed);
  // For a partner that delivers snapshots, fetching a file confirms nothing.
  if (partner.snapshots && world.random.chance(0.5)) rmSync(file);
  if (partner.prompt) await catchUp(world, partner);
  if (partner.waiting.length > 0) partner.prompt = false;
  return true;
}

/** A master that has renamed a feature waits until the hub knows, or the old ID would come back as a second row. */
export const canApply = (partner) => partner.waiting.length > 0 && !partner.fed.isRenaming;

export function apply(world, partner) {
  const feed = partner.waiting.shift();
  world.note(`${partner.name} applies feed ${feed.number}`);
  if (partner.files.at(-1)?.number > feed.sent) world.count('feed files applied after a later delivery');
  partner.fed.load(feed);
  partner.unconfirmed.push(feed);
}

/** Confirms the first `files` of those that it has applied. */
export async function confirm(world, partner, files = partner.unconfirmed.length) {
  const feeds = partner.unconfirmed.splice(0, files);
  if (feeds.length === 0) return;
  const { number } = feeds.at(-1);
  const by = partner.snapshots || world.random.chance(0.5) ? 'ack' : 'removal';
  world.note(`${partner.name} confirms feed ${number} by ${by}`);
  world.count(`confirmations by ${by}`);
  if (by === 'ack') await world.hub.ack(partner.name, number);
  else for (const { path } of feeds) rmSync(path, { force: true });
}

export async function catchUp(world, partner) {
  while (canApply(partner)) apply(world, partner);
  if (partner.habits.confirms !== 'never') await confirm(world, partner);
}
