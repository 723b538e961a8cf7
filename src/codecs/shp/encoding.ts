/**
 * Tells the encoding of a dBASE table. The agreement goes first, then the `.cpg`, then the language driver. Each is held
 * against the bytes, since programs write their default there whatever the text is in.
 */
import { isAscii, isUtf8 } from 'node:buffer';
import type { ReadOptions, Source } from '../../model/codec.js';
import { misuse, refused, warning } from '../../model/problem.js';
import { firstBytes, once } from '../text/bytes.js';
import { type Charset, charsetOf, encodingName, ISO_8859_2, isAsciiText, WINDOWS_1250 } from '../text/charset.js';
import { headText } from '../text/head.js';
import { confirm, infer } from '../text/infer.js';
import { oddWords } from '../text/plausibility.js';
import { type Survey, survey } from '../text/survey.js';
import { type DbfHeader, dbfBatches, NAME_BYTES, VALUE_BYTES } from './dbf.js';

/** The drivers that name one code page. Those for Western pages are left out: they are every program's default. */
const DRIVERS = new Map([
  [0x1f, 'cp852'],
  [0x22, 'cp852'],
  [0x23, 'cp852'],
  [0x26, 'cp866'],
  [0x40, 'cp852'],
  [0x64, 'cp852'],
  [0x65, 'cp866'],
  [0x68, 'kamenicky'],
  [0x69, 'mazovia'],
  [0x87, 'cp852'],
  [0xc8, WINDOWS_1250],
  [0xc9, 'windows-1251'],
  [0xca, 'windows-1254'],
  [0xcb, 'windows-1253'],
  [0xcc, 'windows-1257'],
]);
const DOS_PAGES = ['cp852', 'kamenicky', 'mazovia'];
const MOST_WORDS = 2000;
const CUT_CHARACTER = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

interface Evidence {
  readonly bytes: Survey;
  /** Some of the raw words that are not ASCII. */
  readonly words: readonly string[];
  /** The first record with such a word. */
  readonly line: number | undefined;
}

/** A text that fills its field may have been cut inside a character of UTF-8. */
export const withoutCutCharacter = (raw: string, width: number): string =>
  raw.length >= width ? raw.replace(CUT_CHARACTER, '') : raw;

async function evidenceOf(source: Source, header: DbfHeader): Promise<Evidence> {
  const words = new Set<string>();
  let line: number | undefined;
  /** Columns repeat their values, and each needs to be split into words only once. */
  const split = new Set<string>();
  const noteWords = (raw: string): void => {
    if (words.size >= MOST_WORDS || split.has(raw)) return;
    if (split.size < MOST_WORDS) split.add(raw);
    for (const word of raw.match(/[A-Za-z\x80-\xff]+/g) ?? []) if (!isAsciiText(word)) words.add(word);
  };
  /** What looks like half a character at the end of a full field may as well be a letter of a code page. */
  const telling = (raw: string, width: number): string => {
    noteWords(raw);
    const whole = withoutCutCharacter(raw, width);
    if (whole === raw) return raw;
    return isUtf8(Buffer.from(whole, 'latin1')) && (width === VALUE_BYTES || !isAsciiText(whole)) ? whole : raw;
  };
  const textFields = header.fields.flatMap(({ type, width }, place) => (type === 'C' ? [{ place, width }] : []));
  async function* texts(): AsyncIterable<Buffer> {
    const names = header.fields.map(({ name }) => withoutCutCharacter(name, NAME_BYTES));
    yield Buffer.from(`${names.map((name) => telling(name, Infinity)).join('\n')}\n`, 'latin1');
    for await (const batch of dbfBatches(source, header)) {
      if (isAscii(batch.bytes)) continue;
      let text = '';
      for (let record = 0; record < batch.count; record++) {
        if (batch.isDeleted(record)) continue;
        for (const { place, width } of textFields) {
          const raw = batch.cell(record, place);
          if (isAsciiText(raw)) continue;
          line ??= batch.first + record;
          text += `${telling(raw, width)}\n`;
        }
      }
      yield Buffer.from(text, 'latin1');
    }
  }
  const bytes = await survey(texts());
  return { bytes, words: [...words], line };
}

