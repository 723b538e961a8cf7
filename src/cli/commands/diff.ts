import { countsText, matchesText } from '../../sync/mailbox/receipt-text.js';
import type { DiffOptions } from '../../sync/tools/diff.js';
import { changeJson, changeLines } from '../change-text.js';
import { define, present, wantsJson } from '../command.js';
import { checksumsOption, crsOption, encodingOption, formatOption } from '../options.js';
import { print, showProgress, toJson, write } from '../terminal.js';

const quoted = (text: string | null): string => (text === null ? '(none)' : JSON.stringify(text));

export const diff = define(
  'diff',
  'show what changed between two full files, field by field',
  'diff march.xml april.xml -o changes.xml',
)
  .argument('<old>')
  .argument('<new>')
  .option('-o, --output <file>', 'write a change file, and print only the counts')
  .option('--html <file>', 'write a report with a map, and print only the counts')
  .option('--key <property>', 'the property that identifies records without IDs, or with IDs that are not unique')
  .addOption(formatOption())
  .addOption(encodingOption())
  .addOption(checksumsOption())
  .addOption(crsOption())
  .action(async (oldFile: string, newFile: string, { html, ...options }: DiffOptions & { html?: string }, command) => {
    const json = wantsJson(command);
    let listed = 0;
    const onChange: DiffOptions['onChange'] = (change, fields) =>
      json
        ? write((listed++ ? ',' : '{"changes":[') + toJson(changeJson(change, fields)))
        : print(changeLines(change, fields));
    const lists = !options.output && html === undefined;
    const settings = { ...options, onProgress: showProgress, onChange: lists ? onChange : undefined };
    const result =
      html === undefined
        ? await (await import('../../sync/tools/diff.js')).diff(oldFile, newFile, settings)
        : await (await import('../html-report.js')).diffReport(html, oldFile, newFile, settings);
    // The changes are streamed, so that the object is never in memory as a whole.
    if (json && lists) return write(`${listed ? '' : '{"changes":['}],${toJson(result).slice(1)}\n`);
    await present(command, result, () => [
      ...result.header.map(({ name, before, after }) => `~ header ${name}: ${quoted(before)} -> ${quoted(after)}`),
      ...matchesText(result.matches),
      countsText(result) + (result.file ? `; written to ${result.file}` : ''),
      ...(html === undefined ? [] : [`The report is in ${html}`]),
    ]);
  });
