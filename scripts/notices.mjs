import { appendFileSync, readdirSync, readFileSync } from 'node:fs';

/** The licences of bundled code ask for their notices in every copy. `inputs` are paths from esbuild's metafile. */
export function appendNotices(file, inputs) {
  const packages = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [...new Set(packages)].sort().map((folder) => {
    const licence = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}`;
  });
  appendFileSync(file, `/*!\n${notices.join('\n\n\n').replaceAll('\r', '').replaceAll('*/', '* /')}\n*/\n`);
}
