import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { SingleBar } from 'cli-progress';
import { formatProblem, type Problem } from '../model/problem.js';
import { printable } from '../sync/base/describe.js';
import type { Progress } from '../sync/base/progress.js';

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 700;

let bar: SingleBar | undefined;

export function showProgress({ task, done, total }: Progress): void {
  if (!process.stderr.isTTY || performance.now() < QUIET_MS) return;
  if (!bar) {
    const { SingleBar, Presets } = createRequire(import.meta.url)('cli-progress') as typeof import('cli-progress');
    bar = new SingleBar(
      { format: '{bar} {percentage}%  {task}', barsize: 30, clearOnComplete: true, linewrap: null },
      Presets.shades_classic,
    );
    bar.start(total, done, { task: printable(task) });
  }
  bar.setTotal(total);
  bar.update(done, { task: printable(task) });
}

export function endProgress(): void {
  bar?.stop();
  bar = undefined;
}

export async function write(text: string): Promise<void> {
  endProgress();
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

const block = (lines: readonly string[]): string => lines.map((line) => `${printable(line)}\n`).join('');

export function print(lines: readonly string[]): Promise<void> {
  return write(block(lines));
}

export function warn(lines: readonly string[]): void {
  endProgress();
  process.stderr.write(block(lines));
}

export function printProblems(problems: readonly Problem[]): void {
  warn(problems.map(formatProblem));
}

/** JSON leaves some control characters as they are, which a terminal would obey. */
export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(/[\u007f-\u009f]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
}

export function table(rows: readonly (readonly (string | number | null)[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => String(cell ?? '-')));
  const width = (column: number): number =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = cells[0]?.map((_, column) => width(column)) ?? [];
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function shortTime(time: string | null): string | null {
  return time && `${time.slice(0, 19).replace('T', ' ')}Z`;
}
