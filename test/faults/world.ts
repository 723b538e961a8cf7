import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openHub } from '../../src/index.js';
import { gas, pipe, point, valve } from '../support/gas.js';
import { contentOf, save } from '../support/home.js';

export const PARTNERS = ['a', 'b', 'lent', 'all', 'valves'];

const CONFIG = `partners:
  a: {}
  b: {}
  lent: {}
  all: { feed: on-change }
  valves: { feed: on-change, kinds: [valve] }
`;

/** Lines to put before each home's configuration, such as another store. `{id}` becomes a name of that home alone. */
const PREFIX = process.env.FAULTS_CONFIG ?? '';

export const temporaryFiles = (root) =>
  readdirSync(root, { recursive: true }).filter((path) =>
    /\.tmp$|(inbox|outbox|archive|rejected|shelving.*)\/\./.test(path),
  );

/** A home with partners that deliver, and an account, kept apart from the hub, of what must come of that. */
export class World {
  deliveries = [];
  state = {};
  loans = [];

  constructor(root, { prefix = PREFIX, daemon = 'settle: 10ms, debounce: 5ms' } = {}) {
    this.root = root;
    const own = prefix.replaceAll('{id}', `faults_${randomUUID().slice(0, 8)}`);
    mkdirSync(join(root, 'exchange'), { recursive: true });
    save(root, `${own}\ndaemon: { ${daemon} }\n${CONFIG}`, 'geodelta.yaml');
  }

  box = (partner, name) => join(this.root, 'exchange', partner, name);
  list = (partner, name) => readdirSync(this.box(partner, name)).sort();
  waiting = () => this.deliveries.filter(({ partner, name }) => existsSync(join(this.box(partner, 'inbox'), name)));

  async withHub(work) {
    const hub = await openHub(this.root);
    try {
      return await work(hub);
    } finally {
      await hub.close();
    }
  }

  /** Loads some valves, and lends each in a check-out of its own. */
  prepare(loans = 1) {
    return this.withHub(async (hub) => {
      const ids = Array.from({ length: loans }, (_, i) => `v${i}`);
      await hub.import(save(this.root, gas(ids.map((id) => valve(id, { S: 'lent' }))), 'start.xml'));
      for (const id of ids) {
        this.state[`valve ${id}`] = { S: 'lent' };
        const { writable } = await hub.checkout('lent', { ids: [id] });
        this.loans.push({ id, text: readFileSync(writable, 'utf8') });
      }
    });
  }

  drop(partner, type, text) {
    const name = `${type}-${this.deliveries.length}.xml`;
    const path = save(this.box(partner, 'inbox'), text, `${name}.part`);
    // Files are taken oldest first, and the clock may not tell two of ours apart.
    utimesSync(path, 1e9 + this.deliveries.length, 1e9 + this.deliveries.length);
    renameSync(path, join(this.box(partner, 'inbox'), name));
    this.deliveries.push({ partner, type, name, text });
  }

  /** New pipes, the delete of an earlier one, and an update that shows in which order the files were applied. */
  deliver(partner, size = 2) {
    const n = String(this.deliveries.length);
    const records = [valve(partner, { N: n })];
    this.state[`valve ${partner}`] = { N: n };
    const old = Object.keys(this.state).find((key) => key.startsWith(`pipe ${partner}-`));
    if (old) {
      records.push(pipe(old.slice('pipe '.length), { c: 'd' }));
      delete this.state[old];
    }
    for (let i = 0; i < size; i++) {
      const fields = { N: n, TEXT: `${i} of ${n}. `.repeat(250) };
      records.push(pipe(`${partner}-${n}-${i}`, { ...fields, g: point(i, n) }));
      this.state[`pipe ${partner}-${n}-${i}`] = fields;
    }
    this.drop(partner, 'import', gas(records));
  }

  deliverBad(partner) {
    this.drop(partner, 'bad', gas(pipe(`never-${this.deliveries.length}`), pipe('unknown', { c: 'd' })));
  }

  checkIn() {
    const { id, text } = this.loans.shift();
    this.state[`valve ${id}`] = { S: 'back' };
    this.drop('lent', 'checkin', text.replace('"lent"', '"back"'));
  }

