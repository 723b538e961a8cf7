import { characterEntities } from 'character-entities';

const ITEM = /<!\[CDATA\[|<!--|&(?!(?:amp|lt|gt|quot|apos);)([A-Za-z][A-Za-z\d]{1,31});/g;
/** No item is longer. */
const REACH = 40;

function references(name: string): string | undefined {
  if (!Object.hasOwn(characterEntities, name)) return undefined;
  return Array.from(characterEntities[name] as string, (character) => `&#${character.codePointAt(0)};`).join('');
}

/** Turns the entities of HTML into character references, outside CDATA sections and comments. */
export async function* withoutHtmlEntities(chunks: AsyncIterable<Buffer>, found: () => void): AsyncIterable<Buffer> {
  let rest = '';
  let closer: string | undefined;

  function mend(text: string, upTo: number): Buffer {
    let mended = '';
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
      const match = ITEM.exec(text);
      at = match ? ITEM.lastIndex : upTo;
      if (match && !match[1]) closer = match[0] === '<!--' ? '-->' : ']]>';
      const replacement = match?.[1] && references(match[1]);
      if (!replacement) continue;
      found();
      mended += text.slice(copied, match.index) + replacement;
      copied = at;
    }
    rest = text.slice(at);
    return Buffer.from(mended + text.slice(copied, at), 'latin1');
  }

  for await (const chunk of chunks) {
    const text = rest + chunk.toString('latin1');
    const mended = mend(text, text.length - REACH);
    if (mended.length > 0) yield mended;
  }
  yield mend(rest, rest.length);
}
