import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { init, openHub } from '../../src/index.js';
import { editor } from './edits.js';
import { FORMATS } from './formats.js';
import { Model } from './model.js';
import { byTag, Partner } from './partner.js';
import { randomFrom } from './random.js';

export const statesOf = (records) => new Map([...records].map(({ fields }) => [fields.Tag, fields]));

/** A home with its hub, the partners around it, and the model that runs beside it. */
/** The model knows no guards, so it disagrees if one holds a file. C is rare, and is named so that it is never new. */
const GUARDS = 'guards: hold\nrules: { "*": { types: { C: text } } }';

export class World {
  model = new Model();
  trace = [];
  files = 0;
  /** The hub's records at the last comparison, by tag. A deleted one stays, for its ID. */
  records = new Map();

  constructor(seed, count) {
    this.count = count;
    this.random = randomFrom(seed);
    this.edits = editor(this.random);
    this.clearing = this.random.pick(['gas', 'swing']);
    const formats = ['gas', 'swing', this.random.pick(['gas', 'swing'])];
    this.partners = new Map(
      ['a', 'b', 'c'].map((name, i) => {
        const returns = this.random.pick([undefined, 'whole', 'whole', 'partial']);
        const approval = this.random.chance(0.3) ? 'required' : undefined;
        return [name, new Partner(name, { format: formats[i], returns, approval }, this)];
      }),
    );
  }

  async open(prefix) {
    this.root = mkdtempSync(join(tmpdir(), 'gd-simulation-'));
    await init(this.root);
    const agreements = Object.fromEntries([...this.partners].map(([name, { agreement }]) => [name, agreement]));
    this.note(`partners: ${JSON.stringify(agreements)}`);
    writeFileSync(join(this.root, 'geodelta.yaml'), `${prefix}\n${GUARDS}\n${this.trace[0]}\n`);
    this.hub = await openHub(this.root);
  }

  async restart() {
    await this.hub.close();
    this.hub = await openHub(this.root);
  }

  async close() {
    await this.hub?.close();
    rmSync(this.root, { recursive: true, force: true });
  }

  note(text) {
    this.trace.push(text);
  }

  /** Blank lines at its end make each file's bytes its own, so that none is a duplicate or a stale copy. */
  save(text) {
    const path = join(this.root, `file-${++this.files}.dat`);
    writeFileSync(path, text + '\n'.repeat(this.files), 'latin1');
    this.note(text.trim().replaceAll(/\r\n/g, ' ').replaceAll(/^/gm, '    '));
    return path;
  }

  /** Compares all that a partner, or the operator, sees with the model. */
  async view(partner) {
    const format = this.partners.get(partner)?.agreement.format ?? 'gas';
    const { file } = await this.hub.export({ output: join(this.root, 'view.dat'), format, partner });
    const { records } = FORMATS[format].read(readFileSync(file, 'latin1'));
    const living = this.model.living();
    deepStrictEqual(statesOf(records), new Map(living.map((tag) => [tag, this.model.stateOf(tag)])));
    this.checkIds(partner, records);
    if (!partner) this.records = new Map([...this.records, ...byTag(records)]);
  }

  /** No feature stands twice, no two share an ID, and each source sees the IDs that it gave. */
  checkIds(partner, records) {
    deepStrictEqual(byTag(records).size, records.length, 'a feature stands twice');
    deepStrictEqual(new Set(records.map(({ kind, id }) => `${kind} ${id}`)).size, records.length, 'an ID stands twice');
    for (const { kind, id, fields } of records) {
      const feature = this.model.features.get(fields.Tag);
      deepStrictEqual(kind, feature.kind);
      if (feature.source === (partner ?? null)) deepStrictEqual(`${fields.Tag} ${id}`, `${fields.Tag} ${feature.id}`);
    }
  }

  tagOf({ kind, id }) {
    return [...this.records.values()].find((one) => one.kind === kind && one.id === id)?.fields.Tag ?? `${kind} ${id}`;
  }
}
