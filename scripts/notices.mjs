import { appendFileSync, readdirSync, readFileSync } from 'node:fs';

/** A package without a licence file has the text at the end of its README. */
function licenceOf(folder) {
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (file) return readFileSync(`${folder}/${file}`, 'utf8');
  const [, section] = readFileSync(`${folder}/README.md`, 'utf8').split(/^#+ *licen[cs]e\s*$/im);
  if (!section) throw new Error(`${folder} has no licence text, and cannot be bundled`);
  return section;
}

/** The licences of bundled code ask for their notices in every copy. `inputs` are paths from esbuild's metafile. */
export function appendNotices(file, inputs) {
  const packages = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [...new Set(packages)]
    .sort()
    .map((folder) => `${folder.split('node_modules/').at(-1)}\n\n${licenceOf(folder).trim()}`);
  appendFileSync(file, `/*!\n${notices.join('\n\n\n').replaceAll('\r', '').replaceAll('*/', '* /')}\n*/\n`);
}
