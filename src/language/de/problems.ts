/** A sentence for each problem code that a partner can meet, and for some message keys. See ../problem-text.ts. */
export const problems: Readonly<Record<string, string>> = {
  // Tokens, limits and the daemon
  'bad-token': 'Das Token fehlt oder ist unbekannt, widerrufen oder abgelaufen',
  'bad-token.expired': 'Das Token ist abgelaufen. Bitten Sie den Eigentümer um ein neues',
  'bad-token.unknown': 'Das Token ist unbekannt oder widerrufen. Bitten Sie den Eigentümer um ein neues',
};
