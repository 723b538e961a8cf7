import { readFileSync, rmSync, watch } from 'node:fs';
import { join } from 'node:path';
import { PARTNERS } from './world.js';

/** These partners remove each file as soon as they have read it. */
const TAKERS = ['b', 'valves'];

/** Reads each file the moment that it shows in an outbox, as partners' software may. */
export class Onlooker {
  faults = [];
  seen = new Map(PARTNERS.map((partner) => [partner, new Map()]));

  constructor(world, onEvent) {
    this.world = world;
    this.watchers = PARTNERS.map((partner) =>
      watch(world.box(partner, 'outbox'), (_, name) => {
        onEvent(name);
        if (!name.startsWith('.')) this.read(partner, name);
      }),
    );
  }

  read(partner, name) {
    const path = join(this.world.box(partner, 'outbox'), name);
    const seen = this.seen.get(partner);
    let text = '';
    try {
      text = readFileSync(path, 'utf8');
    } catch (cause) {
      if (cause.code === 'ENOENT') return;
      throw cause;
    }
    const fault = (what) => this.faults.push(`${partner}/${name} ${what}`);
    const takes = TAKERS.includes(partner);
    if (seen.has(name) && (takes || seen.get(name) !== text)) fault('was issued twice, or has changed');
    if (!(name.endsWith('.xml') ? /<\/ec[wr]?>\s+$/ : /\r\n$/).test(text)) fault('is partial');
    if (!seen.has(name) && name.startsWith('feed-') && Number(name.slice(5, 11)) !== seen.size + 1) fault('skips one');
    seen.set(name, text);
    if (takes) rmSync(path);
  }

  issued = (partner) => {
    for (const name of this.world.list(partner, 'outbox')) if (!name.startsWith('.')) this.read(partner, name);
    return this.seen.get(partner);
  };

  close() {
    for (const watcher of this.watchers) watcher.close();
  }
}
