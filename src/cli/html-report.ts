import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { Change } from '../model/change.js';
import type { Feature } from '../model/feature.js';
import type { Field, Part } from '../model/field.js';
import type { Named } from '../model/json.js';
import { GeodeltaError, misuse, type Problem } from '../model/problem.js';
import { writeAtomically } from '../sync/base/atomic-files.js';
import { labelOf } from '../sync/base/describe.js';
import type { Hub } from '../sync/hub/hub.js';
import { packageFile } from '../sync/package-file.js';
import type { Conflict } from '../sync/records/conflict.js';
import type { Receipt } from '../sync/records/receipt.js';
import { groundOf } from '../sync/review/ground.js';
import { type Difference, type DiffOptions, diff } from '../sync/tools/diff.js';

/** How many conflicts and changes are read at a time. */
const BATCH = 5000;

const asset = (name: string): Promise<string> => readFile(packageFile(`dist/web/${name}`), 'utf8');
const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** With no `<` in it, nothing in the data can end its element or open a comment. */
const embedded = (value: unknown): string => JSON.stringify(value).replaceAll('<', '\\u003c');

type Add = (item: object) => Promise<void>;

/** `fill` adds the items, which go to the file as they come, and answers with the summary. src/web/report.tsx reads both. */
async function writeReport(path: string, fill: (add: Add) => Promise<object>): Promise<void> {
  const [script, style] = await Promise.all([asset('report.js'), asset('report.css')]);
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; base-uri 'none'; form-action 'none'`;
  const { readable, writable } = new TransformStream<Buffer, Buffer>();
  const writer = writable.getWriter();
  const put = (text: string): Promise<void> => writer.write(Buffer.from(text));

  const produce = async (): Promise<void> => {
    await put(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>geodelta report</title>
<style>${style}</style>
</head>
<body>
<div id="root"></div>
<noscript>This report needs JavaScript. Save it, and open it in a browser.</noscript>
<script type="application/x-ndjson" id="items">
`);
    const summary = await fill((item) => put(`${embedded(item)}\n`));
    await put(`</script>
<script type="application/json" id="summary">${embedded(summary)}</script>
<script>${script}</script>
</body>
</html>
`);
    await writer.close();
  };

  // Each side stops the other when it fails, and both end before the failure is told, so that no file is left.
  const producing = produce();
  producing.catch((cause) => writer.abort(cause)).catch(() => {});
  try {
    await writeAtomically(path, readable);
  } catch (cause) {
    await readable.cancel(cause).catch(() => {});
    await producing.catch(() => {});
    throw cause;
  }
  await producing;
}

/** A report is sent to others, who need not learn the folders of this machine. */
function withoutFolders(problems: readonly Problem[]): Problem[] {
  return problems.map(({ params: _, file, ...problem }) => ({ ...problem, file: file && basename(file) }));
}

/** A report is sent on, so it must not carry values that it does not show. */
function shown(feature: Feature, fields: readonly Field[]): Feature {
  const changed = <T>(part: Part, list: Named<T> = []): Named<T> =>
    list.filter(([name]) => fields.some((field) => field.part === part && field.name === name));
  const { kind, id, properties, geometries, links, details } = feature;
  return {
    kind,
    id,
    geometries,
    properties: changed('properties', properties),
    links: links && changed('links', links),
    details: details && changed('details', details),
  };
}

function listed({ op, before, after }: Change, fields: readonly Field[]): object {
  const label = labelOf(after ?? before);
  return { op, before: before && shown(before, fields), after: after && shown(after, fields), fields, label };
}

/** Runs `diff`, and writes its changes to a report. */
export async function diffReport(
  path: string,
  oldFile: string,
  newFile: string,
  options: DiffOptions,
): Promise<Difference> {
  if ([oldFile, newFile, options.output].some((other) => other !== undefined && resolve(other) === resolve(path)))
    throw misuse(
      'bad-output.same-file',
      {},
      {
        file: path,
      },
    );
  let result!: Difference;
  await writeReport(path, async (add) => {
    result = await diff(oldFile, newFile, {
      ...options,
      onChange: ({ op, before, after }, changed) => {
        const fields = changed.map(({ part, name }) => ({ part, name }));
        return add(listed({ op, before, after } as Change, fields));
      },
    });
    const files = [basename(oldFile), basename(newFile)];
    const { crs, header, problems } = result;
    return { type: 'diff', files, crs, header, ground: groundOf(crs), problems: withoutFolders(problems) };
  });
  return result;
}

/** The feature in the hub. A conflict about a property has neither a geometry nor a name of its own. */
async function storedFeature(hub: Hub, { kind, id }: Conflict): Promise<Feature | undefined> {
  try {
    return (await hub.show(kind, id)).feature ?? undefined;
  } catch (cause) {
    if (cause instanceof GeodeltaError && cause.category === 'usage') return undefined;
    throw cause;
  }
}

/** The report works out the changed fields itself, since a boundary that follows a point lists none. */
const pending = ({ op, before, after }: Change): object => ({ op, before, after });

/** Writes a held file's conflicts, changes and findings: the first `limit` of each. */
export async function transactionReport(path: string, hub: Hub, id: string, limit = Infinity): Promise<void> {
  const { details: _, changes: __, lent, receipt, notation, ...transaction } = await hub.transaction(id, { limit: 0 });
  const { crs } = await hub.status();
  await writeReport(path, async (add) => {
    for (let offset = 0; offset < limit; offset += BATCH) {
      const page = await hub.transaction(id, { offset, limit: Math.min(BATCH, limit - offset) });
      if (page.receipt?.delivery !== receipt?.delivery) throw misuse('stale-decision.transaction', { id });
      for (const conflict of page.details) {
        const stored = await storedFeature(hub, conflict);
        await add({ ...conflict, place: stored?.geometries, label: labelOf(stored) });
      }
      for (const change of page.changes) await add(pending(change));
      if (Math.max(page.details.length, page.changes.length) < BATCH) break;
    }
    return {
      type: 'transaction',
      transaction: { ...transaction, findings: withoutFolders(transaction.findings) },
      problems: withoutFolders(receipt?.outcome === 'held' ? receipt.problems : []),
      ground: groundOf(crs),
      senderGround: groundOf(notation?.crs ?? crs, notation),
    };
  });
}

/** Writes the changes and the problems that a dry run's receipt lists. */
export function dryRunReport(path: string, receipt: Receipt): Promise<void> {
  const { changes = [], changeCount = 0, file, from, outcome, conflicts, crs, problems } = receipt;
  return writeReport(path, async (add) => {
    for (const change of changes) await add(pending(change));
    const facts = { file: basename(file), from, outcome, conflicts, changeCount };
    return { type: 'dry-run', ...facts, ground: groundOf(crs), problems: withoutFolders(problems) };
  });
}
