import { useMemo } from 'preact/hooks';
import type { ConflictPage, ReviewedConflict } from '../../../sync/review/held-pages.js';
import { useApi } from '../../api.js';
import { extentOfMarks } from '../../map/canvas.js';
import { Legend } from '../../map/legend.js';
import type { Mark } from '../../map/looks.js';
import { StoreMap } from '../../map/store-map.js';
import { useAddress } from '../../navigation.js';
import { Loaded } from '../../parts/frame.js';
import { geometryOf } from '../../parts/sides.js';
import { number } from '../../parts/text.js';
import type { Shown } from './shown.js';

const DRAWN = 3000;

function markOf(conflict: ReviewedConflict, key: number): Mark {
  const shapes = conflict.place?.flatMap(([, own]) => own) ?? geometryOf(conflict, 'partner');
  return { role: conflict.decision ? 'decided' : 'undecided', shapes, key };
}

function Drawn({ conflicts, total }: ConflictPage) {
  const { set } = useAddress();
  const marks = useMemo(() => conflicts.map(markOf), [conflicts]);
  const focus = useMemo(() => extentOfMarks(marks), [marks]);
  return (
    <section class="card stack fill">
      <StoreMap
        label="Map of all conflicts"
        marks={marks}
        focus={focus}
        note={!focus && 'None of the conflicts has a geometry.'}
        onSelect={(at) => set({ tab: 'conflicts', kind: '', field: '', reason: '', at })}
      />
      <Legend roles={['undecided', 'decided', 'context']} />
      <p class="footnote">
        Click a feature to decide it.
        {total > conflicts.length &&
          ` The map shows the first ${number(conflicts.length)} of ${number(total)} conflicts.`}
      </p>
    </section>
  );
}

/** All conflicts at once, which shows for instance that a file lacks one whole district. */
export function ConflictMap({ shown }: { shown: Shown }) {
  return (
    <Loaded from={useApi<ConflictPage>(shown.path('conflicts', { limit: DRAWN }))}>
      {(page) => <Drawn {...page} />}
    </Loaded>
  );
}