  /** The files in an outbox, by name. */
  issued = (partner) =>
    new Map(
      this.list(partner, 'outbox')
        .filter((name) => !name.startsWith('.'))
        .map((name) => [name, readFileSync(join(this.box(partner, 'outbox'), name), 'utf8')]),
    );

  /** Whether the daemon has nothing left to do. */
  async isIdle(hub) {
    if (PARTNERS.some((partner) => this.list(partner, 'inbox').length > 0)) return false;
    const { revision, partners } = await hub.status();
    return partners.slice(-2).every(({ cursor }) => cursor === revision);
  }

  /** Every guarantee, once the daemon has been idle and has stopped. */
  async audit(issued = this.issued) {
    expect(temporaryFiles(this.root), 'temporary files').toEqual([]);
    for (const partner of PARTNERS) this.auditFiles(partner, issued(partner));
    await this.withHub(async (hub) => {
      expect(await hub.verify()).toMatchObject({ sound: true });
      const applied = (await hub.log({ limit: 1e6 })).revisions.map(({ file, action }) => `${action} ${file}`);
      const due = this.deliveries.filter(({ type }) => type !== 'bad').map(({ type, name }) => `${type} ${name}`);
      expect(applied.sort(), 'revisions').toEqual([...due, 'import start.xml'].sort());
      const { file } = await hub.export({ output: join(this.root, 'state.xml') });
      expect(differences(await contentOf(file), this.state), 'the state of the hub').toEqual([]);
      const { partners, transactions } = await hub.status();
      expect(transactions, 'open transactions').toHaveLength(this.loans.length);
      for (const { name, sent } of partners.slice(-2)) await this.auditFeed(name, sent, issued(name));
    });
  }

  auditFiles(partner, issued) {
    const own = this.deliveries.filter((delivery) => delivery.partner === partner);
    const boxOf = ({ type }) => (type === 'bad' ? 'rejected' : 'archive');
    for (const box of ['inbox', 'archive', 'rejected']) {
      const due = own.filter((delivery) => boxOf(delivery) === box);
      expect(this.list(partner, box), `${partner}/${box}`).toEqual(due.map(({ name }) => name).sort());
      for (const { name, text } of due)
        expect(readFileSync(join(this.box(partner, box), name), 'utf8') === text, `${name} is whole`).toBe(true);
    }
    const receipts = [...issued]
      .filter(([name]) => name.startsWith('receipt-'))
      .map(([, text]) => /File: +(\S+).*?\r\n\r\n(\w+)/s.exec(text)?.slice(1).join(' '));
    expect(receipts.sort(), `receipts of ${partner}`).toEqual(
      own.map(({ name, type }) => `${name} ${type === 'bad' ? 'Refused' : 'Applied'}`).sort(),
    );
  }

  /** Applies the feed files as a strict partner would. */
  async auditFeed(partner, sent, issued) {
    const names = Array.from({ length: sent }, (_, i) => `feed-${String(i + 1).padStart(6, '0')}.xml`);
    expect([...issued.keys()].sort(), `feed files of ${partner}`).toEqual(names);
    const copy = {};
    for (const name of names) {
      const kept = join(this.root, 'exchange/.sent', partner, name);
      expect(readFileSync(kept, 'utf8') === issued.get(name), `the copy of ${name} is what was issued`).toBe(true);
      for (const [key, { mark, ...fields }] of Object.entries(await contentOf(kept))) {
        if (key in copy === (mark === 'insert')) throw new Error(`${partner}/${name}: cannot ${mark} ${key}`);
        if (mark === 'delete') delete copy[key];
        else copy[key] = { ...copy[key], ...fields };
      }
    }
    const view = Object.entries(this.state).filter(([key]) => partner === 'all' || key.startsWith('valve'));
    expect(differences(copy, Object.fromEntries(view)), `the copy that ${partner} holds`).toEqual([]);
  }
}

function differences(found, due) {
  const text = (fields) => fields && JSON.stringify(Object.entries(fields).sort());
  return Object.keys({ ...found, ...due })
    .filter((key) => text(found[key]) !== text(due[key]))
    .slice(0, 10);
}
