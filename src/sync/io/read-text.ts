import { openText } from '../../codecs/text/open.js';
import type { Report } from '../../model/problem.js';
import { fileSource } from './source.js';

/** The text of a small file that a person has saved, in whatever encoding, with its line ends as `\n`. */
export async function readText(path: string, report: Report = () => {}): Promise<string> {
  const { charset, chunks } = await openText(
    await fileSource(path),
    { declared: () => undefined, implied: 'utf-8', usual: 'windows-1250' },
    { report },
  );
  const parts: Buffer[] = [];
  for await (const chunk of chunks()) parts.push(chunk);
  return charset.decode(Buffer.concat(parts).toString('latin1')).replace(/\r\n?/g, '\n');
}
