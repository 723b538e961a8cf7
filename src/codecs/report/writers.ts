import type { WorkRecord } from '../../model/work-report.js';

/** One form in which a report of work can be written. */
export interface ReportWriter {
  readonly name: string;
  readonly extensions: readonly string[];
  readonly mediaType: string;
  write(record: WorkRecord): Promise<Buffer>;
}

export const REPORT_WRITERS: readonly ReportWriter[] = [
  {
    name: 'csv',
    extensions: ['.csv'],
    mediaType: 'text/csv; charset=utf-8',
    write: async (record) => (await import('./sheets.js')).toCsv(record),
  },
  {
    name: 'xlsx',
    extensions: ['.xlsx'],
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    write: async (record) => (await import('./sheets.js')).toXlsx(record),
  },
  {
    name: 'html',
    extensions: ['.html', '.htm'],
    mediaType: 'text/html; charset=utf-8',
    write: async (record) => Buffer.from((await import('./record.js')).toHtml(record)),
  },
];
