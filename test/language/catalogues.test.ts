import { describe, expect, test } from 'vitest';
import { CATALOGUES } from '../../src/language/catalogues.js';
import { LANGUAGES } from '../../src/language/languages.js';
import { causeText, problemText } from '../../src/language/problem-text.js';
import { argumentsOf } from '../../src/language/translate.js';
import { codeOf, TOPICS } from '../../src/model/messages/index.js';
import { error, formatProblem, warning } from '../../src/model/problem.js';
import { REASONS } from '../../src/sync/records/conflict.js';
import { SHARED_WORDS } from '../../src/web/portal/shared-words.js';
import { ENGLISH } from '../../src/web/words.js';

/**
 * Only the owner meets these: they come from its commands, its configuration or its machine. Over HTTP, a partner gets
 * `hub-failed` for any failure. Every other code needs a sentence in src/language, so a new one must be put here or there.
 */
const OWNERS_CODES = `
  bad-config bad-output daemon-gone daemon-running no-home no-polygon unknown-kind unknown-revision crossed-polygon
  empty-polygon nothing-followed nothing-lent label-reveals never-fires unknown-field unportable-name cannot-listen
  daemon-ended marks-ignored stale-base no-rules bad-backup folder-missing index-failed internal-error notify-failed
  store-busy store-damaged store-denied store-failed store-not-empty store-too-new store-unavailable system-error
  unknown-token view-failed decisions-refused later-edit lent-elsewhere no-such-conflict not-in-delivery
  stale-decision no-work unknown-property unmeasured-area
  awaits-answer`
  .trim()
  .split(/\s+/);

const MESSAGES = Object.assign({}, ...TOPICS);
const CODES = [...new Set(Object.keys(MESSAGES).map(codeOf))];

/** The parameters that an English message reads, found by handing it values that any code can use. */
function parametersOf(key) {
  const names = new Set();
  const spy = new Proxy({}, { get: (_, name) => (names.add(name) ? ['x'] : undefined) });
  try {
    MESSAGES[key](spy);
  } catch {}
  // A rest parameter hides the names from the spy.
  return /\.\.\./.test(String(MESSAGES[key])) ? undefined : names;
}

test("the owner's codes exist", () => expect(OWNERS_CODES.filter((code) => !CODES.includes(code))).toEqual([]));

describe.each(LANGUAGES.filter((language) => language !== 'en'))('%s', (language) => {
  const { problems, reasons, receipt } = CATALOGUES[language];

  test('has a sentence for each code that a partner can meet, and for each reason of a conflict', () => {
    expect(CODES.filter((code) => !OWNERS_CODES.includes(code) && !problems[code])).toEqual([]);
    expect(Object.keys(problems).filter((key) => !(key in MESSAGES) && !CODES.includes(key))).toEqual([]);
    expect(Object.keys(reasons).sort()).toEqual(Object.keys(REASONS).sort());
  });

  test("a problem's sentence uses only values that each of its messages has", () => {
    const faults = Object.keys(MESSAGES).flatMap((key) => {
      const known = parametersOf(key);
      const used = argumentsOf(problems[key] ?? problems[codeOf(key)] ?? '');
      return used.filter((name) => known && !known.has(name)).map((name) => `${key}: ${name}`);
    });
    expect(faults).toEqual([]);
  });

  test('has the fixed texts of the English, with the same values', async () => {
    const portalIn = async (name) => (await import(`../../src/language/${name}/portal.ts`)).portal;
    const valuesIn = (texts) => Object.entries(texts).map(([key, text]) => [key, argumentsOf(text).sort()]);
    expect(valuesIn(receipt)).toEqual(valuesIn(CATALOGUES.en.receipt));
    expect(valuesIn(await portalIn(language))).toEqual(valuesIn(await portalIn('en')));
    expect([...Object.keys(SHARED_WORDS[language]), 'locale', 'roles'].sort()).toEqual(Object.keys(ENGLISH).sort());
  });
});

test('a sentence that says less than the English is followed by it, and values stay text', () => {
  const place = { line: 4, kind: 'pipe', id: '7' };
  const whole = error('wrong-type', { name: 'DN', type: 'integer', value: '"{x} <b>"' }, place);
  expect(problemText(whole, 'cs')).toBe('řádek 4: pipe 7: DN musí být celé číslo, nikoli "{x} <b>"');
  expect(problemText(whole, 'en')).toBe(formatProblem(whole));
  const general = warning('xml-malformed.closes-nothing', { name: 'a' }, { file: 'x.xml' });
  expect(problemText(general, 'de')).toBe(`x.xml: Warnung: Die Datei ist kein wohlgeformtes XML [${general.message}]`);
  // Release 0.1 stored neither a key nor values.
  const stored = (code) => causeText({ severity: 'error', code, message: 'as stored', line: null }, 'pl');
  expect(['truncated', 'missing-property'].map(stored)).toEqual([
    'Plik jest niekompletny. Przekaż go w całości [as stored]',
    'as stored',
  ]);
});
