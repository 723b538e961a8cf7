import { expect, test } from 'vitest';
import { PAIRS, SINGLES, search } from './search.js';

const { PROTOCOL_DEPTH } = process.env;
const DEPTH = Number(PROTOCOL_DEPTH ?? 4);

const cases = [
  ...Object.entries(PAIRS).map(([name, kinds]) => [DEPTH, name, kinds]),
  ...Object.entries(PROTOCOL_DEPTH ? SINGLES : {}).map(([name, kinds]) => [DEPTH + 1, name, kinds]),
];

test.each(cases)('every order of %i events keeps the promises: %s', { timeout: 0 }, (depth, name, kinds) => {
  const { broken, histories } = search(kinds, depth);
  if (PROTOCOL_DEPTH) process.stdout.write(`${histories} histories of ${depth} events: ${name}\n`);
  expect(broken).toBeUndefined();
  expect(histories).toBeGreaterThan(5 ** depth);
});
