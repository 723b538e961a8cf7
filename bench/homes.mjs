import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emptyFolder } from './processes.mjs';

export const CONFIG = `crs: EPSG:5514
partners:
  master: { format: gas, delivers: snapshot }
  crew: { format: gas }
`;

export const inserts = (count) => ({ inserted: count, updated: 0, deleted: 0 });
export const updates = (count) => ({ inserted: 0, updated: count, deleted: 0 });
export const applied = (counts) => ({ outcome: 'applied', ...counts });

export const configure = (home, config) => writeFileSync(join(home, 'geodelta.yaml'), config);

/**
 * The prepared homes of one workload, in one kind of store, as one build makes them. Each is made once, and only its
 * copies are run. `scratch` is the folder for those, and `suffix` tells these homes' jobs from the same jobs elsewhere.
 */
export class Homes {
  constructor({ network, file, store, build, folder, scratch, suffix }) {
    Object.assign(this, { network, file, store, build, folder, scratch, suffix });
  }

  async blank(home, config = CONFIG) {
    await (await this.build.library()).init(emptyFolder(home));
    configure(home, config);
    await this.store.open();
    this.store.create(home);
    return home;
  }

  copy(from, home) {
    this.store.copy(from, emptyFolder(home));
    return home;
  }

  /** A copy for one timed run. */
  async working(prepared) {
    return this.copy(await prepared, join(this.scratch, 'home'));
  }

  /** Imports a file of the workload, untimed. */
  load(home, name, options, expected) {
    return this.build.command(home, ['import', this.file(name), ...options], expected);
  }

  async prepared(name, make) {
    const home = join(this.folder, name);
    if (!existsSync(`${home}.ready`)) {
      await make(home);
      await this.store.settle(home, this.build);
      writeFileSync(`${home}.ready`, '');
    }
    return home;
  }

  /** A home that is another one after some more `steps`. `original` is called only if it has yet to be made. */
  derived(name, original, steps) {
    return this.prepared(name, async (home) => steps(this.copy(await original(), home)));
  }

  /** Keeps what a timed job has made, which saves making it again. */
  adopt(name, made) {
    return this.prepared(name, (home) => this.copy(made, home));
  }

  /** At revision 1, after one file. */
  loaded(name, file, { options = ['--from', 'master'], config = CONFIG, count = this.network.count } = {}) {
    return this.prepared(name, async (home) =>
      this.load(await this.blank(home, config), file, options, applied(inserts(count))),
    );
  }

  /** After the master's first snapshot. */
  base() {
    return this.loaded('base', 'before.xml');
  }
}
