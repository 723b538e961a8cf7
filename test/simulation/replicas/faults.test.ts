import { expect, test } from 'vitest';
import { FAULTS, sourcesWith } from './faults.mjs';

test.each(Object.keys(FAULTS))('the fault %s can still be planted', (name) => {
  expect(() => sourcesWith(name)).not.toThrow();
});
