import { problems as csProblems } from './cs/problems.js';
import { reasons as csReasons } from './cs/reasons.js';
import { receipt as csReceipt } from './cs/receipt.js';
import { problems as deProblems } from './de/problems.js';
import { reasons as deReasons } from './de/reasons.js';
import { receipt as deReceipt } from './de/receipt.js';
import { type ReceiptTexts, receipt } from './en/receipt.js';
import type { Language } from './languages.js';
import { problems as plProblems } from './pl/problems.js';
import { reasons as plReasons } from './pl/reasons.js';
import { receipt as plReceipt } from './pl/receipt.js';
import { type Translate, translator } from './translate.js';

export interface Catalogue {
  readonly receipt: ReceiptTexts;
  /** By the reason for a conflict. */
  readonly reasons: Readonly<Record<string, string>>;
  /** By problem code or message key. */
  readonly problems: Readonly<Record<string, string>>;
}

/** English has no reasons and problems here, since the code that raises them has those. */
export const CATALOGUES: Readonly<Record<Language, Catalogue>> = {
  en: { receipt, reasons: {}, problems: {} },
  cs: { receipt: csReceipt, reasons: csReasons, problems: csProblems },
  pl: { receipt: plReceipt, reasons: plReasons, problems: plProblems },
  de: { receipt: deReceipt, reasons: deReasons, problems: deProblems },
};

export type ReceiptWords = Translate<keyof ReceiptTexts>;

export const receiptWords = (language: Language): ReceiptWords => translator(language, CATALOGUES[language].receipt);
