import { REPORT_WRITERS, workRecord } from '../../sync/export/work-report/report.js';
import type { When } from '../../sync/records/versions.js';
import type { Route, Schema } from './route.js';
import { API, route } from './route.js';
import { COUNTS, count, list, object, orNull, PROBLEMS, text } from './schemas.js';

interface ReportQuery {
  readonly partner?: string;
  readonly transaction?: string;
  readonly since?: string;
  readonly until?: string;
  readonly by?: string | readonly string[];
  readonly format: string;
}

const size = (description: string): Schema => ({ type: 'number', description });
const QUANTITIES = {
  ...COUNTS,
  lengthAdded: size('Metres'),
  lengthRemoved: size('Metres'),
  areaAdded: size('Square metres'),
  areaRemoved: size('Square metres'),
};

const when = (given: string | undefined): When | undefined => (given && /^\d+$/.test(given) ? Number(given) : given);

export const REPORT_ROUTES: readonly Route[] = [
  route<ReportQuery>({
    method: 'GET',
    access: 'owner',
    url: `${API}/report`,
    id: 'reportWork',
    summary: 'What was done by a partner, in a transaction or in a period',
    query: {
      partner: text(),
      transaction: text(),
      since: text('Only the work after this revision, or ISO 8601 date or time'),
      until: text('Only the work up to and including this revision, or ISO 8601 date or time'),
      by: { anyOf: [list(text()), text()], description: 'A property to group by. May be repeated' },
      format: {
        ...text('Any other than json gives a file to save'),
        enum: ['json', ...REPORT_WRITERS.map(({ name }) => name)],
        default: 'json',
      },
    },
    answers: {
      200: object('As "geodelta report"', {
        partner: orNull(text()),
        transaction: orNull(text()),
        since: count(),
        until: count(),
        by: list(text()),
        rows: list(
          object('A kind and group', { kind: text(), group: object('By property, its value'), ...QUANTITIES }),
        ),
        total: object('The sums of the rows', QUANTITIES),
        revisions: list(object('A revision of the work, with the decision that approved it')),
        revisionCount: count(),
        problems: PROBLEMS,
      }),
    },
    async handle({ context, hub, reply, input: { partner, transaction, since, until, by, format } }) {
      const options = { partner, transaction, since: when(since), until: when(until), by };
      const writer = REPORT_WRITERS.find(({ name }) => name === format);
      if (!writer) return hub.report(options);
      const bytes = await writer.write(await workRecord(context, options));
      reply
        .type(writer.mediaType)
        .header('content-disposition', `attachment; filename="report${writer.extensions[0]}"`);
      return bytes;
    },
  }),
];
