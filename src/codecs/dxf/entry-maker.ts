import { type Entry, type ReadOptions, STAMP_FORM } from '../../model/codec.js';
import { madeId, versionOf } from '../../model/digest.js';
import type { Feature, Ref } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { error, GeodeltaError, type Place, type Problem, placed } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { doubles, geometriesOf, type Piece, recordsIn } from './assemble.js';
import type { HubNames } from './hub-names.js';
import { EntityReader, type Known, type Loose } from './read-entity.js';
import { Runs } from './runs.js';
import type { Settings } from './settings.js';
import type { Tables } from './tables.js';
import type { Tags } from './tags.js';
import { Tallies } from './tallies.js';
import { propertiesFrom, type Statement } from './values.js';

/** The entities on other layers that draw a part which is also still on its own layer. */
function copiesAmong(entities: readonly Known[]): Set<Known> {
  const strays = entities.filter(({ stray }) => stray);
  const others = entities.filter(({ stray }) => !stray);
  return new Set(strays.length > 0 ? doubles(strays, others) : []);
}

/**
 * Turns entities into entries, in two passes. The first reads those without an ID, and notes where the others stand,
 * since editing moves an entity to the end of the file, away from the rest of its feature. The second makes each
 * feature with an ID where its first entity stands.
 */
export class EntryMaker {
  private readonly tallies = new Tallies();
  private readonly reader: EntityReader;
  private readonly runs: Runs<Known>;
  /** How often each content has occurred among the entities without an ID. */
  private readonly twins: ScratchTable;
  /** By line, what the first pass has left for the second to report, so that faults are listed in the file's order. */
  private faults: ScratchTable | undefined;
  /** The entities of the feature that the second pass has come to. */
  private run: Known[] = [];
  private made: Entry[] = [];

  constructor(
    private readonly file: string,
    private readonly options: ReadOptions,
    settings: Settings,
    private readonly tables: Tables,
    hubNames: HubNames,
  ) {
    this.reader = new EntityReader(settings, tables, hubNames, this.tallies);
    this.twins = options.scratch.table();
    this.runs = new Runs(options.scratch);
  }

  get needsSecondPass(): boolean {
    return Number.isFinite(this.runs.firstLine);
  }

  /** Reports a fault that spoils only one entity or feature. */
  guarded<T>(work: () => T, place?: Place): T | undefined {
    try {
      return work();
    } catch (cause) {
      for (const problem of this.problemsIn(cause, place)) this.options.report(problem);
      return undefined;
    }
  }

  firstPass(batch: readonly Tags[]): Entry[] {
    for (const tags of batch) {
      try {
        this.takeFirst(tags);
      } catch (cause) {
        const problems = this.problemsIn(cause);
        if (this.needsSecondPass) this.faults ??= this.options.scratch.table();
        if (this.faults) this.faults.set(String(tags.line), JSON.stringify(problems));
        else for (const problem of problems) this.options.report(problem);
      }
    }
    return this.made.splice(0);
  }

  secondPass(batch: readonly Tags[]): Entry[] {
    for (const tags of batch) {
      if (tags.line < this.runs.firstLine || this.runs.passesOver(tags.line)) continue;
      const faults = this.faults?.get(String(tags.line));
      if (faults) for (const problem of JSON.parse(faults) as Problem[]) this.options.report(problem);
      else this.guarded(() => this.takeSecond(tags));
    }
    return this.made.splice(0);
  }

  finish(): Entry[] {
    this.closeRun();
    const { count, line } = this.tables.blocks.inLayouts;
    if (line !== undefined) this.tallies.add('paper', '', line, count);
    this.tallies.report(this.file, this.options.report);
    return this.made.splice(0);
  }

  /** Rethrows anything but a refusal. */
  private problemsIn(cause: unknown, place?: Place): Problem[] {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    return cause.problems.map((problem) => placed(problem, { ...problem, ...place, file: this.file }));
  }

  private takeFirst(tags: Tags): void {
    const { reader, runs } = this;
    const entity = reader.examine(tags);
    if (!entity) {
      if (tags.type !== 'VIEWPORT') this.tallies.add('paper', '', tags.line);
    } else if (!entity.ref) this.addLoose(reader.readLoose(entity));
    else if (!runs.extend(entity.ref, tags.line)) runs.displace(reader.readKnown(entity, entity.ref));
  }

  private takeSecond(tags: Tags): void {
    const entity = this.reader.examine(tags);
    if (!entity?.ref) return;
    const open = this.run[0]?.ref;
    if (open && (open.id !== entity.ref.id || open.kind !== entity.ref.kind)) this.closeRun();
    this.run.push(this.reader.readKnown(entity, entity.ref));
  }

  private addLoose(loose: Loose | undefined): void {
    if (loose?.feature) this.made.push(this.withMadeId(loose.feature, loose.line));
    else if (loose) this.tallies.add('layer', loose.layer, loose.line);
  }

  private withMadeId(content: Omit<Feature, 'id'>, line: number): Entry {
    const feature = { ...content, id: '' };
    const digest = versionOf(feature);
    const key = `${digest} ${feature.kind}`;
    const occurrence = Number(this.twins.add(key, '1') ?? 0) + 1;
    if (occurrence > 1) this.twins.set(key, String(occurrence));
    feature.id = madeId(digest, occurrence);
    return { feature, line };
  }

  /** The geometries of which no entity is left. They are cleared, whereas an absent one would be unchanged. */
  private erased({ part }: Piece, drawn: Named<Geometry>): Named<Geometry> {
    const mayBeExploded = (i: number): boolean => this.reader.hasExplodedDimensions && !!part.dimensions?.includes(i);
    return part.of.filter((name, i) => !lookup(drawn, name) && !mayBeExploded(i)).map((name) => [name, []]);
  }

  private closeRun(): void {
    for (const entities of this.runs.close(this.run)) this.addKnown(entities);
    this.run = [];
  }

  /** Takes all the entities that have one ID. */
  private addKnown(entities: readonly Known[]): void {
    const { ref } = entities[0] as Known;
    const copies = entities.length > 1 ? copiesAmong(entities) : undefined;
    const own = copies ? entities.filter((entity) => !copies.has(entity)) : entities;
    const entries = this.guarded(() => recordsIn(own).map((pieces, i) => this.entryOf(ref, pieces, i > 0)), ref);
    for (const entry of entries ?? []) this.made.push(entry);
    for (const { stray } of copies ?? []) this.addLoose(stray);
  }

  private entryOf(ref: Ref, pieces: readonly Piece[], isCopy: boolean): Entry {
    const first = pieces[0] as Piece;
    const { line, stamp } = first;
    const statements: Statement[] = [];
    for (const piece of pieces) for (const statement of piece.statements) statements.push(statement);
    const properties = propertiesFrom(statements, (name, one, other) =>
      this.options.report(error('two-values', { name, one, other }, { ...ref, file: this.file, line })),
    );
    const drawn = geometriesOf(pieces);
    const geometries = isCopy ? drawn : drawn.concat(this.erased(first, drawn));
    const feature = { kind: ref.kind, id: ref.id, properties, geometries };
    // Only the hub, which knows what it sent, makes sense of a repeated ID.
    if (isCopy && !this.options.editedCopy) return this.withMadeId(feature, line);
    return stamp && STAMP_FORM.test(stamp) ? { feature, line, stamp } : { feature, line };
  }
}
