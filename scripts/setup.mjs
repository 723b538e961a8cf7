// Runs `npm ci`, unless the packages that package.json names are installed at their locked versions.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('../', import.meta.url);

function readJson(path) {
  const file = new URL(path, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json');
  const locked = readJson('package-lock.json')?.packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    const version = readJson(`${folder}/package.json`)?.version;
    return version !== undefined && (!locked || version === locked[folder]?.version);
  });
}

// `npm ci` ends by running `prepare`, which comes back here.
if (!process.env.GEODELTA_INSTALLING && !isInstalled()) {
  // The flags override what an outer `npm install --global` or `npm pack --dry-run` hands down.
  const { status } = spawnSync('npm ci --include=dev --no-global --no-dry-run --no-audit --no-fund', {
    cwd: root,
    env: { ...process.env, GEODELTA_INSTALLING: '1' },
    // On Windows, npm is a batch file.
    shell: true,
    // Standard output belongs to the outer command, such as `npm pack --json`.
    stdio: ['ignore', process.stderr, process.stderr],
  });
  process.exitCode = status ?? 1;
}
