import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Problem } from '../model/problem.js';
import type { Ground } from '../sync/review/ground.js';
import type { Tasks } from '../sync/review/inbox.js';

/** The answer of `GET inbox`, which the page asks for every few seconds, whatever view it shows. */
export interface InboxAnswer extends Tasks {
  readonly configFaults: readonly Problem[];
  readonly home: string;
  readonly ground: Ground;
}

export interface HubState extends InboxAnswer {
  /** Call it after an action, so that the inbox's count follows at once. */
  reload(): Promise<void>;
}

export const HubContext = createContext<HubState | undefined>(undefined);
export const useHub = (): HubState => useContext(HubContext) as HubState;

export function taskCount({ held, overdue, refused, stuck, problems, configFaults }: InboxAnswer): number {
  return [held, overdue, refused, stuck, problems, configFaults].reduce((sum, { length }) => sum + length, 0);
}
