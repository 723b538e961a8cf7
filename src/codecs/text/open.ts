import type { ReadOptions, Source } from '../../model/codec.js';
import { misuse, type Place, refused, warning } from '../../model/problem.js';
import { firstBytes, lineAt, once, skipBytes, utf16ToUtf8 } from './bytes.js';
import { type Charset, charsetOf, encodingName, isoWithStrays, UTF_8 } from './charset.js';
import { headText, signatureOf } from './head.js';
import { confirm, type Finding, infer, type Verdict } from './infer.js';
import { isAllUtf8, survey } from './survey.js';

/** How a format speaks of encodings. */
export interface Convention {
  /** The name that the first characters of a file give to its encoding. */
  declared(head: string): string | undefined;
  /** What holds without a declaration. Any other encoding is then inferred, with a warning. */
  readonly implied: string;
  /** The code page to expect of a file that names none and is not UTF-8. */
  readonly usual: string;
  /** Files in other code pages are so rare that bytes which fit several are read in the usual one. */
  readonly trustsUsual?: boolean;
}

export interface TextFile {
  /** The encoding of the file itself. */
  readonly encoding: string;
  /** Decodes `chunks`, all of which it is known to cover. */
  readonly charset: Charset;
  /** The bytes after any byte-order mark. UTF-16 comes as UTF-8, so that ASCII is always one byte a character. */
  chunks: Source['chunks'];
}

type Options = Pick<ReadOptions, 'report' | 'encoding'>;

const HEAD_BYTES = 4096;

function refusal({ cause }: Finding, expected: readonly string[], place: Place): Error {
  if (cause === 'mixed') {
    return refused('encoding-mixed', {}, place);
  }
  if (cause === 'undecided') {
    return refused('encoding-undecided', {}, place);
  }
  return refused('encoding-invalid.byte', { expected }, place);
}

function overrideOf({ encoding }: Options): string | undefined {
  const name = encoding === undefined ? undefined : encodingName(encoding);
  if (encoding === undefined || name) return name;
  throw misuse('encoding-unknown.given', { encoding });
}

/**
 * Settles the encoding of a file. That takes one quick pass over all of it, since the byte that decides may come last,
 * and text that has been handed on cannot be taken back.
 */
export async function openText(source: Source, convention: Convention, options: Options): Promise<TextFile> {
  const file = source.name;
  const head = await firstBytes(source, HEAD_BYTES);
  const signature = signatureOf(head);
  const override = overrideOf(options);
  const label = convention.declared(headText(head))?.trim() || undefined;
  const named = override ?? (label === undefined ? undefined : encodingName(label));
  const bytes: Source['chunks'] = (borrowed) => skipBytes(source.chunks(borrowed), signature?.mark ?? 0);

  function settle(encoding: string, charset: Charset, chunks = bytes): TextFile {
    const said = override ?? label;
    const expected = said === undefined ? (signature?.mark ? signature.encoding : convention.implied) : named;
    if (expected === undefined || (expected === 'utf-16' ? !encoding.startsWith(expected) : expected !== encoding)) {
      options.report(
        said === undefined
          ? warning('encoding-inferred.undeclared', { encoding }, { file })
          : warning('encoding-inferred.declared', { declared: said, encoding }, { file }),
      );
    }
    return { encoding, charset, chunks };
  }

  async function accept({ encoding, finding }: Verdict, expected: readonly string[]): Promise<TextFile> {
    const place = { file, line: finding && (await lineAt(bytes(), finding.offset)) };
    if (encoding === undefined) throw refusal(finding as Finding, expected, place);
    if (finding?.cause === 'stray') {
      options.report(warning('encoding-doubtful.stray', {}, place));
      return settle(encoding, isoWithStrays());
    }
    if (finding) {
      options.report(warning('encoding-doubtful', { encoding }, place));
    }
    return settle(encoding, charsetOf(encoding));
  }

  // These two leave no room for doubt, so they outrank even an override.
  if (signature && signature.encoding !== 'utf-8') {
    return settle(signature.encoding, UTF_8, () => utf16ToUtf8(bytes(), signature.encoding, file));
  }
  const expectsUtf8 = signature || (label === undefined && !override ? convention.implied : named) === 'utf-8';
  if (expectsUtf8 && (await once(source, 'utf-8', () => isAllUtf8(bytes(true))))) return settle('utf-8', UTF_8);

  const found = await once(source, 'survey', () => survey(bytes(true)));
  if (override && override !== 'utf-16') return accept(confirm(found, override), [override]);
  if (found.high.size === 0) {
    const encoding = label === undefined ? convention.implied : named && named !== 'utf-16' ? named : 'utf-8';
    return settle(encoding, charsetOf(encoding));
  }
  if (label !== undefined && !named && found.notUtf8.count > 0) {
    throw refused('encoding-unknown.declared', { label }, { file, line: 1 });
  }
  const page = named && !/^(?:utf-|us-ascii)/.test(named) ? named : undefined;
  const verdict = infer(found, page, convention.usual);
  const isUsual = convention.trustsUsual && verdict.finding?.cause === 'undecided';
  return accept(isUsual ? confirm(found, convention.usual) : verdict, page ? [page] : ['utf-8', convention.usual]);
}
