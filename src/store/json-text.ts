/** A record's value that is JSON already. `setRecords` stores the text as it is, so it must be valid. */
export class JsonText {
  constructor(readonly text: string) {}
}

export const jsonOf = (value: unknown): string => (value instanceof JsonText ? value.text : JSON.stringify(value));
