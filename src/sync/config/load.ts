import { isAscii } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import * as v from 'valibot';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { error, GeodeltaError, misuse } from '../../model/problem.js';
import { readText } from '../files/text.js';
import type { Config } from './config.js';
import { configSchema } from './schema.js';

/** The offset of the deepest key of the path that the document has. */
function offsetOf(document: Document, path: readonly unknown[]): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marked = pair?.key ?? node;
    if (isNode(marked)) offset = marked.range?.[0] ?? offset;
  }
  return offset;
}

export function parseConfig(source: string, file: string): Config {
  const lineCounter = new LineCounter();
  const document = parseDocument(source.replace(/\r\n?/g, '\n'), {
    schema: 'failsafe',
    lineCounter,
    prettyErrors: false,
  });
  const fault = (message: string, offset: number) =>
    error('bad-config', message, { file, line: lineCounter.linePos(offset).line });
  const [broken] = document.errors;
  if (broken) throw new GeodeltaError('usage', [fault(`this is not valid YAML: ${broken.message}`, broken.pos[0])]);

  let data: unknown;
  try {
    data = document.toJS({ mapAsMap: true });
  } catch (cause) {
    throw misuse(
      'bad-config',
      `this is not valid YAML: ${(cause as Error).message}. Put text that starts with * in quotes`,
      { file },
    );
  }
  const result = v.safeParse(configSchema, data, { abortPipeEarly: true });
  if (result.success) return result.output;
  const problems = result.issues.map((issue) => {
    const path = issue.path?.map((step) => step.key) ?? [];
    return fault(`${path.join('.') || 'the file'} ${issue.message}`, offsetOf(document, path));
  });
  throw new GeodeltaError('usage', problems);
}

export async function loadConfig(file: string): Promise<Config> {
  const bytes = await readFile(file).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'ENOENT' && cause.code !== 'ENOTDIR') throw cause;
    throw misuse('no-home', 'there is no home here. Make one with "geodelta init", or name one with --home', { file });
  });
  const source =
    isAscii(bytes) && !bytes.includes(0)
      ? bytes.toString()
      : await readText(file).catch((cause: unknown) => {
          throw cause instanceof GeodeltaError
            ? misuse('bad-config', `its encoding cannot be told (${cause.problems[0]?.message}). Save it as UTF-8`, {
                file,
              })
            : cause;
        });
  const config = parseConfig(source, file);
  const partners = new Map(config.partners);
  for (const [name, agreement] of partners) {
    if (agreement.polygonFile === undefined) continue;
    const { readArea } = await import('../view/area.js');
    const polygon = await readArea(resolve(dirname(file), agreement.polygonFile), config.crs).catch(
      (cause: unknown) => {
        throw cause instanceof GeodeltaError
          ? misuse('bad-config', `partners.${name}.polygon: ${cause.message}`, { file })
          : cause;
      },
    );
    partners.set(name, { ...agreement, terms: { ...agreement.terms, polygon } });
  }
  return { ...config, partners };
}
