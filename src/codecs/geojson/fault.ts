/** Spoils one record. The reader adds the place, reports it and goes on. */
export class RecordFault extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export function fault(code: string, message: string): RecordFault {
  return new RecordFault(code, message);
}
