import type { Header } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { type Report, warning } from '../../model/problem.js';
import type { Tree } from '../xml/tree.js';
import { comment } from './comments.js';
import { Elements } from './elements.js';
import { declarationsOf, ITEM, leastHeader, mapEditions, treeIn } from './headers.js';
import { adjoins, runInId, runName, type Stretch, streamId, stretchOf } from './identity.js';
import { CARRIED, type Carried, type Layout, layoutOf } from './notes.js';
import { kindOf, type Survey } from './survey.js';
import { FLAG, namesOf, RUN_IN, RUN_OUT, tagOf } from './vocabulary.js';
import { arrange, numbered, streamTree } from './write-stream.js';

export interface Printer {
  element(tree: Tree): string;
  start(tree: Tree): string;
}

interface Stream {
  readonly feature: Feature;
  readonly layout: Layout;
  readonly elements: Elements;
  readonly stretch: Stretch;
  readonly run: string;
  readonly runTree: Tree;
  readonly carried: Record<Carried, Tree[]>;
}

export function runOf({ form }: Survey, feature: Feature, layout: Layout): string {
  return (form === 'siec' && layout.run) || runInId(feature.id);
}

export function valuesOf({ properties }: Feature): (name: string) => string | undefined {
  return (name) => lookup(properties, name) as string | undefined;
}

/** What is compared of an element: not the spelling or order of its attributes. */
function meaningOf(tree: Tree | undefined): string {
  const pairs = tree?.[1].flatMap((part, i, all) => (i % 2 ? [] : [`${part.toLowerCase()}=${all[i + 1]}`]));
  return pairs?.sort().join('\0') ?? '';
}

const hasTag = (trees: readonly Tree[], tag: string): boolean => trees.some(([name]) => tagOf(name) === tag);

/** Writes streams, given in order, as runs. A run is broken wherever one run could not say the truth of both streams. */
export class RunWriter {
  readonly #survey: Survey;
  readonly #header: Header;
  readonly #print: Printer;
  readonly #edition: (noted: string | undefined) => string;
  readonly #report: Report;
  #last: Stream | undefined;
  #inForce = '';
  #rootHeader: Tree | undefined;
  #headers = 0;

