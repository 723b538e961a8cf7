import { isIP } from 'node:net';
import * as v from 'valibot';
import type { HttpSettings } from './config.js';
import { list, parsed, section, wholeNumber } from './values.js';

function isAddressRange(text: string): boolean {
  const [, address = '', bits = '0'] = /^([^/%]*)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

const perMinute = v.pipe(wholeNumber(1_000_000), v.minValue(1, 'must be at least 1'));

/** The keys of `http` that say who may call how often. */
export const RATE_KEYS = {
  proxies: list(parsed((text) => (isAddressRange(text) ? text : undefined), 'an address or a range, as 10.0.0.0/8')),
  rates: section({ 'wrong-tokens': perMinute, uploads: perMinute }),
};

export function rateSettings({
  proxies = ['127.0.0.1', '::1'],
  rates,
}: {
  proxies?: string[];
  rates?: { 'wrong-tokens'?: number; uploads?: number };
}): Pick<HttpSettings, 'proxies' | 'rates'> {
  return { proxies, rates: { wrongTokens: rates?.['wrong-tokens'] ?? 20, uploads: rates?.uploads ?? 120 } };
}
