import { shapesOf } from '../../../../model/extent.js';
import type { Feature } from '../../../../model/feature.js';
import { UNKNOWN_KIND } from '../../../../model/feature.js';
import { error } from '../../../../model/problem.js';
import type { Input } from '../../../io/input.js';
import { sampleOf } from '../../merge/kind-names.js';
import type { Attempt } from '../../types.js';
import type { Findings } from './findings.js';
import type { EditedEntries } from './set-aside.js';
import { SetAside, withNewName } from './set-aside.js';

/** The type by which a GIS sorts the features of a mixed file into layers. It shows a label as a point. */
function geometryTypeOf(feature: Feature): string {
  const type = shapesOf(feature)[0]?.type ?? 'none';
  return type === 'circle' ? 'line' : type === 'text' || type === 'dimension' ? 'label' : type;
}

class KindsByType {
  readonly all = new Set<string>();
  private readonly kinds = new Map<string, Set<string>>();

  add(feature: Feature): void {
    const type = geometryTypeOf(feature);
    this.kinds.set(type, (this.kinds.get(type) ?? new Set()).add(feature.kind));
    this.all.add(feature.kind);
  }

  like(feature: Feature): string[] {
    return [...(this.kinds.get(geometryTypeOf(feature)) ?? [])].sort();
  }
}

/** The kinds of the hub that the sender may deliver, under its names. */
async function kindsInScope({ writer, session, partnerView, plan }: Attempt): Promise<KindsByType> {
  const found = new KindsByType();
  for (const kind of plan.checkout?.kinds ?? partnerView.selection.kinds ?? (await writer.kinds())) {
    if (session.agreement.readOnly.kinds.includes(kind)) continue;
    for (const stored of await sampleOf(writer, kind)) {
      const view = partnerView.of(stored);
      if (view) found.add(view);
    }
  }
  return found;
}

/**
 * Gives each row without a kind the only kind that has its type of geometry: among the file's other rows, or else in
 * the hub. QGIS shows a file of pipes and valves as a layer of lines and one of points, so its user sees no need to say
 * that a new point is a valve.
 */
export async function* withKinds(
  attempt: Attempt,
  input: Input,
  entries: EditedEntries,
  findings: Findings,
): EditedEntries {
  const inFile = new KindsByType();
  const kindless = new SetAside(attempt.scratch);
  for await (const batch of entries) {
    yield batch.filter((entry) => {
      if (entry.feature.kind === UNKNOWN_KIND) kindless.add(entry);
      else if (entry.mark !== 'delete') inFile.add(entry.feature);
      return entry.feature.kind !== UNKNOWN_KIND;
    });
  }
  if (kindless.size === 0) return;
  findings.needsEveryRow = true;
  const inHub = await kindsInScope(attempt);
  for await (const batch of kindless.batches()) {
    yield batch.flatMap((entry) => {
      const { feature, line } = entry;
      const kinds = [inFile.like(feature), inHub.like(feature)].find((list) => list.length > 0) ?? [...inFile.all];
      const [kind] = kinds;
      if (kind !== undefined && kinds.length === 1) return withNewName(entry, { ...feature, kind }, input.seen);
      attempt.report(error('missing-kind.delivery', { kinds }, { line }));
      return [];
    });
  }
}
