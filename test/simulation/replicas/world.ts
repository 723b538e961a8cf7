import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { randomFrom } from '../random.js';
import { CRS, readExport } from './formats.js';
import { drawAgreement, Partner } from './partner.js';
import { describe, Truth } from './truth.js';

const { SIMULATION_PACKAGE } = process.env;
const { init, openHub } = await (SIMULATION_PACKAGE
  ? import(pathToFileURL(resolve(SIMULATION_PACKAGE)).href)
  : import('../../../src/index.js'));

/** A home with its hub, and the partners around it. */
export class World {
  truth = new Truth();
  trace = [];
  /** The files that wait for the owner. */
  held = [];
  time = 0;

  constructor(seed, count) {
    this.count = count;
    this.random = randomFrom(seed);
    const { chance } = this.random;
    this.hasLinks = chance(0.5);
    // Only a large snapshot can be cut so far that it is held.
    this.isLarge = chance(0.08);
    // Older packages refuse the key `stamp`, and never end an import in which two keyed partners collide.
    const stamps = !SIMULATION_PACKAGE;
    const keyed = chance(0.25) ? this.random.pick([['m'], ['p'], ['p'], stamps ? ['p', 'q'] : ['q']]) : [];
    this.partners = ['m', 'p', 'q'].map((name) => {
      const snapshots = name === 'm' || (name === 'q' && chance(0.15));
      const agreement = drawAgreement(this.random, { snapshots, keyed: keyed.includes(name), stamps });
      return new Partner(this, name, agreement);
    });
    const [{ agreement }] = this.partners;
    this.masterLoads = !agreement.translate && (this.isLarge || chance(0.6));
    const ownNames = (!this.masterLoads || agreement.format === 'gas') && chance(0.15);
    this.names = ownNames ? { keyName: 'OBJECTID', layer: 'route' } : { keyName: 'ID', layer: 'geometry' };
  }

  async open(prefix) {
    this.root = mkdtempSync(join(tmpdir(), 'gd-replicas-'));
    await init(this.root);
    const partners = Object.fromEntries(this.partners.map(({ name, agreement }) => [name, agreement]));
    // C and H are rare, so a kind may lack them so far. Named in the rules, they are no new columns to the guards.
    const rules = 'rules: { "*": { types: { C: text, H: text } } }';
    const config = [
      prefix,
      rules,
      `crs: ${CRS}`,
      'links: { pipe: { L: valve } }',
      `partners: ${JSON.stringify(partners)}`,
    ];
    writeFileSync(join(this.root, 'geodelta.yaml'), config.join('\n'));
    for (const { name, agreement, habits } of this.partners)
      this.note(`${name}: ${JSON.stringify(agreement)} ${JSON.stringify(habits)}`);
    this.hub = await openHub(this.root);
  }

  async restart() {
    await this.hub.close();
    this.hub = await openHub(this.root);
  }

  async close() {
    await this.hub?.close();
    if (this.root) rmSync(this.root, { recursive: true, force: true });
  }

  /** A number that is larger than all before it. It orders events, and makes new values. */
  tick() {
    return ++this.time;
  }

  isHeld(edit) {
    return this.held.some((file) => file.edits.some((entry) => entry.edit === edit));
  }

  note(text) {
    this.trace.push(text);
  }

  save(text) {
    const path = join(this.root, `file-${this.tick()}.dat`);
    writeFileSync(path, text, 'latin1');
    return path;
  }

  async export(options) {
    const { file, revision } = await this.hub.export({ output: join(this.root, 'export.dat'), ...options });
    return { text: readFileSync(file, 'latin1'), revision };
  }

  /** Returns what has changed in the hub, and logs it as the work of `by`. An unchanged revision needs no export. */
  async observe(revision, by) {
    if (revision === this.truth.revision) return [];
    const exported = await this.export({ format: 'changes' });
    const changes = this.truth.advance(readExport(exported.text), exported.revision);
    for (const change of changes) {
      this.note(`    hub: ${describe(change)}`);
      const previous = this.truth.changesOf(change.tag, change.field).at(-1);
      this.truth.changes.push(Object.assign(change, { revision, by, previous, time: this.tick() }));
    }
    return changes;
  }
}
