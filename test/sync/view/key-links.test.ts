import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gas, pipe, valve } from '../../support/gas.js';
import { contentOf, counts, makeHome } from '../../support/home.js';
import { mark, note, parcel, swing } from '../../support/swing.js';

const KEYED = 'translate: { pipe: { key: No } }';
const u = (id, fields) => pipe(id, { c: 'u', ...fields });
const config = (terms) => `links: { valve: { Pipe: pipe } }\npartners: { a: { ${terms} } }`;
const target = async (home) => (await home.state())['valve v'].Pipe;

/** Valve v is on pipe y, which partner a knows as B. */
async function network(terms = KEYED) {
  const home = await makeHome(config(terms));
  await home.load(gas(pipe('x', { No: 'A' }), pipe('y', { No: 'B' }), valve('v', { Pipe: 'y' })));
  return home;
}

const renumber = (home) => home.load(gas(u('x', { No: 'B' }), u('y', { No: 'C' })));

describe('a link to a keyed kind', () => {
  test.each(['gas', 'geojson', 'swing'])('is a key in %s, and comes back as no change', async (format) => {
    const home = await network(`${KEYED}, format: ${format}`);
    const { file } = await home.hub.send('a');
    const { writable } = await home.hub.checkout('a');
    for (const path of [file, writable, await home.exported({ partner: 'a' })])
      expect((await contentOf(path))['valve v'].Pipe).toBe('B');
    await renumber(home);
    expect((await home.hub.checkin(writable, { from: 'a' })).outcome).toBe('unchanged');
    expect((await home.hub.import(file, { from: 'a' })).outcome).toBe('unchanged');
  });

  test('is sent again when its target is renumbered, and only then', async () => {
    const home = await network();
    await home.feed('a');
    await home.load(gas(u('y', { DN: '1' })));
    expect(Object.keys(await home.feed('a'))).toEqual(['pipe B']);
    await renumber(home);
    expect((await home.feed('a'))['valve v']).toEqual({ mark: 'update', Pipe: 'C' });
    expect((await home.state({ partner: 'a', since: 2 }))['valve v']).toEqual({ mark: 'update', Pipe: 'C' });
    expect(await home.feed('a')).toBeNull();
  });

  test('is sent again when the partner gets a key', async () => {
    const home = await network('');
    await home.feed('a');
    await home.restart(config(KEYED));
    expect((await home.feed('a'))['valve v'].Pipe).toBe('B');
  });

  test("is read in the partner's meaning, and corrected in its next feed", async () => {
    const home = await network();
    await home.feed('a');
    await renumber(home);
    await home.feed('a', { leave: true });
    expect(await home.from('a', gas(valve('v', { Pipe: 'B' })))).toMatchObject({
      outcome: 'unchanged',
      leftAlone: [{ id: 'v', fields: ['Pipe'] }],
    });
    await home.from('a', gas(valve('w', { Pipe: 'A' })));
    expect((await home.state())['valve w'].Pipe).toBe('x');
    expect((await home.feed('a'))['valve w'].Pipe).toBe('B');
  });

  test('is an edit where the old target has since got that key, unknown to the partner', async () => {
    const home = await network();
    await home.feed('a');
    await home.load(gas(u('x', { No: 'Z' }), u('y', { No: 'A' })));
    await home.from('a', gas(valve('v', { Pipe: 'A' })));
    expect(await target(home)).toBe('x');
  });

  test('holds the file where it is new and may mean two features', async () => {
    const home = await network();
    await home.feed('a');
    await renumber(home);
    await home.feed('a', { leave: true });
    expect((await home.from('a', gas(valve('w', { Pipe: 'B' })))).disputes).toMatchObject([
      { reason: 'key-ambiguous' },
    ]);
  });

  test('may lead to a new feature further down, which gets another ID in the hub', async () => {
    const home = await network();
    await home.feed('a');
    expect(counts(await home.from('a', gas(valve('v', { Pipe: 'x' }), pipe('x', { c: 'i' }))))).toEqual([1, 1, 0]);
    expect(await target(home)).toBe('x-2');
    expect(await home.feed('a')).toBeNull();
  });

  test("falls back to the hub's ID", async () => {
    const home = await network();
    await home.feed('a');
    expect((await home.from('a', gas(valve('v', { Pipe: 'y' })))).outcome).toBe('unchanged');
    await home.from('a', gas(valve('v', { Pipe: 'x' })));
    expect(await target(home)).toBe('x');
    expect(await home.feed('a')).toEqual({ 'valve v': { mark: 'update', Pipe: 'A' } });
  });

  test("is an edit where the new key happens to be the hub's ID of the old target", async () => {
    const home = await network();
    await home.load(gas(u('x', { No: 'y' })));
    await home.feed('a');
    await home.from('a', gas(valve('v', { Pipe: 'y' })));
    expect(await target(home)).toBe('x');
  });

  test('is read again in a snapshot whose record has not changed', async () => {
    const home = await makeHome(config(`${KEYED}, delivers: snapshot`));
    await home.from('a', gas(pipe('A', { M: '1' }), pipe('B', { M: '2' }), valve('v', { Pipe: 'B' })));
    await home.feed('a');
    await home.load(gas(u('A', { No: 'B' }), u('B', { No: 'C' })));
    await home.hub.ack('a', (await home.hub.send('a')).number);
    await home.from('a', gas(pipe('B', { M: '1' }), pipe('C', { M: '2' }), valve('v', { Pipe: 'B' })));
    expect(await target(home)).toBe('A');
  });

  test('is a key in a file that decides a conflict', async () => {
    const home = await network();
    await home.feed('a');
    await home.load(gas(pipe('z', { No: 'Z' }), valve('v', { c: 'u', Pipe: 'z' })));
    const { transaction } = await home.from('a', gas(valve('v', { Pipe: 'A' })));
    await home.hub.resolve(transaction, { file: home.file(gas(valve('v', { Pipe: 'B' }))) });
    expect(await target(home)).toBe('y');
  });
});