  constructor(survey: Survey, header: Header, print: Printer, edition: (noted?: string) => string, report: Report) {
    [this.#survey, this.#header, this.#print, this.#edition, this.#report] = [survey, header, print, edition, report];
  }

  add(feature: Feature): string {
    const stream = this.#prepare(feature);
    const { layout, elements, carried } = stream;
    const flag = elements.has('flaga') ? elements.tree('flaga') : undefined;
    let xml = this.#continues(stream, flag) ? this.#between(carried.before) : this.end() + this.#open(stream, flag);
    const spelledOut = layout.flagged || elements.has('flaga', 0) || meaningOf(flag) !== this.#inForce;
    const tree = streamTree(elements, this.#survey, layout, spelledOut ? flag : undefined, carried.inside);
    if (streamId(stream.run, stream.stretch) !== feature.id) xml += comment('stream', feature.id);
    this.#follow(tree[3]);
    this.#last = stream;
    return xml + this.#print.element(tree);
  }

  /** Closes the open run. */
  end(): string {
    if (!this.#last) return '';
    const { layout, carried, runTree } = this.#last;
    const out = this.#profile(this.#last, RUN_OUT, layout.closing?.includes('out'), carried.after);
    const children = arrange(
      new Map([
        ['out', out],
        ['after', carried.after],
      ]),
      layout.closing,
    );
    return `${this.#between(children)}</${runTree[0]}>\n${this.#between(carried.following)}`;
  }

  #prepare(feature: Feature): Stream {
    const survey = this.#survey;
    const layout = layoutOf(feature);
    const elements = new Elements(feature, layout, namesOf(survey.project), survey.form === 'geo');
    const noted = layout.editions?.toReversed();
    const carried = {} as Stream['carried'];
    for (const [key, name] of Object.entries(CARRIED)) {
      const trees = (lookup(feature.details, name) ?? []) as readonly Tree[];
      carried[key as Carried] = trees.map((tree) => mapEditions(tree, () => this.#edition(noted?.pop())));
    }
    const stretch = stretchOf(survey, valuesOf(feature), elements.highest('metr') + 1);
    const run = runOf(survey, feature, layout);
    return { feature, layout, elements, stretch, run, runTree: elements.tree('odcinek'), carried };
  }

  #continues(next: Stream, flag: Tree | undefined): boolean {
    const last = this.#last;
    if (last?.run !== next.run) return false;
    const unbroken = adjoins(last.stretch, next.stretch) || next.layout.after === last.feature.id;
    const ended = last.elements.highest('pobieg') >= 0 || last.carried.after.length + last.carried.following.length > 0;
    const starts = next.elements.highest('rozbieg') >= 0 || next.carried.preceding.length > 0;
    const [before, now] = [last, next].map(({ feature, runTree }) =>
      JSON.stringify([meaningOf(runTree), lookup(feature.details, CARRIED.header)]),
    );
    // No flag lifts the one before it.
    return unbroken && !ended && !starts && before === now && (flag !== undefined || this.#inForce === '');
  }

  #open(stream: Stream, flag: Tree | undefined): string {
    const { feature, layout, carried, run } = stream;
    const resumes = this.#last?.run === run;
    let xml = resumes ? '' : this.#governing(stream);
    xml += this.#between(carried.preceding) + this.#print.start(stream.runTree);
    const header = carried.header[0] ?? this.#rootHeader;
    const ownName = runName(header && declarationsOf(header).vehicle, valuesOf(feature), stream.stretch);
    if (resumes || ownName !== run) xml += comment('run', run);
    const isFlagged = layout.opening?.includes('flag') ?? this.#survey.form === 'geo';
    const opener = isFlagged && ((layout.flagged && layout.runFlag) || flag);
    const parts = new Map([
      ['header', carried.header],
      ['in', this.#profile(stream, RUN_IN, layout.opening?.includes('in'), carried.before)],
      ['before', carried.before],
      ['flag', opener ? [opener] : []],
    ]);
    this.#inForce = '';
    return xml + this.#between(arrange(parts, layout.opening));
  }

  /** The header of the run's file, unless it is the one last written. */
  #governing({ layout, run, carried }: Stream): string {
    const { form, year } = this.#survey;
    const kind = kindOf(this.#survey);
    const kept = layout.header ?? this.#keptHeader(kind, layout.file, run);
    const isNeeded = form === 'geo' && year && carried.header.length === 0;
    const tree = kept ?? (isNeeded ? leastHeader(year, run) : undefined);
    const header = tree && mapEditions(tree, (own) => this.#edition(own || undefined));
    if (!header || JSON.stringify(header) === JSON.stringify(this.#rootHeader)) return '';
    if (!kept) {
      this.#report(warning('sost-header-unknown', { run }, { kind }));
    }
    if (++this.#headers === 2) {
      this.#report(warning('sost-several-headers', {}, { kind }));
    }
    this.#rootHeader = header;
    return this.#print.element(header);
  }

  /** A stream that has lost its note still names its vehicle. */
  #keptHeader(kind: string, file: string | undefined, run: string): Tree | undefined {
    const named = treeIn(this.#header, ITEM.header(kind, file ?? run));
    if (named || file !== undefined) return named;
    const start = this.#survey.form === 'geo' ? ITEM.header(kind, `${runInId(run)}/`) : ITEM.header(kind, '');
    const names = this.#header
      .map(([name]) => name)
      .filter((name) => name.startsWith(start))
      .sort();
    const name = names.findLast((one) => one <= ITEM.header(kind, run)) ?? names[0];
    return name === undefined ? undefined : treeIn(this.#header, name);
  }

  /** A run that is cut short gets an empty run-in or run-out, which definition 35 allows: its own would not adjoin. */
  #profile({ elements }: Stream, tag: string, noted: boolean | undefined, carried: readonly Tree[]): Tree[] {
    const records = numbered(elements, tag === RUN_IN ? 'rozbieg' : 'pobieg', 0);
    const expected = noted ?? (this.#survey.project === 'pp1a' && !hasTag(carried, tag));
    return records.length > 0 || expected ? [[elements.tag(tag), [], '', records]] : [];
  }

  #between(trees: readonly Tree[]): string {
    this.#follow(trees);
    return trees.map(this.#print.element).join('');
  }

  #follow(trees: readonly Tree[]): void {
    const flag = trees.findLast(([name]) => tagOf(name) === FLAG);
    if (flag) this.#inForce = meaningOf(flag);
  }
}
