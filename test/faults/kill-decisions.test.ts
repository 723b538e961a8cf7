import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { send } from '../daemon/http-support.js';
import { randomFrom } from '../simulation/random.js';
import { gas, valve } from '../support/gas.js';
import { makeHome, save } from '../support/home.js';
import { launch } from './process.js';
import { temporaryFiles } from './world.js';

const KILLS = Number(process.env.KILLS ?? 4);
const SEED = Number(process.env.SEED ?? 20260);
const KILLS_A_HOME = 20;
/** A decision takes about this long, so the kills fall before, into and after its commit. */
const DECISION_MS = 40;

const CONFIG = 'daemon: { settle: 10ms }\nhttp: { port: 0 }\npartners: { a: { approval: required } }';

/** What each loan goes through. A step's place in this list is the number of decisions that came before it. */
const STEPS = [
  { value: 'wrong', action: 'reject' },
  { value: 'half', action: 'approve' },
  { action: 'reopen' },
  { value: 'whole', action: 'approve' },
];

/** Plays the partner and the owner. After a kill it asks the hub how far it had got, as a person would. */
class Players {
  dropped = new Set();

  constructor(home, token, loans) {
    Object.assign(this, { home, token, loans });
  }

  drop({ id, text }, value) {
    const name = `${id}-${value}.xml`;
    if (this.dropped.has(name)) return;
    this.dropped.add(name);
    const inbox = this.home.box('a', 'inbox');
    renameSync(save(inbox, text.replace('"lent"', `"${value}"`), `${name}.part`), join(inbox, name));
  }

  /** Waits until a decision is due, and returns a function that makes it. Undefined when all loans are done. */
  async nextDecision(daemon) {
    await daemon.ready;
    const [, url] = /"url":"([^"]+)"/.exec(daemon.output);
    const call = (method, path, body) => send(url, method, `/api/v1/transactions/${path}`, { token: this.token, body });
    for (const loan of this.loans) {
      for (;;) {
        const { state, reviews, stateToken } = (await call('GET', loan.id)).json;
        const step = STEPS[reviews.length];
        if (!step) break;
        if (state !== 'open')
          return () => call('POST', `${loan.id}/${step.action}`, { state: stateToken, reason: 'why' });
        this.drop(loan, step.value);
        await sleep(15);
      }
    }
  }
}

const homes = Array.from({ length: Math.ceil(KILLS / KILLS_A_HOME) }, (_, i) => [
  Math.min(KILLS_A_HOME, KILLS - i * KILLS_A_HOME),
  SEED + i,
]);

test.each(homes)(
  '%i kills during decisions leave each one whole, and made once (seed %i)',
  { timeout: 600_000 },
  async (kills, seed) => {
    const random = randomFrom(seed);
    const home = await makeHome(CONFIG);
    const ids = Array.from({ length: Math.ceil(kills / STEPS.length) }, (_, i) => `v${i}`);
    await home.load(gas(ids.map((id) => valve(id, { S: 'lent' }))));
    const loans = [];
    for (const id of ids) {
      const { transaction, writable } = await home.hub.checkout('a', { ids: [id] });
      loans.push({ id: transaction, text: readFileSync(writable, 'utf8') });
    }
    const players = new Players(home, (await home.hub.createToken({})).token, loans);
    await home.hub.close();

    for (let kill = 0; kill < kills; kill++) {
      const daemon = launch(home.root);
      const answer = (await players.nextDecision(daemon))().catch(() => undefined);
      await sleep(random.below(DECISION_MS));
      await daemon.stop('SIGKILL');
      expect([200, undefined]).toContain((await answer)?.status);
    }
    const daemon = launch(home.root);
    for (let decide = await players.nextDecision(daemon); decide; decide = await players.nextDecision(daemon))
      expect((await decide()).status).toBe(200);
    expect(await daemon.stop('SIGTERM')).toBe(0);

    await home.restart();
    expect(await home.hub.verify()).toMatchObject({ sound: true });
    expect(temporaryFiles(home.root)).toEqual([]);
    expect(await home.state()).toEqual(Object.fromEntries(ids.map((id) => [`valve ${id}`, { S: 'whole' }])));
    const { revisions } = await home.hub.log({ partner: 'a' });
    expect(revisions.map(({ file, review }) => `${file} ${review.action}`).reverse()).toEqual(
      loans.flatMap(({ id }) => [`${id}-half.xml approve`, `${id}-whole.xml approve`]),
    );
    for (const { id } of loans)
      expect(await home.hub.transaction(id)).toMatchObject({
        state: 'committed',
        reviews: STEPS.map(({ action }) => ({ action })),
      });
    const sent = (pattern) => readdirSync(home.box('a', 'outbox')).filter((name) => pattern.test(name)).length;
    expect([/^receipt-\d+\.txt/, /-decided/, /-reopened/].map(sent)).toEqual(
      [3, 3, 1].map((each) => each * loans.length),
    );
  },
);
