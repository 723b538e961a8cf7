import { BlockList, isIP } from 'node:net';

const WINDOW_MS = 60_000;
/** Bounds the memory that a flood from many addresses can take. The callers that came first are forgotten first. */
const MOST_CALLERS = 10_000;

/** Counts each caller's requests over a minute, which starts with its first one. */
export class RateLimit {
  private readonly windows = new Map<string, { start: number; count: number }>();

  /** Counts one request. Returns 0 if it is within the limit, and otherwise the seconds until the next one will be. */
  count(caller: string, limit: number, now: Date): number {
    const time = now.getTime();
    let window = this.windows.get(caller);
    // The second case is a clock that has been set back.
    if (!window || time >= window.start + WINDOW_MS || time < window.start) {
      window = { start: time, count: 0 };
      this.windows.delete(caller);
      this.windows.set(caller, window);
      if (this.windows.size > MOST_CALLERS) this.windows.delete(this.windows.keys().next().value as string);
    }
    return ++window.count > limit ? Math.ceil((window.start + WINDOW_MS - time) / 1000) : 0;
  }
}

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** Whether an address is one of the proxies, each of which is an address or a range such as `10.0.0.0/8`. */
export function isProxy(address: string, proxies: readonly string[]): boolean {
  if (!isIP(address)) return false;
  const list = new BlockList();
  for (const proxy of proxies) {
    const [start = '', bits] = proxy.split('/');
    if (bits === undefined) list.addAddress(start, familyOf(start));
    else list.addSubnet(start, Number(bits), familyOf(start));
  }
  return list.check(address, familyOf(address));
}

/** What counts as one caller: an IPv4 address, or the /64 of an IPv6 address, since one subscriber has all of that. */
export function callerAt(address: string): string {
  const [plain = ''] = address.replace(/^::ffff:(?=\d+\.)/i, '').split('%');
  if (isIP(plain) !== 6) return isIP(plain) ? plain : 'unknown';
  const [head = [], tail = []] = new URL(`http://[${plain}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((part) => part.split(':').filter(Boolean));
  return [...head, ...Array(8 - head.length - tail.length).fill('0'), ...tail].slice(0, 4).join(':');
}
