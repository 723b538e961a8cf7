import type { Shortcut } from './element.js';
import type { Window } from './window.js';

/** Comments, CDATA sections and instructions, in which a tag is no tag. */
const OPAQUE = ['<!', '<?'];
const START_TAG = /[ \t\n]*<([\w:.-]+)(?:[ \t\n]+[\w:.-]+="[^"<]*")*[ \t\n]*>/y;

/** Where the window first has one of these texts, or else its end. */
function firstOf({ text, at }: Window, needles: readonly string[]): number {
  let first = text.length;
  for (const needle of needles) {
    // Searching for "<" would stop at every tag.
    const lead = needle[0] === '<' ? 1 : 0;
    const rest = needle.slice(lead);
    let found = text.indexOf(rest, at + lead);
    while (found >= 0 && found < first && !text.startsWith(needle, found - lead)) found = text.indexOf(rest, found + 1);
    if (found >= 0) first = Math.min(first, found - lead);
  }
  return first;
}

/**
 * A shortcut for a first pass that looks only for what stands between the records. It jumps from `<name>` to `</name>`
 * without checking the content, so a later pass must cut the whole file. It leaves an element to the cutter if that
 * holds its own name, a comment or one of the `stops`.
 */
export function skimming(isSkipped: (name: string) => boolean, stops: readonly string[] = []): Shortcut {
  const needles = [...OPAQUE, ...stops];
  // The search for the next stop is kept, since the cutter asks again after each element that is left to it.
  let searched: Uint8Array | undefined;
  let limit = 0;
  return (window) => {
    const { text } = window;
    if (searched !== window.bytes || limit < window.at) [searched, limit] = [window.bytes, firstOf(window, needles)];
    for (;;) {
      START_TAG.lastIndex = window.at;
      const name = START_TAG.exec(text)?.[1];
      if (name === undefined || !isSkipped(name)) return [];
      const again = text.indexOf(name, START_TAG.lastIndex);
      const end = again + name.length + 1;
      if (again < 0 || end > limit || !text.startsWith('</', again - 2) || text[end - 1] !== '>') return [];
      window.at = end;
    }
  };
}
