import { asEdition, asYear } from './survey.js';

export interface Administration {
  year?: string;
  edition?: number;
}

const MARK = /<(?:!--|sostu_administracja\s[^<]{0,2000}|strumien_danych)/gi;
const MARK_AMONG_STREAMS = /<(?:!--|sostu_administracja\s[^<]{0,2000})/gi;
/** Longer than any match, so that none is cut at the end of a chunk. */
const OVERLAP = 2100;

const valueOfAttribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`, 'i').exec(tag)?.[1];

/**
 * The first year and the highest `wersja_pliku`. Both are needed before the first stream, but a network file has its
 * headers in its sections, and the first section may have none. So this looks ahead, without parsing.
 * @param whole Goes on past the first stream.
 */
export async function administrationOf(chunks: AsyncIterable<Buffer>, whole: boolean): Promise<Administration> {
  const found: Administration = {};
  const mark = new RegExp(whole ? MARK_AMONG_STREAMS : MARK);
  let [text, inComment] = ['', false];

  /** Gives how far it has come, or -1 at the end of the search. */
  function scan(limit: number): number {
    for (let at = 0; ; at = mark.lastIndex) {
      const from = inComment ? text.indexOf('-->', at) : at;
      if (from < 0) return Math.max(at, limit);
      inComment = false;
      mark.lastIndex = from;
      const match = mark.exec(text);
      if (!match || match.index >= limit) return Math.max(from, limit);
      const [tag] = match;
      if (tag.toLowerCase() === '<strumien_danych') return -1;
      inComment = tag === '<!--';
      found.year ??= asYear(valueOfAttribute(tag, 'rok'));
      const edition = asEdition(valueOfAttribute(tag, 'wersja_pliku'));
      if (edition !== undefined) found.edition = Math.max(edition, found.edition ?? 0);
    }
  }

  for await (const chunk of chunks) {
    text += chunk.toString('latin1');
    const done = scan(text.length - OVERLAP);
    if (done < 0) return found;
    text = text.slice(done);
  }
  scan(text.length);
  return found;
}
