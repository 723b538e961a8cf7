// Bundles the review page and the report into dist/web, so that the package needs none of their libraries.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = new URL('../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');

const { metafile } = await build({
  absWorkingDir: fileURLToPath(root),
  entryPoints: [
    'src/web/index.html',
    'src/web/app.tsx',
    'src/web/report.tsx',
    { in: 'src/web/styles/app.css', out: 'app' },
    { in: 'src/web/styles/report.css', out: 'report' },
  ],
  loader: { '.html': 'copy' },
  entryNames: '[name]',
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  target: 'es2023',
  metafile: true,
  logLevel: 'warning',
});

// The licences of bundled code ask for their notices in every copy, and a report travels alone.
for (const name of ['app', 'report']) {
  const file = `dist/web/${name}.js`;
  const packages = Object.keys(metafile.outputs[file].inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const notices = [...new Set(packages)].sort().map((folder) => {
    const licence = readdirSync(new URL(folder, root)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${folder.split('node_modules/').at(-1)}\n\n${read(`${folder}/${licence}`).trim()}`;
  });
  const comment = notices.join('\n\n\n').replaceAll('\r', '').replaceAll('*/', '* /');
  writeFileSync(new URL(file, root), `${read(file)}/*!\n${comment}\n*/\n`);
}
