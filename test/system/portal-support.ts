import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gasFile, town } from '../../examples/town/network.mjs';
import { serve } from '../daemon/http-support.js';
import { save } from '../support/home.js';

export const CENTRE = [-743194, -1043590, -742944, -1043385];

/** The example town's hub, in this process. `setUp` changes the surveyor's language and the key `http`. */
export async function townHub(options = {}) {
  const home = await serve();
  const { root, hub, daemon } = home;
  async function setUp({ language = 'en', http = '' }) {
    const example = readFileSync('examples/town/geodelta.yaml', 'utf8').replace(
      'language: en',
      `language: ${language}`,
    );
    save(root, `${example}\nhttp: { port: 0, ${http} }\n`, 'geodelta.yaml');
    await daemon.reload();
  }
  await setUp(options);
  await hub.import(save(root, gasFile(town())), { from: 'master' });
  const { token, id } = await hub.createToken({ partner: 'surveyor', expires: options.expires });
  return { ...home, setUp, token, tokenId: id, path: (name) => join(root, name) };
}
