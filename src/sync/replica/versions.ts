import { editsBetween, sameState } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader, Version } from '../../store/store.js';
import type { BaseVersion } from '../records/replica.js';
import type { PartnerView } from '../view/partner-view.js';
import type { Views } from './delivered.js';
import { NOTHING } from './protocol.js';
import type { PartnerSession } from './session.js';

/** Looks states up in the store. `newest` saves a look-up wherever it is the one that is meant. */
export async function featuresOf(
  reader: StoreReader,
  wanted: readonly { ref: Ref; version: BaseVersion; newest: Version | undefined }[],
): Promise<(Feature | undefined)[]> {
  const older = wanted.flatMap(({ ref, version: { state }, newest }) =>
    typeof state === 'number' && state !== newest?.revision ? [{ kind: ref.kind, id: ref.id, revision: state }] : [],
  );
  const found = older.length > 0 ? await reader.at(older) : [];
  let next = 0;
  return wanted.map(({ ref, version: { state }, newest }) => {
    if (typeof state !== 'number') return state ? { ...state, id: ref.id } : undefined;
    return (state === newest?.revision ? newest : found[next++])?.feature;
  });
}

/** How the sender of one file sees the store. */
export interface Viewpoint {
  readonly session: PartnerSession;
  readonly partnerView: PartnerView;
  /** The CRS that the file names. */
  readonly declared: string | undefined;
  /** The revision that the file will become. */
  readonly nextRevision: number;
}

interface Loaded {
  readonly version: BaseVersion;
  readonly stored: Feature | undefined;
  readonly view: Feature | undefined;
}

/** The states of one feature that a merge needs, loaded beforehand so that the merge itself need not wait. */
export class FeatureVersions implements Views {
  readonly rules: Rules;
  /** The latest comes first, since the hub's own version is the one that most states turn out to be. */
  private loaded: Loaded[] = [];

  constructor(
    private readonly viewpoint: Viewpoint,
    private readonly ref: Ref,
  ) {
    this.rules = viewpoint.partnerView.rules;
  }

  /** Adds a version whose view under today's terms is at hand. */
  add(revision: number, stored: Feature | undefined, view: Feature | undefined): void {
    const terms = this.viewpoint.session.termsVersion || undefined;
    // This runs for every record, and `unshift` is several times slower.
    this.loaded = [{ version: { state: revision, terms }, stored, view }, ...this.loaded];
  }

  async load(reader: StoreReader, newest: Version | undefined, versions: readonly BaseVersion[]): Promise<void> {
    const { session, partnerView, declared } = this.viewpoint;
    const lacking = versions.filter((version) => version.state !== null && !this.find(version));
    if (lacking.length === 0) return;
    const features = await featuresOf(
      reader,
      lacking.map((version) => ({ ref: this.ref, version, newest })),
    );
    for (const [i, { state, terms, at }] of lacking.entries()) {
      const stored = features[i];
      const view = stored && session.viewFor({ format: partnerView.format, crs: declared }, terms ?? 0).of(stored);
      this.loaded.push({ version: { state, terms, at }, stored, view });
    }
  }

  private find({ state, terms = 0 }: BaseVersion): Loaded | undefined {
    return this.loaded.find(({ version }) => version.state === state && (version.terms ?? 0) === terms);
  }

  private get(version: BaseVersion): Loaded | undefined {
    const found = this.find(version);
    if (found || version.state === null) return found;
    throw new Error(`a state of ${this.ref.kind} ${this.ref.id} was used before it was loaded`);
  }

  stored(version: BaseVersion): Feature | undefined {
    return this.get(version)?.stored;
  }

  of(version: BaseVersion): Feature | undefined {
    return this.get(version)?.view;
  }

  /** A state is named by a revision where one fits, since that takes no space. */
  versionFor(view: Feature | undefined): BaseVersion {
    if (!view) return NOTHING;
    const { session, partnerView, nextRevision } = this.viewpoint;
    const same = this.loaded.find(
      (one) => (one.version.terms ?? 0) === session.termsVersion && sameState(one.view, view, this.rules),
    );
    if (same) return same.version;
    // Starting from a stored state keeps what the partner cannot see, such as the exact coordinates.
    const near = this.loaded.find(({ stored }) => stored)?.stored;
    const stored = near
      ? partnerView.apply(near, editsBetween(partnerView.of(near), view, this.rules), view)
      : partnerView.create(view);
    const version = { state: stored, terms: session.termsVersion || undefined, at: nextRevision };
    this.loaded.push({ version, stored, view });
    return version;
  }
}
