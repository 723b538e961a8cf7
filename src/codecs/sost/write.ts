import type { Entry, Header, WriteOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { error } from '../../model/problem.js';
import { UTF_8 } from '../text/charset.js';
import { type Escaper, escaperFor, unwritableCharacter } from '../xml/escape.js';
import { type Tree, treeXml } from '../xml/tree.js';
import { comment } from './comments.js';
import { editionIn, ITEM, mapEditions, rootFor, treeIn, yearsIn } from './headers.js';
import { stretchOf } from './identity.js';
import { layoutOf } from './notes.js';
import { asEdition, kindOf, type Survey, surveyOfKind } from './survey.js';
import { type Printer, RunWriter, runOf, valuesOf } from './write-runs.js';

const CHUNK_BYTES = 64 * 1024;

function printerFor(escaper: Escaper): Printer {
  function tag([name, attributes]: Tree): string {
    let xml = `<${escaper.text(name)}`;
    for (let i = 0; i < attributes.length; i += 2) {
      xml += ` ${escaper.text(attributes[i] as string)}="${escaper.attribute(attributes[i + 1] as string)}"`;
    }
    return xml;
  }

  function element(tree: Tree): string {
    const [name, , text, children] = tree;
    if (children.length === 0)
      return text ? `${tag(tree)}>${escaper.text(text)}</${escaper.text(name)}>\n` : `${tag(tree)}/>\n`;
    // Line breaks between the children would become part of the text.
    if (text !== '') return `${treeXml(tree, escaper)}\n`;
    return `${tag(tree)}>\n${children.map(element).join('')}</${escaper.text(name)}>\n`;
  }

  return { element, start: (tree) => `${tag(tree)}>\n` };
}

/** Text that sorts as the numbers do. */
function sortable(value = 0): string {
  return (Math.min(Math.max(value, -1e11), 1e11) + 2e11).toFixed(3);
}

/** What must be known of all streams before the first is written. */
interface Census {
  survey?: Survey;
  highestEdition?: number;
  readonly years: Set<string | undefined>;
}

async function sortStreams(entries: AsyncIterable<readonly Entry[]>, { scratch, report }: WriteOptions) {
  const [sorted, ranks] = [scratch.table(), scratch.table()];
  const census: Census = { years: new Set() };
  const kinds = new Set<string>();

  function keep(feature: Feature, survey: Survey): void {
    const layout = layoutOf(feature);
    const run = runOf(survey, feature, layout);
    // An edit brings the notes of the editor's file, so the streams of one run may disagree on its place.
    const rank = ranks.get(run) ?? `${layout.file ?? run}\0${sortable(layout.rank)}`;
    ranks.set(run, rank);
    const { from } = stretchOf(survey, valuesOf(feature), 0);
    sorted.set([rank, run, sortable(layout.turn), sortable(from), feature.id].join('\0'), JSON.stringify(feature));
    for (const edition of [...(layout.editions ?? []).map(asEdition), layout.header && editionIn(layout.header)]) {
      if (edition !== undefined) census.highestEdition = Math.max(edition, census.highestEdition ?? 0);
    }
    const trees = feature.details?.flatMap(([, value]) => value as readonly Tree[]) ?? [];
    for (const year of [...trees, ...(layout.header ? [layout.header] : [])].flatMap(yearsIn)) census.years.add(year);
  }

  for await (const batch of entries) {
    for (const { feature } of batch) {
      kinds.add(feature.kind);
      census.survey ??= surveyOfKind(feature.kind);
      if (census.survey && kinds.size === 1) keep(feature, census.survey);
    }
    await scratch.settle();
  }
  if (kinds.size > 1) {
    report(error('sost-several-kinds', { kinds: [...kinds].sort().join(', ') }));
    return undefined;
  }
  return { sorted, census };
}

/** A file without streams is of the survey that came last. */
function surveyIn(header: Header): Survey {
  const kinds = header.map(([name]) => name.split(' ')[0] as string);
  return kinds.map(surveyOfKind).findLast(Boolean) ?? { project: 'pp1a', form: 'siec' };
}

/** The headers of a network file may differ in their edition. They stay so until the survey's edition moves on. */
function editionWriter(kind: string, { highestEdition }: Census, { fileVersions, fileVersion, header }: WriteOptions) {
  const wanted = fileVersions?.get(kind) ?? fileVersion ?? asEdition(lookup(header, ITEM.edition(kind)));
  const stays = wanted === undefined || wanted === highestEdition;
  return (noted?: string): string => (stays && noted !== undefined ? noted : String(wanted ?? highestEdition ?? 1));
}

function withoutStreams(kind: string, header: Header, edition: () => string): Tree[] {
  const names = header.map(([name]) => name).filter((name) => name.startsWith(ITEM.header(kind, '')));
  const own = treeIn(header, names.at(-1) ?? '');
  const content = treeIn(header, ITEM.content(kind))?.[3] ?? [];
  return [...(own ? [mapEditions(own, edition)] : []), ...content];
}

export async function* writeSost(
  entries: AsyncIterable<readonly Entry[]>,
  options: WriteOptions,
): AsyncIterable<Buffer> {
  const { header, role, transaction, report } = options;
  const gathered = await sortStreams(entries, options);
  if (!gathered) return;
  const { sorted, census } = gathered;
  const survey = census.survey ?? surveyIn(header);
  const kind = kindOf(survey);
  let id: string | undefined;
  const print = printerFor(escaperFor(UTF_8, (code) => report(unwritableCharacter(code, { kind, id }))));
  const edition = editionWriter(kind, census, options);
  const root = rootFor(survey, header);
  let xml = '<?xml version="1.0" encoding="utf-8"?>\n';
  if (transaction) xml += comment('transaction', transaction);
  if (role) xml += comment('role', role);
  // Network streams without measurements need no header, and then nothing else gives their year.
  const { years } = census;
  const yearIsPlain = years.size === 0 ? survey.form === 'geo' : years.size === 1 && years.has(survey.year);
  if (survey.year && !yearIsPlain) xml += comment('year', survey.year);
  xml += print.start(root);
  const runs = new RunWriter(survey, header, print, edition, report);
  for await (const batch of sorted.entries()) {
    for (const [, json] of batch) {
      const feature: Feature = JSON.parse(json);
      id = feature.id;
      xml += runs.add(feature);
      if (xml.length < CHUNK_BYTES) continue;
      yield Buffer.from(xml, 'latin1');
      xml = '';
    }
  }
  xml += census.survey
    ? runs.end()
    : withoutStreams(kind, header, () => edition())
        .map(print.element)
        .join('');
  yield Buffer.from(`${xml}</${root[0]}>\n`, 'latin1');
}
