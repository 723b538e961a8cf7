import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { step, transactionMachine } from '../../../src/sync/lifecycle/machine.js';

const END = ['releaseLocks', 'dropLoans', 'dropHeldFile'];

const TRANSITIONS = [
  ['new', 'lend', 'open', []],
  ['new', 'deliver', 'returned', []],
  ['open', 'deliver', 'returned', []],
  ['open', 'refresh', 'open', []],
  ['open', 'extend', 'open', []],
  ['open', 'expire', 'expired', ['releaseLocks']],
  ['open', 'cancel', 'cancelled', END],
  ['expired', 'deliver', 'returned', []],
  ['expired', 'extend', 'open', ['retakeLocks']],
  ['expired', 'cancel', 'cancelled', END],
  ['returned', 'commit', 'committed', ['releaseLocks', 'archiveLoans', 'dropLoans', 'dropHeldFile']],
  ['returned', 'keepOpen', 'open', ['dropHeldFile']],
  ['returned', 'hold', 'held', []],
  ['held', 'decide', 'returned', []],
  ['held', 'deliver', 'returned', ['dropHeldFile']],
  ['held', 'reject', 'open', ['dropHeldFile']],
  ['held', 'cancel', 'cancelled', END],
  ['committed', 'reopen', 'open', ['restoreLoans', 'retakeLocks']],
];

function walk() {
  return Object.keys(transactionMachine.states).flatMap((state) =>
    transactionMachine.events.flatMap((event) => {
      const next = step(state, event);
      return next ? [[state, event, next.state, next.effects]] : [];
    }),
  );
}

test('each state takes exactly its own events', () => {
  expect(walk().sort()).toEqual(TRANSITIONS.toSorted());
});

test("the diagram in the owner's guide is the machine's", async () => {
  const ends = Object.entries(transactionMachine.states).filter(([, { type }]) => type === 'final');
  const arrows = [
    ...walk().map(([from, event, to]) => `${from === 'new' ? '[*]' : from} --> ${to}: ${event}`),
    ...ends.map(([state]) => `${state} --> [*]`),
  ];
  const diagram = ['```mermaid', 'stateDiagram-v2', ...arrows.map((arrow) => `  ${arrow}`), '```'].join('\n');
  const page = readFileSync('docs/owner.md', 'utf8').replace(
    /(?<=<!-- diagram -->).*(?=<!-- \/diagram -->)/s,
    `\n\n${diagram}\n\n`,
  );
  await expect(page).toMatchFileSnapshot('../../../docs/owner.md');
});
