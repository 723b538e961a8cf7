import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { FORMATS } from '../../src/codecs/registry.js';
import { bundle } from './bundle.mjs';
import { FORMS, makeCase } from './cases.js';
import { loadFailure, runRound } from './round.js';
import { Sandbox } from './sandbox.js';
import { collectSeeds } from './seeds.js';

const CASES = 1050;

const corpus = await collectSeeds();
const built = await bundle('child', 'planted');
afterAll(() => rmSync(built, { recursive: true }));

function sandboxOf(name, caps) {
  const sandbox = new Sandbox(join(built, `${name}.mjs`), caps);
  onTestFinished(() => sandbox.stop());
  return sandbox;
}

const caseOf = (name, format, bytes) => ({ name, format, bytes, number: 0, chunkBytes: 100, outputs: [format] });
const gasFile = (name) => caseOf(name, 'gas', readFileSync('examples/gas/network.xml'));

test('every mutated file ends in a result or a named problem', { timeout: 600_000 }, async () => {
  const failures = [];
  const figures = await runRound({
    sandbox: sandboxOf('child'),
    corpus,
    seed: Number(process.env.SEED ?? 20260),
    goesOn: (number) => number < CASES,
    folder: process.env.FUZZ_FAILURES ?? 'fuzz-failures',
    onFailure: (line) => failures.push(line),
  });
  expect(failures).toEqual([]);
  // Mutations that spoil every file, or none, would test little.
  for (const { name } of FORMATS) {
    const { cases, results, written, refusals } = figures[name];
    expect(Math.min(results, written), name).toBeGreaterThan(cases / 20);
    expect(Object.keys(refusals).length, name).toBeGreaterThan(4);
  }
});

test('every format has a seed that is read in each encoding and packing', async () => {
  const sandbox = sandboxOf('child');
  const unread = [];
  for (const { format, seeds } of corpus) {
    const isBinary = seeds.every(({ bytes }) => bytes.includes(0));
    const forms = Object.keys(FORMS).filter((name) => !isBinary || /plain|zip/.test(name));
    for (const form of forms.filter((name) => name !== 'zip of two')) {
      let isRead = false;
      for (const seed of seeds) {
        const { failure, refusal } = await sandbox.run(caseOf('input', format, FORMS[form](seed)));
        isRead = !failure && !refusal;
        if (isRead) break;
      }
      if (!isRead) unread.push(`${format} as ${form}`);
    }
  }
  expect(unread).toEqual([]);
});

test('a format without seeds is an error', async () => {
  const formats = [{ name: 'later', extensions: ['.later'] }];
  await expect(collectSeeds(formats, ['examples'])).rejects.toThrow('The format later has no seed');
});

test.each([
  ['throw', 'exception', {}],
  ['internal-error', 'exception', {}],
  ['stray rejection', 'crash', {}],
  ['endless loop', 'time', { processorMs: 1500 }],
  ['growing heap', 'memory', { heapMb: 64, residentMb: 1024 }],
  ['growing buffers', 'memory', { residentMb: 256 }],
])('a planted fault is caught: %s', async (fault, failure, caps) => {
  const sandbox = sandboxOf('planted', caps);
  expect(await sandbox.run(gasFile('sound'))).toMatchObject({ written: 1 });
  expect(await sandbox.run(gasFile(fault))).toMatchObject({ failure });
});

test('a planted endless wait is caught', async () => {
  const sandbox = sandboxOf('planted');
  expect(await sandbox.run(gasFile('sound'))).toMatchObject({ written: 1 });
  sandbox.caps.waitMs = 500;
  expect(await sandbox.run(gasFile('endless wait'))).toMatchObject({ failure: 'stall' });
});

test('a planted leak is caught once it adds up, and the next case gets a new process', async () => {
  const sandbox = sandboxOf('planted', { keptMb: 32 });
  const failures = [];
  while (failures.length < 10 && !failures.at(-1)) failures.push((await sandbox.run(gasFile('leak'))).failure);
  expect([failures[0], failures.at(-1)]).toEqual([undefined, 'leak']);
  expect((await sandbox.run(gasFile('leak'))).failure).toBeUndefined();
});

test('a round saves the case that killed its process, and goes on', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'geodelta-fuzz-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const planted = sandboxOf('planted');
  const sandbox = {
    run: (fuzzCase) => planted.run(fuzzCase.number === 1 ? gasFile('stray rejection') : fuzzCase),
    stop: () => planted.stop(),
  };
  const { all } = await runRound({ sandbox, corpus, seed: 7, goesOn: (n) => n < 4, folder, onFailure() {} });
  expect(all).toMatchObject({ cases: 4, failures: 1 });
  const { bytes, chunkBytes } = makeCase(corpus, 7, 1);
  expect(loadFailure(join(folder, '7-1.json'))).toMatchObject({ runSeed: 7, bytes, chunkBytes, failure: 'crash' });
});
