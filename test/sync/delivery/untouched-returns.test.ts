import { test } from 'vitest';
import { expectNoChangesIn } from '../../support/untouched-returns.js';

// These two have the most that other formats cannot hold. The system tests have the whole table.
test.each(['gas', 'swing'])('data from %s comes back unchanged from a loan in each format', expectNoChangesIn);
