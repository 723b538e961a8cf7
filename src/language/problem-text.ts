import { formatProblem, type Problem } from '../model/problem.js';
import { CATALOGUES, receiptWords } from './catalogues.js';
import type { Language } from './languages.js';
import { argumentsOf, fill } from './translate.js';

/*
 * A language has a sentence for each problem code, and may have one for a message key (`code.suffix`) too. A code can
 * stand for many English messages, and its sentence then says only what sort of fault it is. So wherever the sentence
 * says less than the English message, that follows in brackets, and no value or cause is lost:
 *
 *   value-not-allowed      Material musí být jedna z hodnot PE, steel, nikoli PVC
 *   xml-malformed.tag      Soubor není správně utvořené XML [<a> is closed by </b>]
 */

/** The cause of a problem, without its file, line and feature. */
export function causeText({ code, messageKey, message, params = {} }: Problem, language: Language): string {
  const { problems } = CATALOGUES[language];
  const own = messageKey === undefined ? undefined : problems[messageKey];
  const values = Object.fromEntries(
    Object.entries(params).map(([name, value]) => [name, Array.isArray(value) ? value.join(', ') : value]),
  ) as Record<string, string>;
  const fits = (text: string | undefined): boolean =>
    text !== undefined && argumentsOf(text).every((name) => values[name] !== undefined && values[name] !== '');
  const sentence = [own, problems[code]].find(fits);
  if (sentence === undefined) return message;
  const isWhole = sentence === own && Object.keys(params).every((name) => argumentsOf(sentence).includes(name));
  const text = fill(sentence, language, values);
  return isWhole ? text : `${text} [${message}]`;
}

/** A problem as one line, like `formatProblem`. */
export function problemText(problem: Problem, language: Language): string {
  if (language === 'en') return formatProblem(problem);
  const t = receiptWords(language);
  const { severity, file, line, kind, id } = problem;
  const where = file === undefined ? line && t('line', { line }) : line ? `${file}:${line}` : file;
  const feature = [kind, id].filter(Boolean).join(' ');
  return [where, severity === 'warning' && t('warning'), feature, causeText(problem, language)]
    .filter(Boolean)
    .join(': ');
}
