import type { ReadOptions, Source } from '../../model/codec.js';
import { GeodeltaError } from '../../model/problem.js';
import { firstBytes, once } from '../text/bytes.js';
import { type Convention, openText } from '../text/open.js';
import { ISO } from './alphabet.js';
import { hasIntactHint } from './hint.js';
import type { SwingText } from './lines.js';
import { type Outline, scan } from './scan.js';

/** §32 fixes the encoding, so every file counts as declaring it. */
const CONVENTION: Convention = { declared: () => ISO.name, implied: ISO.name, usual: ISO.name };
const HEAD_BYTES = 1024;

export interface SwingFile extends Outline {
  readonly text: SwingText;
}

function scanOnce(source: Source, text: SwingText, ignoreChecksums = false): Promise<Outline> {
  // ISO-8859-2 with stray bytes of windows-1250 has the same name, but is another charset.
  const name = `swing scan in ${text.charset === ISO ? 'plain ISO' : text.encoding}, ${ignoreChecksums}`;
  return once(source, name, () => scan(text, ignoreChecksums));
}

/** A file of ours that is still sealed is ISO-8859-2, even where its words would suggest windows-1250. */
async function openOwn(source: Source, { limits, encoding }: ReadOptions): Promise<SwingFile | undefined> {
  if (encoding !== undefined || !hasIntactHint(await firstBytes(source, HEAD_BYTES))) return undefined;
  const chunks: Source['chunks'] = (borrowed) => source.chunks(borrowed);
  const text = { name: source.name, limits, encoding: ISO.name, charset: ISO, chunks };
  try {
    const outline = await scanOnce(source, text);
    return outline.sealed ? { ...outline, text } : undefined;
  } catch (cause) {
    if (cause instanceof GeodeltaError && cause.category === 'refused') return undefined;
    throw cause;
  }
}

export async function openSwing(source: Source, options: ReadOptions): Promise<SwingFile> {
  const own = await openOwn(source, options);
  if (own) return own;
  const text = { ...(await openText(source, CONVENTION, options)), name: source.name, limits: options.limits };
  const outline = await scanOnce(source, text, options.ignoreChecksums);
  for (const problem of outline.warnings) options.report(problem);
  return { ...outline, text };
}
