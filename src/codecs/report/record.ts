import { createHash } from 'node:crypto';
import { total } from '../../model/change.js';
import type { Quantities, WorkRecord, WorkRevision } from '../../model/work-report.js';
import { QUANTITIES } from '../../model/work-report.js';
import { mapOf } from './map.js';
import { html, Markup } from './markup.js';
import { STYLE } from './record-style.js';

// A record of acceptance, to print and sign. It is one file with no script, and loads nothing.

const HEADINGS: Record<keyof Quantities, string> = {
  inserted: 'Inserted',
  updated: 'Updated',
  deleted: 'Deleted',
  lengthAdded: 'Length added (m)',
  lengthRemoved: 'Length removed (m)',
  areaAdded: 'Area added (m²)',
  areaRemoved: 'Area removed (m²)',
};
const DONE = { insert: 'inserted', update: 'updated', delete: 'deleted' } as const;
/** About ten pages. */
const MOST_LISTED = 500;

const shortTime = (time: string): string => `${time.slice(0, 16).replace('T', ' ')} UTC`;
const note = (text: string): Markup => html`<p class="note">${text}</p>`;

function facts({ partner, transaction, since, until, made }: WorkRecord): Markup {
  const all = {
    Partner: partner ?? 'All senders',
    Transaction: transaction,
    Period: since === 0 ? `Up to revision ${until}` : `After revision ${since}, up to revision ${until}`,
    Made: shortTime(made),
  };
  return html`<dl>${Object.entries(all).map(([name, value]) => value && html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

function quantities({ by, rows, total: sums }: WorkRecord): Markup {
  if (rows.length === 0) return html`<p>Nothing was changed.</p>`;
  const isCount = (name: string): boolean => !/^(length|area)/.test(name);
  const shown = QUANTITIES.filter((name) => isCount(name) || sums[name] !== 0);
  const cells = (row: Quantities): Markup[] =>
    shown.map((name) => html`<td class="number">${row[name].toFixed(isCount(name) ? 0 : 2)}</td>`);
  return html`<table>
<thead><tr><th>Kind</th>${by.map((name) => html`<th>${name}</th>`)}${shown.map((name) => html`<th class="number">${HEADINGS[name]}</th>`)}</tr></thead>
<tbody>
${rows.map((row) => html`<tr><td>${row.kind}</td>${by.map((name) => html`<td>${row.group[name] ?? '(none)'}</td>`)}${cells(row)}</tr>\n`)}
<tr class="total"><td colspan="${by.length + 1}">Total</td>${cells(sums)}</tr>
</tbody></table>
${note('Lengths and areas are those gained or lost on the ground. Splitting or joining features changes neither.')}`;
}

function decision({ reverts, review }: WorkRevision): string {
  const what = reverts === undefined ? 'Approved' : `Revision ${reverts} reverted`;
  if (!review) return reverts === undefined ? 'Applied without review' : what;
  return `${what} by ${review.by}, ${shortTime(review.time)}${review.reason ? `: ${review.reason}` : ''}`;
}

function deliveries({ revisions, revisionCount }: WorkRecord): Markup | false {
  const row = (one: WorkRevision): Markup =>
    html`<tr><td class="number">${one.revision}</td><td class="time">${shortTime(one.time)}</td><td>${one.sender ?? '(operator)'}</td>
<td>${one.file}${one.transaction && ` (${one.transaction})`}${one.hash && html`<br><code>SHA-256 ${one.hash}</code>`}</td><td>${decision(one)}</td></tr>\n`;
  return (
    revisionCount > 0 &&
    html`<h2>Deliveries</h2>
<table><thead><tr><th class="number">Revision</th><th>Applied</th><th>Sender</th><th>File</th><th>Decision</th></tr></thead>
<tbody>${revisions.map(row)}</tbody></table>
${revisionCount > revisions.length && note(`These are the first ${revisions.length} of ${revisionCount} revisions.`)}`
  );
}

function map({ changes, total: sums, crs, origin }: WorkRecord): Markup | undefined {
  const drawn = mapOf(changes);
  const place = origin && `The work is at ${origin.x}, ${origin.y}${crs ? ` in ${crs}` : ''}.`;
  const cut = changes.length < total(sums) ? ` The map has the first ${changes.length} of ${total(sums)} changes.` : '';
  return drawn && html`<h2>Map</h2>\n<figure>${drawn}${note(`${place}${cut}`)}</figure>`;
}

function features({ changes, total: sums }: WorkRecord): Markup | false {
  const listed = changes.slice(0, MOST_LISTED);
  return (
    listed.length > 0 &&
    html`<h2>Annex: changed features</h2>
<table><thead><tr><th>Kind</th><th>ID</th><th>Change</th><th>Changed fields</th></tr></thead>
<tbody>${listed.map(({ kind, id, op, fields }) => html`<tr><td>${kind}</td><td>${id}</td><td>${DONE[op]}</td><td>${fields.join(', ')}</td></tr>\n`)}</tbody></table>
${listed.length < total(sums) && note(`These are the first ${listed.length} of ${total(sums)} changes.`)}`
  );
}

export function toHtml(record: WorkRecord): string {
  const styleHash = createHash('sha256').update(STYLE).digest('base64');
  const subject = [record.partner, record.transaction].filter(Boolean).join(', ');
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${styleHash}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Record of acceptance${subject && `: ${subject}`}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
<h1>Record of acceptance</h1>
${facts(record)}
<h2>Work done</h2>
${quantities(record)}
${record.problems.map(({ message }) => note(`Note: ${message}.`))}
${map(record)}
${deliveries(record)}
<div class="signatures"><p>Handed over by (name, date, signature)</p><p>Accepted by (name, date, signature)</p></div>
${features(record)}
</main>
</body>
</html>
`.text;
}
