import { expect } from 'vitest';

/**
 * A law about damaged files says little of a file that is refused, so a reader that refuses everything would pass.
 * This counts the files that were accepted, and checks that there were enough of them.
 */
export function acceptedShare() {
  let [all, accepted] = [0, 0];
  return {
    count(isAccepted) {
      all++;
      if (isAccepted) accepted++;
      return isAccepted;
    },
    expectAbove: (share) => expect(accepted / all, 'the share of damaged files that were read').toBeGreaterThan(share),
  };
}
