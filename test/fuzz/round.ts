import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { makeCase } from './cases.js';

/** Writes the input as a file of its own, and beside it the seed and all else that a replay needs. */
function saveFailure(folder, { bytes, ...fuzzCase }, { failure, detail }) {
  const stem = `${fuzzCase.runSeed}-${fuzzCase.number}`;
  const input = `${stem}-${fuzzCase.name}`;
  const path = join(folder, `${stem}.json`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, input), bytes);
  writeFileSync(path, JSON.stringify({ ...fuzzCase, input, failure, detail }, null, 2));
  return path;
}

export function loadFailure(path) {
  const saved = JSON.parse(readFileSync(path, 'utf8'));
  return { ...saved, bytes: readFileSync(join(dirname(path), saved.input)) };
}

const noFigures = () => ({
  cases: 0,
  results: 0,
  refusals: {},
  failures: 0,
  written: 0,
  ms: 0,
  slowest: { ms: 0 },
  peakMb: 0,
});

function count(figures, number, { failure, refusal, written = 0, ms = 0, peakMb = 0 }) {
  figures.cases++;
  if (failure) figures.failures++;
  else if (refusal) figures.refusals[refusal] = (figures.refusals[refusal] ?? 0) + 1;
  else figures.results++;
  figures.written += written;
  figures.ms += ms;
  if (ms > figures.slowest.ms) figures.slowest = { ms, number };
  figures.peakMb = Math.max(figures.peakMb, peakMb);
}

/** Runs cases while `goesOn(number)` holds, whatever fails. Gives the figures of each format, and those of `all`. */
export async function runRound({ sandbox, corpus, seed, goesOn, folder, onFailure }) {
  const figures = Object.fromEntries([...corpus.map(({ format }) => format), 'all'].map((name) => [name, noFigures()]));
  try {
    for (let number = 0; goesOn(number); number++) {
      const fuzzCase = makeCase(corpus, seed, number);
      const outcome = await sandbox.run(fuzzCase);
      for (const name of [fuzzCase.format, 'all']) count(figures[name], number, outcome);
      if (!outcome.failure) continue;
      const cause = outcome.detail.split('\n', 2).join('').slice(0, 200);
      onFailure(`${saveFailure(folder, fuzzCase, outcome)}: ${fuzzCase.format}: ${outcome.failure}: ${cause}`);
    }
  } finally {
    sandbox.stop();
  }
  return figures;
}
