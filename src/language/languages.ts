/** The languages in which a partner can get its portal, its receipts and its notices. */
export const LANGUAGES = ['en', 'cs', 'pl', 'de'] as const;

export type Language = (typeof LANGUAGES)[number];
