/** A sentence for each problem code that a partner can meet, and for some message keys. See ../problem-text.ts. */
export const problems: Readonly<Record<string, string>> = {
  // Tokens, limits and the daemon
  'bad-token': 'Brak tokenu albo jest on nieznany, unieważniony lub wygasł',
  'bad-token.expired': 'Token wygasł. Poproś właściciela danych o nowy',
  'bad-token.unknown': 'Token jest nieznany lub unieważniony. Poproś właściciela danych o nowy',
};
