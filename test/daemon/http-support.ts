import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { Daemon } from '../../src/daemon/daemon.js';
import { openHub } from '../../src/index.js';
import { save, tempFolder } from '../support/home.js';

const PARTNERS = 'partners: { a: { format: gas }, b: { format: gas, feed: on-change }, "Měřič s.r.o": {} }';

/** Unlike fetch, this sends the path and the Host header as they are given. */
export function send(url, method, path, { token, body, headers } = {}) {
  const isJson = body?.constructor === Object;
  const all = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(isJson && { 'content-type': 'application/json' }),
    ...headers,
  };
  return new Promise((resolve, reject) => {
    request(url, { method, path, headers: all, agent: false }, async (response) => {
      const text = String(await buffer(response));
      const json = text && response.headers['content-type']?.includes('json') ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode, headers: response.headers, text, json, code: json?.problems?.[0]?.code });
    })
      .on('error', reject)
      .end(isJson ? JSON.stringify(body) : body);
  });
}

/** A daemon in this process, on a free port, with a client for the owner and for the partners a and b. */
export async function serve(http = 'port: 0') {
  const root = tempFolder();
  const configure = (settings, partners = PARTNERS) =>
    save(root, `daemon: { debounce: 10ms }\n${partners}\n${settings ? `http: { ${settings} }` : ''}`, 'geodelta.yaml');
  configure(http);
  const log = [];
  const daemon = await Daemon.start(root, pino({}, { write: (line) => log.push(JSON.parse(line)) }));
  onTestFinished(() => daemon.stop());
  const hub = await openHub(root);
  const url = () => log.findLast(({ msg }) => msg === 'ready' || msg === 'configuration reloaded').url;
  const client = (token) => {
    const call = (method) => (path, body, headers) =>
      send(url(), method, path.startsWith('/') ? path : `/api/v1/${path}`, { token, body, headers });
    return { token, call, get: call('GET'), post: call('POST'), delete: call('DELETE') };
  };
  const clientOf = async (partner) => client((await hub.createToken({ partner })).token);
  const box = (partner, name) => join(root, 'exchange', partner, name);
  return {
    root,
    daemon,
    hub,
    log,
    url,
    box,
    client,
    configure,
    list: (partner, name) => readdirSync(box(partner, name)).sort(),
    load: (content) => hub.import(save(root, content)),
    owner: await clientOf(),
    a: await clientOf('a'),
    b: await clientOf('b'),
  };
}
