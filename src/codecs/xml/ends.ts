import { headText } from '../text/head.js';

const PROLOG_ITEM = /\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*(?:\[.*?\]\s*)?>/sy;

/** The name of the root element, from the first characters of a file. */
export function rootName(head: string): string | undefined {
  let at = 0;
  for (PROLOG_ITEM.lastIndex = 0; PROLOG_ITEM.test(head); ) at = PROLOG_ITEM.lastIndex;
  return /^<([^\s<>/!?]+)[\s/>]/.exec(head.slice(at))?.[1];
}

/** The name of the element that the last bytes of a file close, if only comments and instructions follow it. */
export function lastClosedName(tail: Buffer): string | undefined {
  let text = headText(tail).trimEnd();
  while (text.endsWith('-->') || text.endsWith('?>')) {
    const start = text.lastIndexOf(text.endsWith('-->') ? '<!--' : '<?');
    text = text.slice(0, Math.max(0, start)).trimEnd();
  }
  const match = /^<(?:\/([^\s<>/]+)\s*|([^\s<>/]+)(?:\s[^<]*)?\/)>$/.exec(text.slice(text.lastIndexOf('<')));
  return match?.[1] ?? match?.[2];
}
