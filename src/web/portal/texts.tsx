import { type ComponentChildren, createContext } from 'preact';
import { useContext, useLayoutEffect, useMemo } from 'preact/hooks';
import { type ReceiptWords, receiptWords } from '../../language/catalogues.js';
import { portal as cs } from '../../language/cs/portal.js';
import { portal as de } from '../../language/de/portal.js';
import { portal as en, type PortalTexts } from '../../language/en/portal.js';
import { LANGUAGES, type Language } from '../../language/languages.js';
import { portal as pl } from '../../language/pl/portal.js';
import { problemText } from '../../language/problem-text.js';
import { type Translate, translator } from '../../language/translate.js';
import { failures } from '../api.js';
import { ENGLISH, type Words, WordsContext } from '../words.js';
import { SHARED_WORDS } from './shared-words.js';

const TEXTS: Readonly<Record<Language, PortalTexts>> = { en, cs, pl, de };

export interface Texts {
  readonly language: Language;
  readonly t: Translate<keyof PortalTexts>;
  /** The words of receipts. */
  readonly r: ReceiptWords;
}

const textsIn = (language: Language): Texts => ({
  language,
  t: translator(language, TEXTS[language]),
  r: receiptWords(language),
});

const TextsContext = createContext(textsIn('en'));
export const useTexts = (): Texts => useContext(TextsContext);

/** For the sign-in form, since the agreement's language is not known before it. */
export function browserLanguage(): Language {
  const wanted = navigator.languages.map((tag) => tag.split('-')[0]);
  return (wanted.find((name) => LANGUAGES.includes(name as Language)) as Language | undefined) ?? 'en';
}

export const capitalised = (text: string): string =>
  text.replace(/^\p{Ll}+ /u, (word) => word.charAt(0).toUpperCase() + word.slice(1));

function wordsIn(language: Language): Words {
  const texts = TEXTS[language];
  const roles = Object.entries(texts).flatMap(([key, text]) => (key.startsWith('role.') ? [[key.slice(5), text]] : []));
  return { ...ENGLISH, ...SHARED_WORDS[language], locale: texts.locale, roles: Object.fromEntries(roles) };
}

/** Puts all that is inside it, and the errors of calls, into one language. */
export function InLanguage({ language, children }: { language: Language; children: ComponentChildren }) {
  const [texts, words] = useMemo(() => [textsIn(language), wordsIn(language)] as const, [language]);
  useLayoutEffect(() => {
    const { t } = texts;
    document.documentElement.lang = language;
    failures.noAnswer = t('noAnswer');
    failures.tokenEnded = t('tokenEnded');
    failures.explain = (status, problems) =>
      problems.map((problem) => capitalised(problemText(problem, language))).join('\n') || t('badStatus', { status });
  }, [texts]);
  return (
    <TextsContext.Provider value={texts}>
      <WordsContext.Provider value={words}>{children}</WordsContext.Provider>
    </TextsContext.Provider>
  );
}
