// The two things that main.mjs does. Each gives the number of failures.
import { loadFailure, runRound } from './round.js';
import { Sandbox } from './sandbox.js';
import { collectSeeds } from './seeds.js';

function print(figures) {
  console.log(
    '| format | cases | results | refusals | codes | failures | files written | slowest case | peak memory | processor time |',
  );
  console.log(`| --- |${' ---: |'.repeat(9)}`);
  for (const [format, { cases, results, refusals, failures, written, slowest, peakMb, ms }] of Object.entries(
    figures,
  )) {
    const counts = [cases, results, cases - results - failures, Object.keys(refusals).length, failures, written];
    const costs = [
      `${Math.round(slowest.ms)} ms (case ${slowest.number})`,
      `${peakMb} MB`,
      `${Math.round(ms / 1000)} s`,
    ];
    console.log(`| ${[format, ...counts, ...costs].join(' | ')} |`);
  }
  for (const [format, { refusals }] of Object.entries(figures)) {
    const codes = Object.entries(refusals).sort(([, a], [, b]) => b - a);
    console.log(`\n${format}: ${codes.map((pair) => pair.join(' ')).join(', ')}`);
  }
}

export async function longRun(child, { FUZZ_MINUTES = '1', FUZZ_FAILURES = 'fuzz-failures', SEED = '1' }) {
  const [minutes, seed] = [Number(FUZZ_MINUTES), Number(SEED)];
  if (!(minutes > 0) || !Number.isInteger(seed)) throw new Error('FUZZ_MINUTES must be above 0, and SEED an integer.');
  const corpus = await collectSeeds();
  console.log(`SEED=${seed}. Seeds: ${corpus.map(({ format, seeds }) => `${format} ${seeds.length}`).join(', ')}\n`);
  let end = Date.now() + minutes * 60_000;
  // A run that is told to stop still prints its figures.
  process.once('SIGTERM', () => {
    end = 0;
  });
  const figures = await runRound({
    sandbox: new Sandbox(child),
    corpus,
    seed,
    goesOn: () => Date.now() < end,
    folder: FUZZ_FAILURES,
    onFailure: console.log,
  });
  print(figures);
  const { user, system } = process.cpuUsage();
  console.log(
    `\nMaking the seeds and the cases took another ${Math.round((user + system) / 1e6)} s of processor time.`,
  );
  return figures.all.failures;
}

export async function replay(child, files) {
  const sandbox = new Sandbox(child);
  let failures = 0;
  for (const file of files) {
    const { failure, detail, refusal = 'result', ms } = await sandbox.run(loadFailure(file));
    console.log(`${file}: ${failure ? `${failure}: ${detail}` : `${refusal} in ${Math.round(ms)} ms`}`);
    if (failure) failures++;
  }
  sandbox.stop();
  return failures;
}
