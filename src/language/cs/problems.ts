/** A sentence for each problem code that a partner can meet, and for some message keys. See ../problem-text.ts. */
export const problems: Readonly<Record<string, string>> = {
  // Tokens, limits and the daemon
  'bad-token': 'Token chybí, je neznámý, odvolaný nebo mu skončila platnost',
  'bad-token.expired': 'Platnost tokenu skončila. Požádejte správce o nový',
  'bad-token.unknown': 'Token je neznámý nebo odvolaný. Požádejte správce o nový',
};
