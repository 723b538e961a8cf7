// Sets up what docs/deployment.md describes, with accounts and folders of its own, and uses it through a real sshd on
// loopback. It needs root or sudo. There may be no systemd, so the daemon is started with the unit's user and modes.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { until } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { contentOf, save } from '../support/home.js';

const UNIT = readFileSync('config/geodelta.service', 'utf8');
const setting = (key) => new RegExp(`^${key}=(.*)$`, 'm').exec(UNIT)[1];

const tag = `gdt${randomBytes(3).toString('hex')}`;
const [HUB, GROUP] = [`${tag}-hub`, `${tag}-sftp`];
const accountOf = (partner) => `${tag}-${partner}`;
const PARTNERS = ['a', 'b'];
// sshd refuses a chroot below a folder that anyone can write to, such as /tmp.
const BASE = `/srv/${tag}`;
const [HOME, CHROOTS, APP] = ['home', 'chroots', 'app'].map((name) => join(BASE, name));
const GEODELTA = [join(APP, 'node'), join(APP, 'dist/cli/main.js'), '--home', HOME, '--json'];

const SUDO = process.getuid() === 0 ? ['env'] : ['sudo', '-n', 'env'];
const rootCall = (...command) => [SUDO[0], [...SUDO.slice(1), 'PATH=/usr/sbin:/usr/bin:/sbin:/bin', ...command]];
const asRoot = (...command) => execFileSync(...rootCall(...command), { encoding: 'utf8', cwd: '/', stdio: 'pipe' });
const tryAsRoot = (...command) => spawnSync(...rootCall(...command), { encoding: 'utf8', cwd: '/' });
const as = (user) => ['setpriv', '--reuid', user, '--regid', user, '--init-groups'];
const geodelta = (...args) => JSON.parse(tryAsRoot(...as(HUB), ...GEODELTA, ...args).stdout);

/** The test's own folder, with the keys and the clients' files. */
let own = '';
let port = 0;
/** Run in reverse at the end. */
const cleanUps = [];

/** Starts a program as root, and returns a function that stops it. The shell tells its ID, since sudo may come between. */
async function start(readyText, ...command) {
  const script = `echo $$; umask ${setting('UMask')}; exec "$@" 2>&1`;
  const child = spawn(...rootCall('sh', '-c', script, 'sh', ...command), { cwd: '/' });
  const exited = once(child, 'exit');
  let output = '';
  child.stdout.on('data', (data) => {
    output += data;
  });
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null) asRoot('sh', '-c', `kill ${Number.parseInt(output, 10)}`);
    await exited;
  };
  cleanUps.push(stop);
  await until(() => expect(output).toContain(readyText));
  return stop;
}

const startDaemon = () => start('"ready"', ...as(HUB), ...GEODELTA, 'daemon');

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const found = server.address().port;
  await once(server.close(), 'close');
  return found;
}

function addPartner(partner, account = accountOf(partner), key = `${partner}.pub`) {
  const names = { HOME, USER: HUB, SFTP_ROOT: CHROOTS, SFTP_GROUP: GROUP };
  const variables = Object.entries(names).map(([name, value]) => `GEODELTA_${name}=${value}`);
  return tryAsRoot(...variables, resolve('config/add-sftp-partner.sh'), partner, account, join(own, key));
}

const clientOptions = (key) => [
  ...['-F', '/dev/null', '-i', join(own, key)],
  ...[
    `Port=${port}`,
    'IdentitiesOnly=yes',
    'IdentityAgent=none',
    'BatchMode=yes',
    'StrictHostKeyChecking=accept-new',
    `UserKnownHostsFile=${own}/known`,
  ].flatMap((option) => ['-o', option]),
];

function sftp(partner, commands, key = partner) {
  const args = [...clientOptions(key), '-b', '-', `${accountOf(partner)}@127.0.0.1`];
  return spawnSync('sftp', args, { input: commands, encoding: 'utf8', cwd: own, timeout: 30_000 });
}

const listing = (partner, folder) => sftp(partner, `@cd ${folder}\n@ls -1`).stdout.split('\n').filter(Boolean);

