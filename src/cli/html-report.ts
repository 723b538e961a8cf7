import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { Feature } from '../model/feature.js';
import type { Field, Part } from '../model/field.js';
import type { Named } from '../model/json.js';
import { GeodeltaError, misuse } from '../model/problem.js';
import { writeAtomically } from '../sync/base/atomic-files.js';
import type { Hub } from '../sync/hub/hub.js';
import { packageFile } from '../sync/package-file.js';
import type { Conflict } from '../sync/records/conflict.js';
import { type Difference, type DiffOptions, diff } from '../sync/tools/diff.js';

/** The largest limit that the store takes. */
const EVERY = 2 ** 31 - 1;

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
        return add({ op, before: before && shown(before, fields), after: after && shown(after, fields), fields });
      },
    });
    // A report is sent to others, who need not learn the folders of this machine.
    return { type: 'diff', files: [basename(oldFile), basename(newFile)], crs: result.crs, header: result.header };
  });
  return result;
}

/** A conflict about a property has no geometry of its own, so the report shows where the hub has the feature. */
async function placeOf(hub: Hub, { kind, id, field }: Conflict): Promise<Feature['geometries'] | undefined> {
  if (!field || field.part === 'geometries') return undefined;
  try {
    return (await hub.show(kind, id)).feature?.geometries;
  } catch (cause) {
    if (cause instanceof GeodeltaError && cause.category === 'usage') return undefined;
    throw cause;
  }
}

export async function transactionReport(path: string, hub: Hub, id: string, limit = EVERY): Promise<void> {
  const { details, receipt: _, changes: __, ...transaction } = await hub.transaction(id, { limit });
  await writeReport(path, async (add) => {
    for (const conflict of details) await add({ ...conflict, place: await placeOf(hub, conflict) });
    return { type: 'transaction', transaction };
  });
}
