import * as v from 'valibot';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { error, GeodeltaError, misuse } from '../../model/problem.js';
import type { Config } from './config.js';
import { configSchema } from './schema.js';
import { mayHoldPassword, STORE_FORM } from './store-url.js';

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

/** The line of a key, for a fault that is found after parsing. */
export function lineOf(source: string, path: readonly string[]): number {
  const lineCounter = new LineCounter();
  const document = parseDocument(source, { schema: 'failsafe', lineCounter });
  return lineCounter.linePos(offsetOf(document, path)).line;
}

export function parseConfig(source: string, file: string): Config {
  const lineCounter = new LineCounter();
  const document = parseDocument(source.replace(/\r\n?/g, '\n'), {
    schema: 'failsafe',
    lineCounter,
    prettyErrors: false,
  });
  const lines = source.split(/\r\n?|\n/);
  const withheld = { rule: STORE_FORM };
  const fault = (message: string, offset: number) => {
    const { line } = lineCounter.linePos(offset);
    const secret = mayHoldPassword(lines[line - 1] ?? '') || mayHoldPassword(message);
    return secret && message !== `store ${STORE_FORM}`
      ? error('bad-config.withheld', withheld, { file, line })
      : error('bad-config.invalid', { cause: message }, { file, line });
  };
  const [broken] = document.errors;
  if (broken) throw new GeodeltaError('usage', [fault(`this is not valid YAML: ${broken.message}`, broken.pos[0])]);

  let data: unknown;
  try {
    data = document.toJS({ mapAsMap: true });
  } catch (cause) {
    if (mayHoldPassword((cause as Error).message)) throw misuse('bad-config.withheld', withheld, { file });
    throw misuse('bad-config.yaml-alias', { cause: (cause as Error).message }, { file });
  }
  const result = v.safeParse(configSchema, data, { abortPipeEarly: true });
  if (result.success) return result.output;
  const problems = result.issues.map((issue) => {
    const path = issue.path?.map((step) => step.key) ?? [];
    return fault(`${path.join('.') || 'the file'} ${issue.message}`, offsetOf(document, path));
  });
  throw new GeodeltaError('usage', problems);
}

/** The text of a configuration without its `store`, however that is spelled, and without comments that hold one. */
export function withoutStore(source: string): string {
  const document = parseDocument(source, { schema: 'failsafe' });
  const cut = source.replace(/^store\s*:.*\n?/m, '');
  let text = source;
  if (isMap(document.contents) && document.delete('store')) {
    // Cutting the line keeps the rest as its author laid it out.
    const rest = parseDocument(cut, { schema: 'failsafe' });
    const same = rest.errors.length === 0 && JSON.stringify(rest.toJS() ?? {}) === JSON.stringify(document.toJS());
    text = same ? cut : document.toString();
  }
  return text.replace(/postgres(ql)?:\/\/\S*[^\s'",\]}]/gi, 'postgres://').replace(/(:\/\/[^:@/\s]+):\S+@/g, '$1@');
}
