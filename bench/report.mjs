import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, release, totalmem, type } from 'node:os';
import { run } from './processes.mjs';

const COLUMNS = ['job', 'seconds', 'CPU s', 'peak MB', 'peer', 'its seconds', 'ratio', 'target'];
const TEXT_COLUMNS = ['job', 'peer', 'target'];
const print = (cells) => console.log(`| ${cells.map((cell) => cell ?? '').join(' | ')} |`);

function machine(folder, { build, other }) {
  const firstLine = (command) => run(command).split('\n')[0];
  return {
    processor: `${availableParallelism()} cores of ${cpus()[0]?.model}`,
    memory: `${(totalmem() / 2 ** 30).toFixed(1)} GiB`,
    system: `${type()} ${release()}`,
    'file system': firstLine(['stat', '-f', '-c', '%T', folder]),
    'load at the start': loadavg()[0].toFixed(2),
    geodelta: firstLine([...build.cli, '--version']),
    'the other build': other?.dist,
    node: firstLine([build.cli[0], '--version']),
    osmium: firstLine(['osmium', '--version']),
    gdal: firstLine(['ogr2ogr', '--version']),
  };
}

/** Each target of a row, in words, and whether it is met. */
function targetsOf(row, ratio, megabytes) {
  return [
    row.ratio && { text: `${row.ratio}`, met: ratio <= row.ratio },
    row.megabytes && { text: `${row.megabytes} MB`, met: megabytes <= row.megabytes },
  ].filter(Boolean);
}

/**
 * Prints a Markdown table for each group, row by row, and keeps the JSON file up to date, so that a run cut short leaves
 * its results.
 */
export class Report {
  rows = [];
  failures = [];
  #started = performance.now();
  #group = '';
  #notes = [];

  constructor(path, folder, settings, builds) {
    Object.assign(this, { path, settings, machine: machine(folder, builds) });
  }

  startGroup(name) {
    this.#group = name;
    console.log(`## ${name}\n`);
    print(COLUMNS);
    print(COLUMNS.map((column) => (TEXT_COLUMNS.includes(column) ? '---' : '--:')));
  }

  endGroup() {
    const minutes = (performance.now() - this.#started) / 60_000;
    console.log(`\n${[...this.#notes, `The group took ${minutes.toFixed(1)} minutes.`].join(' ')}\n`);
    [this.#started, this.#notes] = [performance.now(), []];
  }

  add(row, ours, peer, note) {
    const ratio = peer ? ours.seconds / peer.seconds : null;
    const targets = targetsOf(row, ratio, ours.megabytes);
    const target = targets.map(({ text, met }) => (met ? text : `**${text}: missed**`)).join(', ');
    const own = [ours.seconds.toFixed(2), ours.processor.toFixed(2), ours.megabytes.toFixed(0)];
    print([ours.name, ...own, peer?.name, peer?.seconds.toFixed(2), ratio?.toFixed(2), target]);
    if (note) this.#notes.push(note);
    this.rows.push({ group: this.#group, job: ours.name, ours, peer: peer ?? null, ratio, targets, note });
    this.#save();
  }

  fail({ job }, error) {
    print([job.name, 'failed', ...COLUMNS.slice(2).map(() => '')]);
    console.error(error.message);
    this.failures.push({ group: this.#group, job: job.name, message: error.message });
  }

  finish() {
    const { size, runs } = this.settings;
    console.log(`${size} features. Times are medians of ${runs} runs, and memory is the highest peak.\n`);
    for (const [name, value] of Object.entries(this.machine)) if (value) console.log(`- ${name}: ${value}`);
    this.#save();
    console.log(`\nJSON: ${this.path}`);
  }

  #save() {
    const { settings, machine, rows, failures } = this;
    writeFileSync(this.path, `${JSON.stringify({ ...settings, machine, rows, failures }, null, 2)}\n`);
  }
}
