import { expect, test } from 'vitest';
import { parseConfig, withoutStore } from '../../../src/sync/config/parse.js';
import { run } from '../../support/cli.js';
import { save, tempFolder } from '../../support/home.js';

const URL = 'postgres://hub:s3cret@db.example/hub';

test.each([
  'store: postgres://hub:s3cret@db.example:port/hub',
  'store: postgres://hub:12/s3cret@db.example/hub',
  'store: "postgres://hub:12#s3cret@db.example/hub"',
  'store: postgres://hub:s3cret%@db.example/hub',
  'store: postgres://hub:s3cret@a.example,b.example:port/hub',
  'store: postgres://hub:s3cret@/hub?host=a.example,b.example&port=1,2,3',
  'store: host=db.example password=s3cret',
  'store: mysql://hub:s3cret@db.example/hub',
  `store: "${URL}`,
  `store: "postgres://hub:"s3cret@db.example/hub`,
  `store: *${URL}`,
  `store: |${URL}`,
  `store: [${URL}]`,
  `store:${URL}`,
  `crs: EPSG:5514\n${URL}: x`,
  `crs: EPSG:5514\n  store: ${URL}`,
  `locks:\n  ${URL}`,
  `partners:\n  store: ${URL}`,
  `partners: { a: { feed: "${URL}" } }`,
])('%j is refused without its password', (text) => {
  expect(() => parseConfig(text, 'geodelta.yaml')).toThrow(
    expect.objectContaining({ category: 'usage', message: expect.not.stringContaining('s3cret') }),
  );
});

test.each([
  'postgres://hub@a.example:5432,b.example:5433/hub?target_session_attrs=read-write',
  'postgresql://[::1]:5432,[::1]/hub',
  'postgres://hub@/hub?host=/run/postgresql',
  'postgres://',
])('%s is taken, as psql takes it', (url) => {
  expect(parseConfig(`store: "${url}"`, 'geodelta.yaml').store).toBe(url);
});

test('a malformed variable is refused without its password', async () => {
  const root = tempFolder();
  save(root, '', 'geodelta.yaml');
  const env = { ...process.env, GEODELTA_STORE: URL.replace('example', 'example:port') };
  const { code, out, err } = await run(['--home', root, 'status'], { env });
  expect([code, err]).toEqual([2, expect.stringContaining('GEODELTA_STORE must be')]);
  expect(out + err).not.toContain('s3cret');
});

test.each([
  `store: ${URL}\ncrs: EPSG:5514\n`,
  `"store": ${URL}\r\ncrs: EPSG:5514\r\n`,
  `crs: EPSG:5514\nstore:\n  ${URL}\n`,
  `crs: EPSG:5514\nstore: >-\n  postgres://db.example/hub?password=s3cret\n`,
  `{ store: "${URL}", crs: "EPSG:5514" }`,
  `# store: postgres://db.example/hub?password=s3cret\ncrs: EPSG:5514\n`,
])('a backup of %j has no store', (text) => {
  const kept = withoutStore(text);
  expect(kept).not.toContain('s3cret');
  expect(parseConfig(kept, 'geodelta.yaml')).toMatchObject({ crs: 'EPSG:5514', store: undefined });
});
