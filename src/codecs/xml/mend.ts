/** Repairs the references that programs get wrong when they write XML by joining strings. */
import type { Source } from '../../model/codec.js';
import { type Report, warning } from '../../model/problem.js';
import { lineAt, once } from '../text/bytes.js';
import type { TextFile } from '../text/open.js';
import { codeOf, NUMERIC, SuspectReferences } from './references.js';
import { isXmlCharacter } from './values.js';

/** No reference is longer. */
const REACH = 48;
const ITEM = /<!\[CDATA\[|<!--|&(?!(?:amp|lt|gt|quot|apos);)/g;
/** A reference, or one that may only lack its semicolon. */
const REFERENCE = /^&(?:#x?[\da-f]|(?:amp|lt|gt|quot|apos)\b|[a-z_:\x80-\xff][\w.:\x80-\xff-]*;)/i;

type Entities = Readonly<Record<string, string>>;

interface Repair {
  readonly sort: 'xml-forgiven.ampersand' | 'xml-forgiven.character' | 'html-entity';
  readonly length: number;
  readonly replacement: string;
}

const references = (text: string): string => Array.from(text, (one) => `&#${one.codePointAt(0)};`).join('');

/** Takes text that starts with an ampersand. */
function repairOf(text: string, entities: Entities | undefined): Repair | undefined {
  if (!REFERENCE.test(text)) return { sort: 'xml-forgiven.ampersand', length: 1, replacement: '&amp;' };
  if (!entities) return undefined;
  const [both, first, second] = NUMERIC.exec(text) ?? [];
  const length = text.indexOf(';') + 1;
  if (both) {
    const [high, low] = [codeOf(first), codeOf(second)];
    if (isXmlCharacter(high)) return undefined;
    // Programs whose strings are UTF-16 write an emoji as the two halves of a surrogate pair.
    const isPair = high >> 10 === 0x36 && low >> 10 === 0x37;
    const replacement = references(isPair ? String.fromCharCode(high, low) : '\ufffd');
    return { sort: 'xml-forgiven.character', length: isPair ? both.length : length, replacement };
  }
  const name = text.slice(1, Math.max(1, length - 1));
  if (!Object.hasOwn(entities, name)) return undefined;
  return { sort: 'html-entity', length, replacement: references(entities[name] as string) };
}

/** Leaves CDATA sections and comments alone. `found` gets each repair with its offset in the file. */
async function* mended(
  chunks: AsyncIterable<Buffer>,
  repair: (text: string) => Repair | undefined,
  found: (repair: Repair, offset: number) => void,
): AsyncIterable<Buffer> {
  let offset = 0;
  let rest = '';
  let closer: string | undefined;

  function mend(text: string, upTo: number): Buffer {
    let result = '';
    let copied = 0;
    let at = 0;
    while (at < upTo) {
      if (closer) {
        const end = text.indexOf(closer, at);
        at = end < 0 ? upTo : end + closer.length;
        if (end >= 0) closer = undefined;
        continue;
      }
      ITEM.lastIndex = at;
      const next = ITEM.exec(text);
      // What starts later may go on in the next chunk.
      const match = next && next.index < upTo ? next : null;
      at = match ? ITEM.lastIndex : upTo;
      if (match && match[0] !== '&') closer = match[0] === '<!--' ? '-->' : ']]>';
      const made = match?.[0] === '&' && repair(text.slice(match.index, match.index + REACH));
      if (!made) continue;
      found(made, offset + match.index);
      result += text.slice(copied, match.index) + made.replacement;
      at = copied = match.index + made.length;
    }
    rest = text.slice(at);
    offset += at;
    return Buffer.from(result + text.slice(copied, at), 'latin1');
  }

  for await (const chunk of chunks) {
    const text = rest + chunk.toString('latin1');
    const bytes = mend(text, text.length - 2 * REACH);
    if (bytes.length > 0) yield bytes;
  }
  yield mend(rest, rest.length);
}

async function isSuspect(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  const references = new SuspectReferences();
  for await (const chunk of chunks) references.add(chunk);
  return references.found;
}

/**
 * The bytes of a file with its bare ampersands escaped, and a warning for each sort of repair.
 * @param fromDevices Also takes the entities of HTML, and replaces references to characters that XML forbids.
 */
export async function mendedChunks(
  source: Source,
  text: TextFile,
  report: Report,
  fromDevices = false,
): Promise<Source['chunks']> {
  if (!(await once(source, 'references', () => isSuspect(text.chunks(true))))) return text.chunks;
  const entities = fromDevices ? (await import('character-entities')).characterEntities : undefined;
  const repair = (reference: string): Repair | undefined => repairOf(reference, entities);
  const firsts = new Map<Repair['sort'], number>();
  for await (const _ of mended(text.chunks(), repair, ({ sort }, at) => firsts.set(sort, firsts.get(sort) ?? at)));
  for (const [sort, offset] of firsts) {
    report(warning(sort, {}, { file: source.name, line: await lineAt(text.chunks(), offset) }));
  }
  return () => mended(text.chunks(), repair, () => {});
}
