/*
 * A row has our `job`, the `peer` whose time ours is divided by, and its targets: the highest `ratio` and the most
 * `megabytes`. It may set its own number of `runs`, and have a `note` that is measured after them.
 */

/** The most that a job on a whole file may take, in MB. */
export const MEMORY = 400;

export const wholeFile = (job, peer, ratio) => ({ job, peer, ratio, megabytes: MEMORY });

/**
 * A row that must take half the time of the same job in another build. `jobOn` gives the job for some homes. Without
 * another build, the row has only our own figures.
 */
export function twiceAsFast(bench, jobOn, store) {
  const peer = bench.other && jobOn(bench.homes({ store, build: bench.other }));
  const job = jobOn(bench.homes({ store }));
  return peer ? wholeFile(job, { ...peer, name: 'the other build' }, 0.5) : wholeFile(job);
}
