import type { ReadOptions, Source } from '../../model/codec.js';
import { misuse, type Place, refused, warning } from '../../model/problem.js';
import { firstBytes, lineAt, once, skipBytes, utf16ToUtf8 } from './bytes.js';
import { type Charset, charsetOf, encodingName, UTF_8 } from './charset.js';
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
const NAME_IT = 'name the encoding in the agreement or on the command line';

function refusal({ cause }: Finding, expected: string, place: Place): Error {
  if (cause === 'mixed') {
    const message = 'the file is partly UTF-8, but this line is not. Save the whole file in one encoding.';
    return refused('encoding-mixed', message, place);
  }
  if (cause === 'undecided') {
    const message = `the text reads differently in windows-1250 and ISO-8859-2, and nothing tells which is meant. Declare it in the file, or ${NAME_IT}.`;
    return refused('encoding-undecided', message, place);
  }
  return refused('encoding-invalid', `a byte here is not ${expected}. Correct the file, or ${NAME_IT}.`, place);
}

function overrideOf({ encoding }: Options): string | undefined {
  const name = encoding === undefined ? undefined : encodingName(encoding);
  if (encoding === undefined || name) return name;
  throw misuse(
    'encoding-unknown',
    `"${encoding}" is no encoding that we read. Name one such as utf-8 or windows-1250.`,
  );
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
      const claim = said === undefined ? 'no encoding is declared' : `the encoding is given as ${said}`;
      const message = `${claim}, but the bytes are ${encoding} and were read so. If that is wrong, ${NAME_IT}.`;
      options.report(warning('encoding-inferred', message, { file }));
    }
    return { encoding, charset, chunks };
  }

  async function accept({ encoding, finding }: Verdict, expected: string): Promise<TextFile> {
    const place = { file, line: finding && (await lineAt(bytes(), finding.offset)) };
    if (encoding === undefined) throw refusal(finding as Finding, expected, place);
    if (finding) {
      const message = `this line was read as ${encoding}, but looks like another encoding. Check its letters; if they are wrong, ${NAME_IT}.`;
      options.report(warning('encoding-doubtful', message, place));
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
  if (override && override !== 'utf-16') return accept(confirm(found, override), override);
  if (found.high.size === 0) {
    const encoding = label === undefined ? convention.implied : named && named !== 'utf-16' ? named : 'utf-8';
    return settle(encoding, charsetOf(encoding));
  }
  if (label !== undefined && !named && found.notUtf8.count > 0) {
    const message = `the file declares "${label}", which is no encoding that we read. Save it as UTF-8, or ${NAME_IT}.`;
    throw refused('encoding-unknown', message, { file, line: 1 });
  }
  const page = named && !/^(?:utf-|us-ascii)/.test(named) ? named : undefined;
  return accept(infer(found, page, convention.usual), page ?? `utf-8 or ${convention.usual}`);
}
