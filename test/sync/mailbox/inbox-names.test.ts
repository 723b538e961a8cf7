import { expect, test } from 'vitest';
import { isPassing } from '../../../src/sync/mailbox/inbox-names.js';

test('what a CAD program puts beside a drawing is no delivery', () => {
  const names = ['street.dxf', 'street.bak', 'street.dwl', 'interim/street.DWL2', 'street_1.sv$', 'bak.dxf'];
  expect(names.filter((name) => !isPassing(name))).toEqual(['street.dxf', 'bak.dxf']);
});
