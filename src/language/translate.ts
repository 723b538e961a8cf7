import { IntlMessageFormat } from 'intl-messageformat';
import type { Language } from './languages.js';

export type Values = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** Gives the text of a key, with the values filled in. */
export type Translate<Key extends string> = (key: Key, values?: Values) => string;

type Elements = ReturnType<IntlMessageFormat['getAst']>;

const parse = (message: string, language: Language): IntlMessageFormat =>
  new IntlMessageFormat(message, language, undefined, { ignoreTag: true });

/** The parser's `TYPE.literal`, which intl-messageformat does not export. */
const LITERAL = 0;

function namesIn(elements: Elements): string[] {
  return elements.flatMap((element) => [
    ...('value' in element && element.type !== LITERAL ? [element.value] : []),
    ...('options' in element ? Object.values(element.options).flatMap(({ value }) => namesIn(value)) : []),
  ]);
}

/** The names of the values that a message uses. */
export function argumentsOf(message: string): string[] {
  return [...new Set(namesIn(parse(message, 'en').getAst()))];
}

/** Fills in a message in ICU syntax. Values stay as they are: `{n}` does not group digits, and markup means nothing. */
export function fill(message: string, language: Language, values: Values = {}): string {
  if (!message.includes('{')) return message;
  return String(parse(message, language).format(values));
}

export function translator<Key extends string>(language: Language, texts: Record<Key, string>): Translate<Key> {
  return (key, values) => fill(texts[key], language, values);
}
