import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { init } from '../dist/index.js';
import { check, emptyFolder } from './processes.mjs';
import { withHub } from './stores.mjs';

export const CONFIG = `crs: EPSG:5514
partners:
  master: { format: gas, delivers: snapshot }
  crew: { format: gas }
`;

export const inserts = (count) => ({ inserted: count, updated: 0, deleted: 0 });

/** The prepared homes of one workload in one kind of store. Each is made once, and only its copies are run. */
export class Homes {
  constructor({ network, file }, store, folder) {
    Object.assign(this, { network, file, store, folder });
  }

  async blank(home, config = CONFIG) {
    await init(emptyFolder(home));
    writeFileSync(join(home, 'geodelta.yaml'), config);
    this.store.create(home);
    return home;
  }

  copy(from, home) {
    this.store.copy(from, emptyFolder(home));
    return home;
  }

  async prepared(name, make) {
    const home = join(this.folder, name);
    if (!existsSync(`${home}.ready`)) {
      await make(home);
      await this.store.settle(home);
      writeFileSync(`${home}.ready`, '');
    }
    return home;
  }

  /** Keeps what a timed first import has made, which saves making it again. */
  adopt(imported) {
    return this.prepared('base', (home) => this.copy(imported, home));
  }

  /** At revision 1, after the master's first snapshot. */
  base() {
    return this.prepared('base', async (home) => {
      await this.blank(home);
      const receipt = await withHub(home, (hub) => hub.import(this.file('before.xml'), { from: 'master' }));
      check(receipt, inserts(this.network.count));
    });
  }

  /** Another home, after the crew's change file. */
  changed(name, original) {
    return this.prepared(`${name}-changed`, async (home) => {
      this.copy(original, home);
      check(await withHub(home, (hub) => hub.import(this.file('changes.xml'), { from: 'crew' })), this.network.counts);
    });
  }
}
