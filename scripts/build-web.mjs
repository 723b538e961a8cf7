// Bundles the review page, the portal and the report into dist/web, so that the package needs none of their libraries.
import { build } from 'esbuild';
import { appendNotices } from './notices.mjs';

const { metafile } = await build({
  entryPoints: [
    'src/web/index.html',
    'src/web/app.tsx',
    'src/web/report.tsx',
    'src/web/portal/portal.html',
    'src/web/portal/portal.tsx',
    'src/web/portal/portal.css',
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

// A report travels alone, so each bundle has its own notices.
for (const file of ['dist/web/app.js', 'dist/web/portal.js', 'dist/web/report.js'])
  appendNotices(file, metafile.outputs[file].inputs);