/** Undefined where the bytes make sense in no code page, or in several that read them differently. */
function guessCodePage({ bytes, words }: Evidence): string | undefined {
  const pages = [WINDOWS_1250, ISO_8859_2, ...DOS_PAGES];
  const odd = pages.map((page) => oddWords(words, charsetOf(page)));
  const fewest = Math.min(...odd);
  const best = pages.filter((_, i) => odd[i] === fewest);
  const [first = WINDOWS_1250] = best;
  // DOS pages are rare today, so one of them has to fit better than the usual two.
  if (!DOS_PAGES.includes(first)) {
    if (fewest > 2 && fewest > words.length / 2) return undefined;
    return infer(bytes, undefined, WINDOWS_1250).encoding ?? (best[1] === ISO_8859_2 ? undefined : first);
  }
  const readings = new Set(best.map((page) => charsetOf(page).decode(words.join())));
  return readings.size === 1 && fewest <= words.length / 4 ? first : undefined;
}

/** A `.cpg` may say `UTF-8`, `1250`, `ANSI 1250`, `88592` or `OEM 852`. */
async function labelIn(cpg: Source | undefined): Promise<string | undefined> {
  const label = cpg && headText(await firstBytes(cpg, 100)).trim();
  return label && !/^(?:system|ansi|oem|ldid\/.*)$/i.test(label) ? label : undefined;
}

/** Undefined where it is in doubt. */
function choose(evidence: Evidence, declared: string | undefined): string | undefined {
  const { bytes, words } = evidence;
  const isUnicode = bytes.notUtf8.count === 0;
  if (bytes.high.size === 0) return declared ?? 'utf-8';
  if (isUnicode && (declared === 'utf-8' || bytes.likelyUtf8.count > 0)) return 'utf-8';
  if (bytes.likelyUtf8.count > bytes.notUtf8.count) return undefined;
  if (declared === undefined || declared === 'utf-8' || !confirm(bytes, declared).encoding)
    return guessCodePage(evidence);
  // A declaration gives way only if many words make no sense in it, and all do in another page.
  const isOdd =
    /^(?:windows-125[02]|iso-8859-[12])$/.test(declared) && oddWords(words, charsetOf(declared)) > words.length / 3;
  const other = isOdd && words.length > 2 ? guessCodePage(evidence) : undefined;
  return other && oddWords(words, charsetOf(other)) === 0 ? other : declared;
}

export async function charsetOfTable(
  dbf: Source,
  header: DbfHeader,
  cpg: Source | undefined,
  { encoding: given, report }: Pick<ReadOptions, 'encoding' | 'report'>,
): Promise<Charset> {
  const agreed = given === undefined ? undefined : encodingName(given);
  if (given !== undefined && !agreed) throw misuse('encoding-unknown.given', { encoding: given });
  const evidence = await once(dbf, 'encoding', () => evidenceOf(dbf, header));
  const { bytes, line } = evidence;
  const place = { file: dbf.name, line };
  const label = await labelIn(cpg);
  const named = label === undefined ? DRIVERS.get(header.driver) : encodingName(label);
  const declared = named === 'utf-16' ? undefined : named;

  // Our own files are UTF-8 and say so, whatever the agreement expects of the partner's.
  const isSurelyUnicode = declared === 'utf-8' && bytes.notUtf8.count === 0 && bytes.likelyUtf8.count > 0;
  if (agreed && agreed !== 'utf-16' && !isSurelyUnicode) {
    if (confirm(bytes, agreed).encoding) return charsetOf(agreed);
    throw refused('encoding-invalid.byte', { expected: [agreed] }, { file: dbf.name });
  }
  if (label !== undefined && !declared && bytes.notUtf8.count > 0)
    throw refused('encoding-unknown.declared', { label }, { file: cpg?.name });
  const encoding = choose(evidence, declared);
  if (!encoding || !confirm(bytes, encoding).encoding) throw refused('encoding-undecided.table', {}, place);
  if (encoding !== declared && bytes.high.size > 0) {
    report(
      declared
        ? warning('encoding-inferred.declared', { declared: label ?? declared, encoding }, { file: dbf.name })
        : warning('encoding-inferred.undeclared', { encoding }, { file: dbf.name }),
    );
  }
  return charsetOf(encoding);
}
