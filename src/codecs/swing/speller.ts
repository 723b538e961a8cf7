import type { Ref } from '../../model/feature.js';
import type { Field } from '../../model/messages/swing.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Problem, type Report, warning } from '../../model/problem.js';
import { codePointOf, foreignCharacter, transliterate } from './alphabet.js';
import { quoted } from './fields.js';
import { spellName } from './names.js';

/** §33. */
const LEGAL_NAME = /^[\w/\\.ąćęłńóśźżĄĆĘŁŃÓŚŹŻ-]*$/;
const LONGEST_TEXT = 255;
/** So many illegal names are reported, each once. */
const LISTED_NAMES = 20;

/** Turns values into fields, and reports what SWING cannot hold. */
export class Speller {
  /** The feature that is being written. */
  subject: Ref | undefined;
  /** See `spellName`. */
  spaces = false;
  private readonly illegal = new Set<string>();

  constructor(private readonly sink: Report) {}

  report(problem: Problem): void {
    this.sink({ ...problem, kind: this.subject?.kind, id: this.subject?.id });
  }

  name(name: string, spaces = this.spaces): string {
    if (name === '') this.report(error('unwritable-key.swing', {}));
    const field = spellName(name, spaces);
    if (
      !LEGAL_NAME.test(field) &&
      !foreignCharacter(field) &&
      !this.illegal.has(field) &&
      this.illegal.size < LISTED_NAMES
    ) {
      this.illegal.add(field);
      this.report(warning('beyond-specification.swing-name', { name: quoted(field) }));
    }
    return this.text(field, 'name');
  }

  text(value: string, field: Field): string {
    if (value.length > LONGEST_TEXT)
      this.report(warning('beyond-specification.swing-length', { length: value.length, limit: LONGEST_TEXT }));
    const character = foreignCharacter(value);
    if (character === undefined) return value;
    const code = `U+${codePointOf(character)}`;
    if (/[\r\n]/.test(character)) this.report(error('unwritable-character.swing-break', { field }));
    else if (/\p{Cc}/u.test(character)) this.report(error('unwritable-character.swing-control', { field, code }));
    else this.report(error('unwritable-character.swing-lacking', { field, character: quoted(character), code }));
    return '';
  }

  /** For comments and the header, which nobody could correct by editing a feature. */
  lenient(text: string, headerItem?: string): string {
    const written = transliterate(text);
    if (written === text) return text;
    this.report(
      headerItem === undefined
        ? warning('not-held.swing-comment', { written: quoted(written) })
        : warning('not-held.swing-header', { item: headerItem, written: quoted(written) }),
    );
    return written;
  }

  number(value: number): string {
    if (Number.isFinite(value)) return formatDecimal(value);
    this.report(error('unwritable-number.not-finite', { value: String(value) }));
    return '';
  }
}
