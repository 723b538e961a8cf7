/** Tokens, rate limits, and what a partner asks of its portal. */
export const access = {
  'bad-call.past-expiry': ({ text }: { text: string }) => `the expiry ${text} is not in the future`,
  'bad-token.expired': 'this token has expired. Ask the owner for a new one',
  'too-many-requests.tokens': ({ seconds }: { seconds: number }) =>
    `too many wrong tokens have come from this address. Check the token, and try again in ${seconds} s`,
  'too-many-requests.uploads': ({ limit, seconds }: { limit: number; seconds: number }) =>
    `a partner may upload ${limit} files a minute. Nothing was taken. Send the file again in ${seconds} s`,
  'unknown-format.not-agreed': ({ name, formats }: { name: string; formats: string }) =>
    `the agreement does not allow the format "${name}". Choose from ${formats}`,
  'unknown-transaction.loan': ({ id }: { id: string }) => `you have no unfinished check-out ${id}`,
};
