/** The script of the worker thread, with the list of its tasks. It is bundled as `dist/cli/worker.js`. */
import { type MessagePort, parentPort } from 'node:worker_threads';
import { serveTasks } from './threads/serve.js';

serveTasks(parentPort as MessagePort, {
  read: async () => (await import('./io/read-task.js')).READ,
  reproject: async () => (await import('./view/convert-ahead.js')).REPROJECT,
});
