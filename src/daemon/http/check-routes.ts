import { checkBox } from './history-routes.js';
import { API, type Route, route } from './route.js';
import { count, limit, object, PROBLEMS, text } from './schemas.js';

export const CHECK_ROUTES: readonly Route[] = [
  route<{ partner?: string; kind?: string; bbox?: string; limit: number }>({
    method: 'GET',
    access: 'owner',
    url: `${API}/check`,
    id: 'check',
    summary: 'Run the rules over the stored data',
    query: {
      partner: text("Add this partner's rules, and check only what it is sent"),
      kind: text('Only this kind'),
      bbox: text("West,south,east,north, in the store's CRS"),
      limit: limit(1000, 50_000),
    },
    answers: {
      200: object('As "geodelta check"', {
        revision: count(),
        features: count('How many were checked'),
        errors: count(),
        warnings: count(),
        problems: PROBLEMS,
      }),
    },
    handle: ({ hub, input: { partner, kind, bbox, limit } }) =>
      hub.check({
        partner,
        limit,
        kinds: kind === undefined ? undefined : [kind],
        bbox:
          bbox === undefined ? undefined : checkBox(bbox.split(',').map((side) => (side.trim() ? Number(side) : NaN))),
      }),
  }),
];
