// A job is `{ name, once }`. `once` runs it, checks its result, and gives its seconds, processor time and megabytes.

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function summary({ name }, samples) {
  const times = samples.map(({ seconds }) => seconds);
  return {
    name,
    seconds: median(times),
    processor: median(samples.map(({ processor }) => processor)),
    megabytes: Math.max(...samples.map(({ megabytes }) => megabytes)),
    times,
    checked: samples[0].checked,
  };
}

/** Runs jobs in turn, round after round, so that a slow spell of the machine falls on all of them. */
export async function measure(jobs, runs) {
  const samples = jobs.map(() => []);
  for (let round = 0; round < runs; round++) {
    for (const [i, job] of jobs.entries()) {
      try {
        samples[i].push(await job.once());
      } catch (cause) {
        throw new Error(`${job.name}: ${cause.message}`, { cause });
      }
    }
  }
  return jobs.map((job, i) => summary(job, samples[i]));
}
