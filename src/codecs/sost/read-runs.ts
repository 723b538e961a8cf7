import type { Digest, Entry, ReadOptions } from '../../model/codec.js';
import { warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { detach } from '../text/charset.js';
import type { XmlElement, XmlRecord } from '../xml/element.js';
import type { XmlFile } from '../xml/open.js';
import { type Tree, treeOf } from '../xml/tree.js';
import { Checks } from './checks.js';
import type { Fields } from './fields.js';
import { type Outline, type RunContext, type StreamFilter, sameOutline } from './filter.js';
import { type Declarations, declarationsOf } from './headers.js';
import { adjoins, runName, type Stretch, streamId, stretchOf } from './identity.js';
import { entryOf, type PendingStream } from './pending-stream.js';
import { isListOf, StreamReader } from './read-stream.js';
import { kindOf, type Survey } from './survey.js';
import { FLAG, HEADER, type Names, namesOf, RUN_IN, RUN_OUT, tagOf } from './vocabulary.js';

interface Run extends RunContext {
  /** Its children since the last stream. */
  waiting: XmlElement[];
  turn: number;
  last?: Placed;
}

/** A stream that has been read or skipped. */
interface Placed extends Pick<Outline, 'stretch' | 'metres'> {
  readonly id: string;
  readonly line: number;
}

const lastFlag = (elements: readonly XmlElement[]) => elements.findLast(({ name }) => tagOf(name) === FLAG);

/** Turns the children of the root into features. What belongs to a run goes onto its streams. */
export class RunReader {
  /** The name of the first run. */
  file: string | undefined;
  /** The first header, if it is the root's own and stands before everything else. */
  header: Tree | undefined;
  /** Children of the root since the last stream. */
  loose: Tree[] = [];
  /** Names that a comment gives to the run and to the next stream. */
  givenRun: string | undefined;
  givenId: string | undefined;
  readonly #survey: Survey;
  readonly #kind: string;
  readonly #names: Names;
  readonly #checks: Checks;
  readonly #seen: ScratchTable;
  readonly #warnTwice: (id: string, line: number) => void;
  readonly #parse: XmlFile['parse'];
  readonly #filter: StreamFilter | undefined;
  readonly #entries: Entry[] = [];
  #laterHeader: Tree | undefined;
  #declared: Declarations | undefined;
  #run: Run | undefined;
  #pending: PendingStream | undefined;
  #rank = 0;

  constructor(
    survey: Survey,
    file: string,
    { report, scratch }: ReadOptions,
    parse: XmlFile['parse'],
    filter: StreamFilter | undefined,
  ) {
    [this.#parse, this.#filter] = [parse, filter];
    const kind = kindOf(survey);
    [this.#survey, this.#kind, this.#names] = [survey, kind, namesOf(survey.project)];
    this.#checks = new Checks(survey, report, { file, kind });
    this.#seen = scratch.table();
    this.#warnTwice = (id, line) => {
      report(warning('sost-repeated-place', {}, { file, line, kind, id }));
    };
  }

  get ready(): number {
    return this.#entries.length;
  }

  take(): Entry[] {
    return this.#entries.splice(0);
  }

  openRun(element: XmlElement): void {
    this.#run = { element, waiting: [], turn: 0, declared: this.#declared };
    this.givenRun = undefined;
  }

  /** Any child of the root or of a run, but a stream. */
  other(element: XmlElement): void {
    const tag = tagOf(element.name);
    this.#checks.leaveStream();
    if (tag === FLAG) this.#checks.flag(element);
    if (tag === RUN_IN || tag === RUN_OUT) this.#checks.runIn(element);
    if (this.#run) this.#run.waiting.push(element);
    else if (tag === HEADER) this.#rootHeader(element);
    else this.loose.push(treeOf(element));
  }

  /** @param isFollowed Another stream comes right after it. */
  stream(record: XmlRecord, isFollowed: boolean): void {
    const run = this.#run as Run;
    // A stream carries the other elements around it, so only one between two streams can be skipped.
    const standsAlone = isFollowed && run.last && run.waiting.length === 0 && this.givenId === undefined;
    const guess = standsAlone ? this.#filter?.guess(record) : undefined;
    const id = guess && streamId(run.name as string, guess.stretch);
    if (!guess || this.#seen.get(`id ${id}`) !== undefined) {
      this.#read(this.#parse(record), run);
      return;
    }
    const digest = this.#filter?.digestOf(record, run);
    if (digest !== undefined) {
      this.#read(this.#parse(record), run, { guess, digest });
      return;
    }
    const { stretch, metres } = guess;
    this.#follow(run, { id: this.#idOf(run, stretch, record.line), line: record.line, stretch, metres });
    if (guess.hasFlags) run.flag = lastFlag(this.#parse(record).children) ?? run.flag;
  }

  #read(element: XmlElement, run: Run, skippable?: { guess: Outline; digest: Digest }): void {
    const { last } = run;
    const { line } = element;
    const opening = run.waiting.splice(0);
    run.flag = lastFlag(opening) ?? run.flag;
    const stream = new StreamReader(element, run.flag, this.#survey, this.#names);
    const { fields, flags } = stream;
    const metres = stream.metres.length;
    const stretch = stretchOf(this.#survey, fields.get, metres);
    fields.add(this.#names.owner('odcinek'), run.element);
    const before = last ? opening : this.#open(run, opening, fields, stretch);
    const id = this.#idOf(run, stretch, line);
    const { warnings } = this.#checks;
    this.#checks.stream(id, element, stream, stretch, run.declared);
    // A stream with a warning is read each time, so that each receipt has the warning.
    const isSound = this.#checks.warnings === warnings;
    const isAsGuessed = skippable && sameOutline(skippable.guess, { stretch, metres, hasFlags: flags.length > 0 });
    if (last && !adjoins(last.stretch, stretch)) fields.layout.after = last.id;
    this.#follow(run, { id, line, stretch, metres });
    if (!last && this.#survey.form === 'geo' && this.givenRun === undefined) this.#checks.runStart(stretch, element);
    this.#place(run, fields);
    const carried = {
      preceding: this.loose.splice(0),
      header: run.header && [run.header],
      before: before.map(treeOf),
      inside: stream.inside,
    };
    this.#release();
    run.flag = flags.at(-1) ?? run.flag;
    this.#pending = { id, line, fields, carried, digest: isSound && isAsGuessed ? skippable.digest : undefined };
  }

  closeRun(): void {
    const { element, waiting, last } = this.#run as Run;
    this.#run = undefined;
    if (!last) {
      this.#checks.emptyRun(element);
      this.loose.push(treeOf({ ...element, children: waiting }));
      return;
    }
    // The last stream of a run is never skipped.
    const { fields, carried } = this.#pending as PendingStream;
    const out = waiting.find((child) => tagOf(child.name) === RUN_OUT && isListOf(child, 'r'));
    if (out) this.#addProfile(out, RUN_OUT, fields);
    carried.after = waiting.filter((child) => child !== out).map(treeOf);
    const closing = waiting.map((child) => (child === out ? 'out' : 'after'));
    const needed = this.#survey.project === 'pp1a';
    if (closing.join() !== (needed ? 'out' : '')) fields.layout.closing = closing;
    if (needed && !waiting.some(({ name }) => tagOf(name) === RUN_OUT)) this.#checks.lacks(RUN_OUT, element);
    this.#rank++;
  }

  end(): void {
    if (this.#pending) this.#pending.carried.following = this.loose.splice(0);
    this.#release();
  }

  #rootHeader(element: XmlElement): void {
    const tree = treeOf(element);
    this.#declared = declarationsOf(tree);
    this.#checks.header(this.#declared, element);
    if (this.header || this.#pending) this.#laterHeader = tree;
    else this.header = tree;
  }

  /** Reads what stands before the first stream of a run, and gives the rest. */
  #open(run: Run, children: readonly XmlElement[], fields: Fields, stretch: Stretch): XmlElement[] {
    const withTag = (tag: string) => children.filter(({ name }) => tagOf(name) === tag);
    const [header] = withTag(HEADER);
    const runIn = withTag(RUN_IN).find((child) => isListOf(child, 'r'));
    const flag = run.flag?.children.length === 0 ? run.flag : undefined;
    if (header) {
      run.header = treeOf(header);
      run.declared = declarationsOf(run.header);
      this.#checks.header(run.declared, header);
    }
    if (runIn) this.#addProfile(runIn, RUN_IN, fields);
    if (flag && fields.layout.flagged) fields.layout.runFlag = treeOf(flag);
    const words = new Map([
      [header, 'header'],
      [runIn, 'in'],
      [flag, 'flag'],
    ]);
    const opening = children.map((child) => words.get(child) ?? 'before');
    const [isProfile, isGeo] = [this.#survey.project === 'pp1a', this.#survey.form === 'geo'];
    const usual = [header && 'header', isProfile && 'in', isGeo && 'flag'].filter(Boolean);
    if (opening.join() !== usual.join()) fields.layout.opening = opening;
    if (isProfile && withTag(RUN_IN).length === 0) this.#checks.lacks(RUN_IN, run.element);
    if (isGeo && !run.flag) this.#checks.lacks(FLAG, run.element);
    if (!run.declared && (isGeo || fields.properties.some(([name]) => name.startsWith('metr')))) {
      this.#checks.lacks(HEADER, run.element);
    }
    run.name = this.givenRun ?? this.#unique('run ', runName(run.declared?.vehicle, fields.get, stretch));
    this.file ??= run.name;
    return children.filter((child) => !words.has(child));
  }

  #addProfile({ name, children }: XmlElement, tag: string, fields: Fields): void {
    fields.meet(tag, tag, name);
    const word = tag === RUN_IN ? 'rozbieg' : 'pobieg';
    for (const [i, child] of children.entries()) fields.add(this.#names.owner(word, i), child);
  }

  #unique(space: string, name: string): string {
    const earlier = this.#seen.add(space + name, '1');
    if (earlier === undefined) return name;
    const count = Number(earlier) + 1;
    this.#seen.set(space + name, String(count));
    return this.#unique(space, `${name}#${count}`);
  }

  #idOf(run: Run, stretch: Stretch, line: number): string {
    const wanted = this.givenId ?? streamId(run.name as string, stretch);
    this.givenId = undefined;
    const id = this.#unique('id ', wanted);
    if (id !== wanted && stretch.from !== undefined) this.#warnTwice(id, line);
    return detach(id);
  }

  /** Makes a stream the last of its run. */
  #follow(run: Run, stream: Placed): void {
    const { last } = run;
    run.last = stream;
    if (!last) return;
    const { line, from } = stream.stretch;
    const previous = last.stretch.from;
    if (from === undefined || previous === undefined || from <= previous || line !== last.stretch.line) run.turn++;
    if (this.#survey.form === 'geo' && from !== undefined && previous !== undefined) {
      this.#checks.distance(last.id, last, last.metres, from - previous);
    }
  }

  #place(run: Run, { layout }: Fields): void {
    layout.file = this.file;
    layout.rank = this.#rank;
    if (run.turn > 0) layout.turn = run.turn;
    if (this.#survey.form === 'siec') layout.run = run.name;
    if (this.#laterHeader) layout.header = this.#laterHeader;
  }

  #release(): void {
    if (this.#pending) this.#entries.push(entryOf(this.#pending, this.#kind));
  }
}
