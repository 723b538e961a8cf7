import type { Feature, Value } from '../../../model/feature.js';
import { lookup } from '../../../model/json.js';
import { warning } from '../../../model/problem.js';
import { dictionaryFor, forKind } from '../../config/terms.js';
import { Visibility } from '../../view/visibility.js';
import type { Attempt, Evaluation, MergedRecord } from '../types.js';
import { isTruncated } from './cleared-columns.js';
import type { ColumnIndex } from './column-index.js';
import { columnOf } from './column-index.js';
import type { Finding, Guard } from './guard.js';
import { columnSubject, entryFor, kindSubject } from './guard.js';

/** A column that some features have got with this file, under the hub's name. */
interface Gained {
  count: number;
  /** How many of them the hub had, and in how many of those the column repeats a hidden value. */
  updated: number;
  repeating: number;
}

interface KindGains {
  inserted: number;
  readonly columns: Map<string, Gained>;
}

/** A name without what people and programs vary: case, accents, separators, a plural's s and the number of a copy. */
function stemOf(name: string): string {
  const letters = name.normalize('NFD').replace(/[_~ ]\d$|[^\p{L}\p{N}]/gu, '');
  return letters.toLowerCase().replace(/s$/, '');
}

const isVariant = (known: string, name: string): boolean => stemOf(known) === stemOf(name) || isTruncated(known, name);
const isSame = (a: Value, b: Value): boolean => a === b || (typeof a !== 'string' && String(a) === String(b));

/**
 * Finds a `new-kind`, and a `new-column` of an old kind. Agreements hide columns by name, so a new one is a
 * `hidden-column` if it has the values, or nearly the name, of a column that is hidden from some partner.
 */
export class NewNames implements Guard {
  private readonly kinds = new Map<string, KindGains>();
  private readonly seenKinds = new Set<string>();
  /** What the partners see, for those that have a `hide` list. A `show` list keeps any new column out. */
  private readonly hiding: readonly Visibility[];

  constructor(
    private readonly attempt: Attempt,
    private readonly index: ColumnIndex,
  ) {
    const all = [...attempt.context.config.partners.values()].map(({ terms }) => terms);
    this.hiding = all.filter(({ hide }) => hide?.length).map((terms) => new Visibility(terms));
  }

  /** Whether some partner that may not see one column would see the other. */
  private wouldLeak(hidden: string, name: string): boolean {
    return this.hiding.some(
      (partner) => !partner.shows({ part: 'properties', name: hidden }) && partner.shows({ part: 'properties', name }),
    );
  }

  private repeatsHidden(stored: Feature, name: string, value: Value): boolean {
    return stored.properties.some(([other, its]) => isSame(its, value) && this.wouldLeak(other, name));
  }

  note({ record: { newest, delivered }, draft }: MergedRecord): void {
    const stored = newest?.feature;
    const next = draft?.feature;
    if (stored && delivered) this.seenKinds.add(stored.kind);
    if (!next || next.properties === stored?.properties) return;
    const gains = entryFor(this.kinds, next.kind, () => ({ inserted: 0, columns: new Map() }));
    if (!stored) gains.inserted++;
    for (let i = 0; i < next.properties.length; i++) {
      const property = next.properties[i] as readonly [string, Value];
      if (stored?.properties[i]?.[0] === property[0]) continue;
      const [name, value] = property;
      if (value === '' || lookup(stored?.properties, name) !== undefined) continue;
      const gained = entryFor(gains.columns, columnOf(name), () => ({ count: 0, updated: 0, repeating: 0 }));
      gained.count++;
      if (stored) gained.updated++;
      if (stored && this.repeatsHidden(stored, name, value)) gained.repeating++;
    }
  }

  async findings({ newKinds }: Evaluation): Promise<Finding[]> {
    const findings: Finding[] = [];
    for (const [kind, gains] of this.kinds) {
      if (newKinds.has(kind)) findings.push(...(await this.newKind(kind, gains.inserted, newKinds)));
      else if (gains.columns.size > 0) findings.push(...(await this.newColumns(kind, gains.columns)));
    }
    return findings;
  }

  private async newKind(kind: string, count: number, newKinds: ReadonlySet<string>): Promise<Finding[]> {
    const { writer, session, partnerView } = this.attempt;
    const { terms, rules } = session.agreement;
    // The owner expects a kind that the configuration names.
    const named = [...(terms.kinds ?? []), ...[...rules, ...(terms.translate ?? [])].map(([name]) => name)];
    if (named.includes(kind)) return [];
    const own = (name: string): string => partnerView.translation.kinds.get('out', name);
    // A sender with a limited scope is told only of kinds that its own file has.
    const visible = partnerView.isSelective ? [...this.seenKinds] : await writer.kinds();
    const old = visible.filter((name) => !newKinds.has(name)).map(own);
    const known = old.find((name) => stemOf(name) === stemOf(kind));
    const problem =
      known === undefined
        ? warning('new-kind.alone', { kind: own(kind), count })
        : warning('new-kind.beside', { kind: own(kind), known });
    return [{ problem, subjects: [kindSubject(own(kind))] }];
  }

  /** The columns that the configuration names for a kind, and that the owner therefore expects. */
  private declared(kind: string): string[] {
    const { terms, rules, keys } = this.attempt.session.agreement;
    const { key, names = [] } = dictionaryFor(terms.translate, kind);
    const ruled = forKind(rules, kind).flatMap(({ required = [], values = [], types = [] }) => [
      ...required,
      ...[...values, ...types].map(([name]) => name),
    ]);
    return [
      ...ruled,
      ...(terms.show ?? []),
      ...forKind(keys, kind),
      ...names.map(([name]) => name),
      ...(key ? [key] : []),
    ];
  }

  private async newColumns(hubKind: string, gains: ReadonlyMap<string, Gained>): Promise<Finding[]> {
    const stored = await this.index.known(hubKind);
    // A kind without any column yet has no usual ones that the file could depart from.
    if (!stored?.length) return [];
    const { translation, visibility } = this.attempt.partnerView;
    const expected = new Set([...stored, ...this.declared(hubKind)]);
    const kind = translation.kinds.get('out', hubKind);
    const own = (name: string): string => translation.of(hubKind).fields.get('out', name);
    return [...gains].flatMap(([column, { count, updated, repeating }]): Finding[] => {
      if (expected.has(column)) return [];
      const name = own(column);
      const subjects = [columnSubject(kind, name)];
      const variants = stored.filter((other) => isVariant(other, column));
      const known = variants.find((other) => visibility.shows({ part: 'properties', name: other }));
      const problem =
        known === undefined
          ? warning('new-column.alone', { kind, name, count })
          : warning('new-column.beside', { kind, name, known: own(known) });
      const leaks = repeating > updated / 2 || variants.some((other) => this.wouldLeak(other, column));
      return [
        ...(leaks ? [{ problem: warning('hidden-column', { kind, name }), subjects }] : []),
        { problem, subjects },
      ];
    });
  }
}
