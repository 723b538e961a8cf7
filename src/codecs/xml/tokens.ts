import { refused } from '../../model/problem.js';
import { BAD_REFERENCE, CONTROL, END_TAG, matchAt, type StartTag, startTagAt } from './syntax.js';
import { badCharacter, type Lexicon } from './values.js';
import type { Window } from './window.js';

export type Token =
  | { readonly type: 'start'; readonly end: number; readonly tag: StartTag }
  | { readonly type: 'end'; readonly end: number; readonly name: string }
  | { readonly type: 'text' | 'comment' | 'cdata' | 'instruction' | 'doctype'; readonly end: number };

const BRACKETS = [
  ['comment', '<!--', '-->'],
  ['cdata', '<![CDATA[', ']]>'],
  ['instruction', '<?', '?>'],
  ['doctype', '<!DOCTYPE', '>'],
] as const;

function delimit(window: Window, { file, charset, lenient }: Lexicon): Token | undefined {
  const { text, at } = window;
  if (text[at] !== '<') {
    const end = text.indexOf('<', at);
    return end < 0 ? undefined : { type: 'text', end };
  }
  if (text[at + 1] === '/') {
    const match = matchAt(END_TAG, text, at);
    if (match) return { type: 'end', end: at + match[0].length, name: match[1] as string };
  } else {
    const tag = startTagAt(text, at);
    if (tag && (lenient || !tag.quoted)) return { type: 'start', end: tag.end, tag };
    for (const [type, open, close] of BRACKETS) {
      if (!text.startsWith(open, at)) continue;
      const end = text.indexOf(close, at + open.length);
      return end < 0 ? undefined : { type, end: end + close.length };
    }
  }
  // No tag holds a second "<", so more text cannot mend this one.
  const next = text.indexOf('<', at + 1);
  if (next < 0) return undefined;
  const excerpt = charset.decode(text.slice(at, Math.min(next, at + 60))).replace(/[\s\p{Cc}]+/gu, ' ');
  throw refused('xml-malformed.tag', { tag: excerpt.trim() }, { file, line: window.lineAt(at) });
}

/** The token at the window's offset, checked by itself. Undefined where it does not end within the window. */
export function nextToken(window: Window, lexicon: Lexicon): Token | undefined {
  const token = delimit(window, lexicon);
  if (!token || token.type === 'end') return token;
  const { file } = lexicon;
  const raw = window.text.slice(window.at, token.end);
  const control = raw.search(CONTROL);
  if (control >= 0) throw badCharacter(raw.charCodeAt(control), file, window.lineAt(window.at + control));
  const reference = token.type === 'start' || token.type === 'text' ? raw.search(BAD_REFERENCE) : -1;
  if (reference >= 0) {
    const name = /^&[\w#.-]*;?/.exec(raw.slice(reference, reference + 40))?.[0];
    throw refused('xml-unknown-entity', { name }, { file, line: window.lineAt(window.at + reference) });
  }
  if (token.type === 'doctype' && raw.includes('[')) {
    throw refused('xml-doctype', {}, { file, line: window.lineAt(window.at) });
  }
  return token;
}
