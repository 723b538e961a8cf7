// A binary format of two files, which exists only in tests.
// NAME.pts has a magic number, a count, and x and y of each point as doubles. NAME.ids has their IDs, one a line.
// NAME.pts-log, which is optional, has further points. Like SQLite, the codec opens the points by their path.
import { existsSync, readFileSync } from 'node:fs';
import { firstBytes } from '../../../src/codecs/text/bytes.js';
import { refused } from '../../../src/model/problem.js';

const MAGIC = Buffer.from([0x89, 0, 0xfe, 0]);

export const doubles = (...numbers) => Buffer.from(Float64Array.from(numbers).buffer);
export const pointsFile = (...numbers) =>
  Buffer.concat([MAGIC, Buffer.from([numbers.length / 2, 0, 0, 0]), doubles(...numbers)]);

/** Each path that the codec was given, and whether that file still existed when the codec let go of it. */
export const opened = [];

const codec = {
  abilities: { marks: false, partialRecords: false, blankIsAbsent: false, oldStates: false, references: false },
  async read(file) {
    if (!file.companions.has('.ids')) throw refused('truncated.archive', {}, { file: file.name });
    const ids = (await firstBytes(file.companions.get('.ids'), 1000)).toString().split('\n');
    const path = await file.localPath();
    async function* entries() {
      const log = existsSync(`${path}-log`) ? [readFileSync(`${path}-log`)] : [];
      const bytes = Buffer.concat([readFileSync(path).subarray(8), ...log]);
      try {
        for (const [i, id] of ids.entries()) {
          const at = { x: bytes.readDoubleLE(16 * i), y: bytes.readDoubleLE(16 * i + 8) };
          yield [{ feature: { kind: 'point', id, properties: [], geometries: [['g', [{ type: 'point', at }]]] } }];
        }
      } finally {
        opened.push({ path, existed: existsSync(path) });
      }
    }
    return { header: [], encoding: 'binary', entries: entries() };
  },
  async isComplete(file, companions) {
    return companions.has('.ids') && file.size === 8 + 16 * (await firstBytes(file, 8))[4];
  },
};

export const PAIRED = {
  name: 'paired',
  extensions: ['.pts'],
  companions: ['.ids', '-log'],
  sniff: (_text, bytes) => bytes.subarray(0, 4).equals(MAGIC),
  load: async () => codec,
};
