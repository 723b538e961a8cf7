import { type Formatters, formatToParts, IntlMessageFormat } from 'intl-messageformat';
import type { Language } from './languages.js';

export type Values = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** Gives the text of a key, with the values filled in. */
export type Translate<Key extends string> = (key: Key, values?: Values) => string;

type Elements = ReturnType<IntlMessageFormat['getAst']>;

/*
 * Messages are parsed and filled in without an instance of `IntlMessageFormat`. Its constructor has Node list all locales,
 * which takes some 20 ms the first time, and most commands print only messages that need no locale.
 */

/** By their text. All come from the catalogues, so their number is bounded. */
const parsed = new Map<string, Elements>();

function parse(message: string): Elements {
  const elements = parsed.get(message) ?? (IntlMessageFormat.__parse?.(message, { ignoreTag: true }) as Elements);
  parsed.set(message, elements);
  return elements;
}

const FORMATTERS: Formatters = {
  getNumberFormat: (locales, options) => new Intl.NumberFormat(locales, options as Intl.NumberFormatOptions),
  getDateTimeFormat: (...args) => new Intl.DateTimeFormat(...args),
  getPluralRules: (...args) => new Intl.PluralRules(...args),
};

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
  return [...new Set(namesIn(parse(message)))];
}

/** Fills in a message in ICU syntax. Values stay as they are: `{n}` does not group digits, and markup means nothing. */
export function fill(message: string, language: Language, values: Values = {}): string {
  if (!message.includes('{')) return message;
  const parts = formatToParts(parse(message), language, FORMATTERS, IntlMessageFormat.formats, values);
  return parts.map(({ value }) => value).join('');
}

export function translator<Key extends string>(language: Language, texts: Record<Key, string>): Translate<Key> {
  return (key, values) => fill(texts[key], language, values);
}