describe('references and links of SWING', () => {
  async function cadastre(format) {
    const home = await makeHome(`partners: { a: { format: ${format}, translate: { PKT: { key: No } } } }`);
    const marks = [
      [0, 0],
      [9, 0],
      [0, 9],
      [9, 9],
    ].map((at, i) => mark(i + 1, at, { No: `P${i + 1}` }));
    await home.load(swing(marks, parcel(1, [1, 2, 3]), note(1, {}, ['WG,Mark,PKT,1;'])));
    const { file } = await home.hub.send('a');
    // Without its checksums, the file can be edited as text.
    const text = readFileSync(file, 'latin1').replace(/XC,\d+;/g, 'X;');
    const stored = async () => readFileSync(await home.exported(), 'latin1');
    return { home, text, stored, deliver: (content) => home.from('a', Buffer.from(content, 'latin1')) };
  }

  test('a vertex names its point by the key', async () => {
    const { home, text, stored, deliver } = await cadastre('swing');
    expect(text).toContain('P,P,PKT,P3;');
    expect((await deliver(text)).outcome).toBe('unchanged');
    expect(counts(await deliver(text.replace('P,P,PKT,P3;', 'P,P,PKT,P4;')))).toEqual([0, 1, 0]);
    expect(await stored()).toContain('P,P,PKT,4;');
    await home.load(swing(mark(4, [9, 9], { No: 'Q' })));
    expect(readFileSync((await home.hub.send('a')).file, 'latin1')).toContain('P,P,PKT,Q;');
  });

  test.each([
    ['swing', 'WG,Mark,PKT,P1;'],
    ['gas', 'n="Mark" v="P1"'],
    ['geojson', '"Mark":"P1"'],
  ])('a link has the key in %s', async (format, link) => {
    const { text, stored, deliver } = await cadastre(format);
    expect(text).toContain(link);
    expect((await deliver(text)).outcome).toBe('unchanged');
    const edited = text.replace(link, link.replace('P1', 'P2')).replaceAll(' c="i"', '');
    expect(counts(await deliver(edited))).toEqual([0, 1, 0]);
    expect(await stored()).toContain('WG,Mark,PKT,2;');
  });
});
