import type { Ref } from '../../model/feature.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Problem, type Report, warning } from '../../model/problem.js';
import { codePointOf, foreignCharacter, transliterate } from './alphabet.js';
import { quoted } from './fields.js';
import { spellName } from './names.js';

/** Turns values into fields, and reports what SWING cannot hold. */
export class Speller {
  /** The feature that is being written. */
  subject: Ref | undefined;
  /** See `spellName`. */
  spaces = false;

  constructor(private readonly sink: Report) {}

  report(problem: Problem): void {
    this.sink({ ...problem, kind: this.subject?.kind, id: this.subject?.id });
  }

  name(name: string, spaces = this.spaces): string {
    if (name === '')
      this.report(error('unwritable-key', 'a kind, an ID or the name of a field is empty. Give it one.'));
    const field = spellName(name, spaces);
    return this.text(field, 'a name');
  }

  text(value: string, field: string): string {
    const character = foreignCharacter(value);
    if (character === undefined) return value;
    const code = `U+${codePointOf(character)}`;
    let what = `${quoted(character)} (${code}), which ISO-8859-2 lacks`;
    if (/\p{Cc}/u.test(character)) what = /[\r\n]/.test(character) ? 'a line break' : `the control character ${code}`;
    const message = `${field} holds ${what}, so SWING cannot write it. Change the value, or allow transliteration in the agreement.`;
    this.report(error('unwritable-character', message));
    return '';
  }

  /** For comments and the header, which nobody could correct by editing a feature. */
  lenient(text: string, what: string): string {
    const written = transliterate(text);
    if (written === text) return text;
    this.report(
      warning('not-held', `${what} has characters that ISO-8859-2 lacks, and is written as ${quoted(written)}.`),
    );
    return written;
  }

  number(value: number): string {
    if (Number.isFinite(value)) return formatDecimal(value);
    this.report(error('unwritable-number', `a geometry holds ${value}, which is no number. Correct it.`));
    return '';
  }
}
