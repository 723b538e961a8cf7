import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { request } from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openBrowser } from '../support/browser.js';
import { until } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { save, tempFolder } from '../support/home.js';
import { townHub } from './portal-support.js';

/** Chromium takes any name under `localhost` for this machine, while the hub knows it only from `http.hosts`. */
const NAME = 'hub.localhost';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Debian's nginx, with the server block of the docs. Only its addresses and paths are changed. */
async function startNginx(upstream) {
  const [folder, port] = [tempFolder(), await freePort()];
  const certify = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=${NAME}`;
  execFileSync('openssl', `${certify} -keyout privkey.pem -out fullchain.pem`.split(' '), {
    cwd: folder,
    stdio: 'pipe',
  });
  const server = /```nginx\n(.*?)```/s
    .exec(readFileSync('docs/deployment.md', 'utf8'))[1]
    .replaceAll('/etc/ssl/hub.example.org', folder)
    .replace('hub.example.org', NAME)
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('http://127.0.0.1:8440', upstream);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path ${folder}/${use};`,
  );
  const settings = `daemon off; master_process off; pid ${folder}/pid; events {}
    http { access_log off; ${temporary.join(' ')} ${server} }`;
  const nginx = spawn('/usr/sbin/nginx', ['-e', 'stderr', '-c', save(folder, settings, 'nginx.conf')], {
    stdio: 'inherit',
  });
  const exited = once(nginx, 'exit');
  onTestFinished(async () => {
    nginx.kill();
    await exited;
  });
  await until(() => expect(existsSync(join(folder, 'pid'))).toBe(true));
  return { port, ca: readFileSync(join(folder, 'fullchain.pem')) };
}

test('behind nginx with TLS, both sides sign in, a file is delivered, and each caller has its own limit', async () => {
  const home = await townHub({ http: `hosts: ${NAME}, rates: { wrong-tokens: 2 }` });
  const { port, ca } = await startNginx(home.url());
  const origin = `https://${NAME}:${port}`;

  const wrongToken = async (localAddress, claimed) => {
    const headers = { host: NAME, authorization: 'Bearer wrong', 'x-forwarded-for': claimed };
    const options = { host: '127.0.0.1', port, path: '/api/v1/session', servername: NAME, ca, localAddress, headers };
    const [response] = await once(request({ ...options, agent: false }).end(), 'response');
    return response.resume().statusCode;
  };
  const statuses = [];
  for (const claimed of ['192.0.2.1', '192.0.2.2', '192.0.2.3']) statuses.push(await wrongToken('127.0.0.2', claimed));
  expect([...statuses, await wrongToken('127.0.0.3', '127.0.0.2')]).toEqual([401, 401, 429, 401]);

  const { page, expectClean } = await openBrowser(origin, { ignoreHTTPSErrors: true });
  const signIn = async (token) => {
    await page.locator('input[type=password]').fill(token);
    await page.keyboard.press('Enter');
  };
  // Each side may come to the other's page, and is led to its own.
  await page.goto(origin);
  await signIn(home.token);
  await page.getByRole('link', { name: 'Deliver', exact: true }).click();
  expect(page.url()).toBe(`${origin}/portal#/deliver`);
  // This is more than the megabyte that nginx takes by default.
  const file = save(home.root, gas(pipe(115, { c: 'u', DN: 90 })).padEnd(2_000_000), 'large.xml');
  await page.locator('input[type=file]').setInputFiles(file);
  await page.getByRole('button', { name: 'Deliver', exact: true }).click();
  await page.getByText("awaits the owner's approval").waitFor();

  await page.getByRole('button', { name: 'Sign out' }).click();
  await signIn(home.owner.token);
  await page.getByText('large.xml').first().waitFor();
  expect(new URL(page.url()).pathname).toBe('/');
  await expectClean();
});
