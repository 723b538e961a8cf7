import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, release, totalmem, type } from 'node:os';
import { CLI, run } from './processes.mjs';

/** The most that a job on a whole file may take, in MB. */
export const MEMORY = 400;

const COLUMNS = ['job', 'ours s', 'peak MB', 'peer', 'peer s', 'peer MB', 'ratio', 'target', 'met'];
const print = (cells) => console.log(`| ${cells.map((cell) => cell ?? '').join(' | ')} |`);

function machine(folder) {
  const firstLine = (command) => run(command).split('\n')[0];
  return {
    processor: `${availableParallelism()} cores of ${cpus()[0]?.model}`,
    memory: `${(totalmem() / 2 ** 30).toFixed(1)} GiB`,
    system: `${type()} ${release()}`,
    'file system': firstLine(['stat', '-f', '-c', '%T', folder]),
    'load at the start': loadavg()[0].toFixed(2),
    geodelta: firstLine([...CLI, '--version']),
    node: process.version,
    osmium: firstLine(['osmium', '--version']),
    gdal: firstLine(['ogr2ogr', '--version']),
  };
}

/** Prints each row as it comes, and keeps the JSON file up to date, so that a run cut short leaves its results. */
export class Report {
  rows = [];
  failures = [];
  group = '';

  constructor(path, folder, settings) {
    Object.assign(this, { path, settings, machine: machine(folder) });
    print(COLUMNS);
    print(COLUMNS.map(() => '---'));
  }

  /** `peer` is what ours is divided by: another tool, or our own job on the plain store. */
  row(ours, peer, { ratio: most, megabytes: room } = {}) {
    const ratio = peer ? ours.seconds / peer.seconds : null;
    const target = [most && `≤ ${most}`, room && `≤ ${room} MB`].filter(Boolean).join(', ');
    const met = target ? (!most || ratio <= most) && (!room || ours.megabytes <= room) : null;
    const figures = (result) => [result?.seconds.toFixed(2), result?.megabytes.toFixed(0)];
    const verdict = met === null ? '' : met ? 'yes' : 'NO';
    print([ours.name, ...figures(ours), peer?.name, ...figures(peer), ratio?.toFixed(2), target, verdict]);
    this.#keep({ job: ours.name, ours, peer: peer ?? null, ratio, target, met });
  }

  size(job, bytes, sourceBytes) {
    const [stored, source] = [bytes, sourceBytes].map((size) => (size / 1e6).toFixed(1));
    const ratio = bytes / sourceBytes;
    print([`${job}: ${stored} MB`, '', '', `the gas file: ${source} MB`, '', '', ratio.toFixed(2), '', '']);
    this.#keep({ job, bytes, sourceBytes, ratio });
  }

  fail(error) {
    console.error(`The group ${this.group} stopped. ${error.message}`);
    this.failures.push({ group: this.group, message: error.message });
  }

  finish() {
    const { size, runs } = this.settings;
    console.log(`\n${size} features. Times are medians of ${runs} runs, and memory is the highest peak.\n`);
    for (const [name, value] of Object.entries(this.machine)) console.log(`- ${name}: ${value}`);
    this.#save();
    console.log(`\nJSON: ${this.path}`);
  }

  #keep(row) {
    this.rows.push({ group: this.group, ...row });
    this.#save();
  }

  #save() {
    const { settings, machine, rows, failures } = this;
    writeFileSync(this.path, `${JSON.stringify({ ...settings, machine, rows, failures }, null, 2)}\n`);
  }
}