let stopDaemon = async () => {};

beforeAll(async () => {
  own = mkdtempSync(join(tmpdir(), 'gd-'));
  cleanUps.push(() => asRoot('rm', '-rf', own));
  for (const folder of ['/srv', '/run/sshd'].filter((path) => !existsSync(path))) {
    asRoot('install', '-d', '-m', '755', folder);
    cleanUps.push(() => tryAsRoot('rmdir', folder));
  }
  cleanUps.push(() => {
    asRoot('rm', '-rf', BASE);
    const users = [...PARTNERS.map(accountOf), HUB];
    for (const user of users) tryAsRoot('userdel', '--force', user);
    for (const group of [...users, GROUP]) tryAsRoot('groupdel', group);
    expect(asRoot('cat', '/etc/passwd', '/etc/group')).not.toContain(tag);
  });

  // The hub's user may not be able to reach this clone, or this Node.
  asRoot('install', '-d', '-m', '755', BASE, APP);
  const program = [
    process.execPath,
    ...['package.json', 'config', 'dist', 'node_modules'].map((name) => resolve(name)),
  ];
  for (const path of program) if (tryAsRoot('cp', '-RHl', path, APP).status !== 0) asRoot('cp', '-RHf', path, APP);

  asRoot('useradd', '--system', '--user-group', '--home-dir', HOME, '--shell', '/usr/sbin/nologin', HUB);
  asRoot('install', '-d', '-o', HUB, '-g', HUB, '-m', setting('StateDirectoryMode'), HOME);
  geodelta('init');
  const config = save(own, 'daemon: { settle: 50ms, rescan: 1h }\npartners: { a: {}, b: { feed: on-change } }');
  asRoot('install', '-o', HUB, '-m', '640', config, join(HOME, 'geodelta.yaml'));
  // The home has been in use, so there is a file in an outbox that must move.
  geodelta('send', 'a', '--full');

  for (const key of [...PARTNERS, 'host'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(own, key)]);
  for (const partner of PARTNERS) expect(addPartner(partner)).toMatchObject({ status: 0, stderr: '' });

  port = await freePort();
  const shipped = readFileSync('config/geodelta-sftp.conf', 'utf8').replace('Group geodelta-sftp', `Group ${GROUP}`);
  const sshdConfig = [
    `Include ${save(own, shipped)}`,
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${join(own, 'host')}`,
    `AllowGroups ${GROUP}`,
    'PidFile none',
    'Subsystem sftp /usr/lib/openssh/sftp-server',
  ];
  await start('Server listening', '/usr/sbin/sshd', '-D', '-e', '-f', save(own, sshdConfig.join('\n')));
  stopDaemon = await startDaemon();
}, 300_000);

afterAll(async () => {
  const failures = [];
  for (const cleanUp of cleanUps.reverse())
    await Promise.resolve()
      .then(cleanUp)
      .catch((cause) => failures.push(cause));
  expect(failures).toEqual([]);
});

function upload(partner, name, content, mode) {
  chmodSync(save(own, content, name), mode);
  expect(sftp(partner, `put ${name} inbox/`)).toMatchObject({ status: 0 });
}

test('one partner delivers by SFTP, and the other fetches and confirms the change', async () => {
  upload('a', 'pipes.xml', gas(pipe(1, { DN: '100' })), 0o640);
  await until(() => expect(listing('a', 'outbox')).toEqual(['feed-000001-full.xml', 'receipt-000001.txt']));
  expect(sftp('a', 'get outbox/feed-000001-full.xml\nget outbox/receipt-000001.txt').status).toBe(0);
  expect(readFileSync(join(own, 'receipt-000001.txt'), 'utf8')).toContain('Applied as revision 1');

  await until(() => expect(listing('b', 'outbox')).toEqual(['feed-000001.xml']));
  expect(sftp('b', 'get outbox/feed-000001.xml\nrm outbox/feed-000001.xml').status).toBe(0);
  expect(await contentOf(join(own, 'feed-000001.xml'))).toMatchObject({ 'pipe 1': { DN: '100' } });
  expect(geodelta('status')).toMatchObject({ partners: [{ name: 'a' }, { name: 'b', confirmed: 1 }], problems: [] });
});

test('a partner reaches only its own inbox and outbox', () => {
  expect(listing('a', '/..')).toEqual(['inbox', 'outbox']);
  save(own, 'text', 'x');
  const refused = [
    `ls ${HOME}`,
    `get ${HOME}/geodelta.yaml`,
    `put x ${CHROOTS}/${accountOf('b')}/inbox/x`,
    `put x ../${accountOf('b')}/inbox/x`,
    'put x /x',
    'rename inbox elsewhere',
    'put x outbox/feed-000001-full.xml',
    'ln -s /outbox inbox/link',
    'ln outbox/feed-000001-full.xml inbox/link',
  ];
  expect(refused.filter((command) => sftp('a', command).status !== 1)).toEqual([]);
  expect(sftp('b', 'ls', 'a').stderr).toContain('Permission denied');
  const shell = spawnSync('ssh', [...clientOptions('a'), `${accountOf('a')}@127.0.0.1`, 'id'], { encoding: 'utf8' });
  expect(shell.stdout).toContain('sftp connections only');
});

test('the modes alone keep an account from the home and from the other partner', () => {
  const can = (right, path) => tryAsRoot(...as(accountOf('a')), 'test', right, path).status === 0;
  const boxes = ['inbox', 'outbox'].map((box) => join(CHROOTS, accountOf('b'), box));
  for (const path of [HOME, join(HOME, 'geodelta.yaml'), join(HOME, 'store'), ...boxes])
    expect([path, can('-r', path), can('-w', path)]).toEqual([path, false, false]);
  expect(can('-w', join(CHROOTS, accountOf('a'), 'inbox'))).toBe(true);
});

test('an upload that the hub may not read waits, and is taken once the partner has mended that', async () => {
  upload('b', 'private.xml', gas(pipe(2)), 0o600);
  await until(() => expect(sftp('b', 'get outbox/waiting.txt').status).toBe(0));
  expect(readFileSync(join(own, 'waiting.txt'), 'utf8')).toContain('chmod 640');
  expect(geodelta('status').waiting).toMatchObject([{ partner: 'b', file: 'private.xml', reason: 'unreadable' }]);
  sftp('b', 'chmod 640 inbox/private.xml');
  await until(() => expect(geodelta('status')).toMatchObject({ features: 2, waiting: [] }));
});

test('the script can be run again, but gives no account two partners and takes over no other account', () => {
  expect(addPartner('a').status).toBe(0);
  expect(addPartner('c', accountOf('a'), 'a.pub').stderr).toContain('is not the inbox of c');
  expect(addPartner('c', HUB, 'a.pub').stderr).toContain('exists for another purpose');
  expect(addPartner('a', accountOf('a'), 'a').stderr).toContain('private key');
});

test("root's command through the daemon uses a folder that the daemon cannot enter", () => {
  const file = save(own, gas(pipe(3)));
  expect(JSON.parse(asRoot(...GEODELTA, 'import', file))).toMatchObject({ outcome: 'applied' });
  asRoot(...GEODELTA, 'export', '-o', join(own, 'out.xml'));
  expect(asRoot('stat', '-c', '%U', join(own, 'out.xml')).trim()).toBe('root');
});

test.each(['*.log', 'CURRENT', 'LOCK', '*.ldb', '.'])(
  'a store whose %s belongs to root is not damaged',
  async (files) => {
    await stopDaemon();
    // This leaves a commit in LevelDB's log, and the earlier ones in its tables.
    const { revision } = JSON.parse(asRoot(...as(HUB), ...GEODELTA, 'checkout', 'a'));
    const level = join(HOME, 'store/level');
    asRoot('sh', '-c', `cd ${level} && chown root:root ${files} && chmod o= ${files}`);
    expect(geodelta('verify').problems).toMatchObject([{ code: 'system-error', params: { errno: 'EACCES' } }]);
    asRoot('chown', '-R', `${HUB}:${HUB}`, level);
    expect(geodelta('verify')).toMatchObject({ sound: true, revision });
  },
);
