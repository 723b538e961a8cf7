import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Spool } from '../../src/model/spool.js';

function fileInMemory() {
  let content = Buffer.alloc(0);
  return {
    append(bytes) {
      content = Buffer.concat([content, bytes]);
    },
    read(into, position) {
      expect(content.copy(into, 0, position, position + into.length)).toBe(into.length);
    },
  };
}

const length = fc.oneof({ arbitrary: fc.nat(300), weight: 20 }, { arbitrary: fc.nat(100_000), weight: 1 });
const step = fc.oneof(fc.record({ add: length }), fc.record({ read: fc.nat(), run: fc.nat(12) }));

test('a spool gives back each record, in memory or from its file, in any order of adding and reading', () => {
  fc.assert(
    fc.property(fc.option(fc.nat(5000)), fc.array(step, { maxLength: 120, size: 'max' }), (memoryBytes, steps) => {
      const spool = new Spool(memoryBytes === null ? undefined : { memoryBytes, file: fileInMemory() });
      const texts = [];
      for (const { add, read, run } of steps) {
        if (add !== undefined) {
          const text = ''.padEnd(add, `${texts.length}ř`);
          expect(spool.add(Buffer.from(text))).toBe(texts.push(text) - 1);
          continue;
        }
        const first = read % texts.length;
        for (let i = first; i <= first + run && i < texts.length; i++) expect(spool.text(i)).toBe(texts[i]);
      }
    }),
    { numRuns: 60 },
  );
});
