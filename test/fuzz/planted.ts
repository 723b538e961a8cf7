// The child process with a fault planted in the gas reader, for the tests of the fuzzer itself.
import { gas } from '../../src/codecs/gas/codec.js';
import { error } from '../../src/model/problem.js';
import { drive } from './drive.js';
import { serve } from './serve.js';

const kept = [];
const FAULTS = {
  throw: () => undefined.length,
  'internal-error': ({ report }) => report(error('internal-error.unforeseen', { trace: 'planted' })),
  'stray rejection': () => new Promise(() => void Promise.reject(new Error('planted'))),
  'endless loop'() {
    for (;;);
  },
  'endless wait': () => new Promise(() => {}),
  'growing heap'() {
    for (;;) kept.push(Array(100_000).fill(0.5));
  },
  'growing buffers'() {
    for (;;) kept.push(Buffer.alloc(2 ** 20, 1));
  },
  leak: () => kept.push(Buffer.alloc(8 * 2 ** 20)),
};

const { read } = gas;
gas.read = async (file, options) => {
  await FAULTS[file.name]?.(options);
  return read(file, options);
};
serve(drive);
