import { diffIndices } from 'node-diff3';
import { commonEnds, revealed, tokensOf } from '../../model/difference.js';

/** A stretch of a text that either differs from another text, or does not. */
export interface Run {
  readonly text: string;
  readonly differs: boolean;
}

/** Comparing more tokens than this would take long, so all between the first and the last difference is marked. */
const MOST_TOKENS = 1500;

/** Splits `text` into the words that `rival` has too, and those that it lacks. */
export function runsOf(text: string, rival: string): Run[] {
  const [own, other] = [tokensOf(text), tokensOf(rival)];
  const { head, tail } = commonEnds(own, other);
  const [a, b] = [own.slice(head, own.length - tail), other.slice(head, other.length - tail)];
  const hunks =
    a.length + b.length > MOST_TOKENS || a.length === 0 || b.length === 0
      ? [{ start: 0, removed: a, added: b }]
      : diffIndices(a, b).map((hunk) => ({
          start: hunk.buffer1[0],
          removed: hunk.buffer1Content as unknown as string[],
          added: hunk.buffer2Content as unknown as string[],
        }));
  const runs: Run[] = [];
  let done = 0;
  for (const { start, removed, added } of hunks) {
    runs.push({ text: own.slice(done, head + start).join(''), differs: false });
    runs.push({ text: revealed(removed.join(''), added.join('')), differs: true });
    done = head + start + removed.length;
  }
  return [...runs, { text: own.slice(done).join(''), differs: false }].filter((run) => run.text !== '');
}
