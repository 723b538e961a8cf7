import { ALPHABET, codePointOf } from './alphabet.js';

// §33 allows the backslash in a name. So only the escape of a character that needs one counts as an escape, and
// any other backslash stands for itself.

const ESCAPE = '\\\\(?:u[0-9A-F]{4}|U[0-9A-F]{6})';
const UNSPELLABLE = `[,; \\t]|[^${ALPHABET}]`;
const NEEDS_ESCAPE = new RegExp(`\\\\|${UNSPELLABLE}`, 'u');
const ESCAPES = new RegExp(ESCAPE, 'g');
const TO_ESCAPE = new RegExp(`${ESCAPE}|${UNSPELLABLE}`, 'gu');

/** No escape stands for NUL or half a surrogate pair, which the model does not admit in a key. */
function characterOf(sequence: string): string | undefined {
  const code = Number.parseInt(sequence.slice(2), 16);
  if (code === 0 || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return undefined;
  const character = String.fromCodePoint(code);
  return NEEDS_ESCAPE.test(character) && escapeOf(character) === sequence ? character : undefined;
}

function escapeOf(character: string): string {
  const digits = codePointOf(character);
  return digits.length > 4 ? `\\U${digits.padStart(6, '0')}` : `\\u${digits}`;
}

export function readName(field: string): string {
  return field.includes('\\') ? field.replace(ESCAPES, (sequence) => characterOf(sequence) ?? sequence) : field;
}

/**
 * Leaves in place a character that has no escape, for the caller to refuse.
 * @param spaces The name came from software that puts spaces inside names, and that should get them back.
 */
export function spellName(name: string, spaces = false): string {
  if (!NEEDS_ESCAPE.test(name)) return name;
  return name.replace(TO_ESCAPE, (found: string, at: number) => {
    if (found.startsWith('\\')) return characterOf(found) ? escapeOf('\\') + found.slice(1) : found;
    if (spaces && found === ' ' && at > 0 && at < name.length - 1) return found;
    return characterOf(escapeOf(found)) ? escapeOf(found) : found;
  });
}
