/*
 * Reads a connection URL as psql does. The driver takes one host, and has its own idea of `sslmode`, so one URL of the
 * user's becomes several for the driver: one for each host and each way of connecting to it.
 *
 *   postgres://a,b/hub?sslmode=prefer   is tried as   a with TLS, a without, b with TLS, b without
 */

/** The user and password, the list of hosts, and the rest. */
const PARTS = /^(postgres(?:ql)?:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/;

export interface Host {
  /** A name, an address, or the folder of a socket. */
  readonly name: string;
  readonly port: string;
}

export interface StoreUrl {
  readonly hosts: readonly Host[];
  /** All but the hosts, which `URL` cannot hold. */
  readonly rest: URL;
}

const isPort = (text: string): boolean => /^\d+$/.test(text) && Number(text) < 65_536;

/** Undefined where it is malformed. Hosts and ports come from the parameters, the authority or the environment. */
export function parseStoreUrl(text: string, env: NodeJS.ProcessEnv = process.env): StoreUrl | undefined {
  const [, start, authority = '', end] = PARTS.exec(text) ?? [];
  const listed = authority.split(',').map((entry) => HOST_AND_PORT.exec(entry));
  if (!start || listed.includes(null)) return undefined;
  const rest = new URL(`${start}host${end}`);
  const list = (parameter: string, inAuthority: (string | undefined)[], variable = ''): string[] =>
    (rest.searchParams.get(parameter) || decodeURIComponent(inAuthority.join(',')) || variable).split(',');
  const names = list(
    'host',
    listed.map((match) => match?.[1] ?? match?.[2]),
    env.PGHOST,
  );
  const ports = list(
    'port',
    listed.map((match) => match?.[3]),
    env.PGPORT,
  ).map((port) => port || '5432');
  if ((ports.length > 1 && ports.length !== names.length) || !ports.every(isPort)) return undefined;
  return {
    hosts: names.map((name, i) => ({ name: name || 'localhost', port: ports[i] ?? (ports[0] as string) })),
    rest,
  };
}

/** Changes to a URL's parameters. Null removes one. */
type Parameters = Readonly<Record<string, string | null>>;

const PLAIN: Parameters = { sslmode: 'disable', sslrootcert: null, sslcert: null, sslkey: null };
/**
 * TLS without a check of the certificate. Where TLS is optional, a check would protect nothing: an impostor could just
 * decline TLS.
 */
const UNVERIFIED: Parameters = { sslmode: 'no-verify', sslrootcert: null, uselibpqcompat: null };
/** Without `sslmode`, each of these makes the driver decide on TLS. */
const DRIVER_TLS = ['ssl', 'sslrootcert', 'sslcert', 'sslkey', 'sslnegotiation'];

/** The ways to connect to a host, in the order in which they are tried. */
function transports({ name }: Host, given: URLSearchParams, env: NodeJS.ProcessEnv): Parameters[] {
  if (name.startsWith('/')) return [PLAIN];
  const mode = given.get('sslmode') || (DRIVER_TLS.some((key) => given.has(key)) ? null : env.PGSSLMODE || 'allow');
  if (mode === 'allow') return [PLAIN, UNVERIFIED];
  if (mode === 'prefer') return [UNVERIFIED, PLAIN];
  // "system" means the authorities that Node trusts anyway.
  const sslrootcert = given.get('sslrootcert') === 'system' ? null : given.get('sslrootcert');
  if (given.get('uselibpqcompat') === 'true' && given.get('sslrootcert') !== 'system') return [{ sslmode: mode }];
  // Only with an authority of the user's own is it safe to accept any name in the certificate.
  if (mode === 'verify-ca' && sslrootcert) return [{ sslmode: mode, uselibpqcompat: 'true' }];
  // The driver verifies in these modes too, but prints a warning that it will stop doing so.
  const verifies = mode === 'require' || mode === 'verify-ca' || given.get('sslrootcert') === 'system';
  return [{ sslmode: verifies ? 'verify-full' : mode, sslrootcert }];
}

/** The URLs under which the driver is to try one host, in order. */
export function driverUrls({ rest }: StoreUrl, host: Host, env: NodeJS.ProcessEnv = process.env): string[] {
  return transports(host, rest.searchParams, env).map((transport) => {
    const url = new URL(rest);
    for (const [key, value] of Object.entries({ ...transport, host: host.name, port: host.port })) {
      if (value === null) url.searchParams.delete(key);
      else url.searchParams.set(key, value);
    }
    if (url.pathname.length <= 1) url.pathname = `/${url.searchParams.get('dbname') ?? ''}`;
    return url.href;
  });
}
