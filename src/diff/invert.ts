import type { Change } from '../model/change.js';

export function invert(change: Change): Change {
  switch (change.op) {
    case 'insert':
      return { op: 'delete', before: change.after };
    case 'delete':
      return { op: 'insert', after: change.before };
    case 'update':
      return { op: 'update', before: change.after, after: change.before };
  }
}
