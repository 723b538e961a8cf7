import { useState } from 'preact/hooks';
import type { Taken } from '../../../sync/records/conflict.js';
import type { BriefConflict } from '../../../sync/review/held-pages.js';
import type { Take } from '../../parts/sides.js';
import type { Shown } from './shown.js';

/** Keeps a request well below the size that the hub takes. */
const KEYS_PER_CALL = 10_000;

/** A step that can be undone: how to describe it, and what its conflicts were before it. */
export interface Step {
  readonly text: string;
  readonly before: readonly BriefConflict[];
  /** The selection and the filter when it was made. */
  readonly place: Readonly<Record<string, string | number | undefined>>;
  readonly onUndo?: () => void;
}

export interface Deciding {
  readonly last?: Step;
  decide(take: Take | 'none', step: Step): Promise<void>;
  /** Gives every conflict of the last step the decision that it had before. */
  undo(): Promise<Step | undefined>;
}

export function useDeciding(shown: Shown): Deciding {
  const [steps, setSteps] = useState<readonly Step[]>([]);
  const send = async (take: Take | 'none', conflicts: readonly BriefConflict[]) => {
    for (let start = 0; start < conflicts.length; start += KEYS_PER_CALL)
      await shown.post('decide', { take, only: conflicts.slice(start, start + KEYS_PER_CALL).map(([key]) => key) });
  };
  // The page does not have a corrected file's value, so such a conflict comes back undecided.
  const takeFor = (taken: Taken | null): Take | 'none' => (taken === null || taken === 'value' ? 'none' : taken);
  const last = steps.at(-1);
  return {
    last,
    async decide(take, step) {
      await send(take, step.before);
      setSteps((old) => [...old, step]);
    },
    async undo() {
      if (!last) return undefined;
      for (const take of ['none', 'hub', 'partner', 'merged'] as const)
        await send(
          take,
          last.before.filter(([, taken]) => takeFor(taken) === take),
        );
      last.onUndo?.();
      setSteps((old) => old.slice(0, -1));
      return last;
    },
  };
}
