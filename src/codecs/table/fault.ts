import { error, type MessageKey, type ParamsOf, type Problem } from '../../model/problem.js';

/** Spoils one record. The reader adds the place, reports it and goes on. */
export class RecordFault extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function fault<K extends MessageKey>(key: K, params: ParamsOf<K>): RecordFault {
  return new RecordFault(error(key, params));
}
