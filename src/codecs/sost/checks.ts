import { parseDecimal } from '../../model/number.js';
import { type Place, type Report, warning } from '../../model/problem.js';
import type { XmlElement } from '../xml/element.js';
import type { Declarations } from './headers.js';
import type { Stretch } from './identity.js';
import type { Metre, StreamReader } from './read-stream.js';
import type { Survey } from './survey.js';
import { tagOf, valueIn } from './vocabulary.js';

/** Definitions 20 and 30. The table of flags allows -96 in geographic data too. */
const VALIDITY = {
  geo: ['0', '-91', '-95', '-96', '-97', '-98', '-99'],
  siec: ['0', '-91', '-92', '-93', '-94', '-95', '-96', '-97', '-98', '-99'],
};
const ASSIGNMENT = ['0', '-1', '-2', '-3'];
const LANE = /^(?:[0-6]|(?:1-szy|2-gi|3-ci) pas dodatkowy|pas podczas budowy nr [0-4])$/;
const DAMAGES = ['ssr', 'nla', 'wla', 'la', 'wyb', 'nst', 'nl'];
const [SHORTEST_RUN_IN, LONGEST_RUN_IN] = [108, 308];
const HEIGHTS_A_METRE = 10;

function countWords(text: string): number {
  let [count, inWord] = [0, false];
  for (let i = 0; i < text.length; i++) {
    const isLetter = text.charCodeAt(i) > 0x20;
    if (isLetter && !inWord) count++;
    inWord = isLetter;
  }
  return count;
}

/** The rules that the specification states in prose. Each is a warning: the data is read as it stands. */
export class Checks {
  /** How many warnings there have been. */
  warnings = 0;
  readonly #survey: Survey;
  readonly #report: Report;
  readonly #file: Place;
  #id: string | undefined;

  constructor(survey: Survey, report: Report, file: Place) {
    this.#survey = survey;
    // PP4 is not defined, so no rule is known to hold for it.
    this.#report = (problem) => {
      if (survey.project === 'pp4') return;
      this.warnings++;
      report(problem);
    };
    this.#file = file;
  }

  #at({ line }: { readonly line: number }): Place {
    return { ...this.#file, line, id: this.#id };
  }

  header({ parameters, year }: Declarations, element: XmlElement): void {
    this.#id = undefined;
    const names = new Set(parameters.map(({ name }) => name));
    if (
      parameters.length > 50 ||
      names.size < parameters.length ||
      parameters.some((one, i) => one.number !== `${i + 1}`)
    ) {
      this.#report(warning('sost-parameter-declaration', {}, this.#at(element)));
    }
    if (year && year !== this.#survey.year) {
      this.#report(warning('sost-mixed-years', { year }, this.#at(element)));
    }
  }

  flag(element: XmlElement): void {
    this.#validity(valueIn(element.attributes, 'g'), element);
    this.#lane(valueIn(element.attributes, 'pas'), element);
  }

  /** An element between streams belongs to none of them. */
  leaveStream(): void {
    this.#id = undefined;
  }

  runIn(element: XmlElement): void {
    const records = element.children.filter(({ name }) => tagOf(name) === 'r');
    // Definition 35 allows none at all.
    if (records.length > 0 && (records.length < SHORTEST_RUN_IN || records.length > LONGEST_RUN_IN)) {
      this.#report(
        warning(
          'sost-run-in-length',
          { element: element.name, count: records.length, least: SHORTEST_RUN_IN, most: LONGEST_RUN_IN },
          this.#at(element),
        ),
      );
    }
    records.some((record) => this.#heights(record, HEIGHTS_A_METRE));
  }

  emptyRun(run: { readonly line: number }): void {
    if (this.#survey.form !== 'geo') return;
    this.#report(warning('sost-empty-run', {}, { ...this.#file, line: run.line }));
  }

  lacks(name: string, run: { readonly line: number }): void {
    this.#report(warning('sost-incomplete-run', { name }, { ...this.#file, line: run.line }));
  }

  runStart({ from }: Stretch, element: XmlElement): void {
    if (!from) return;
    this.#report(warning('sost-run-start', { from }, this.#at(element)));
  }

  /** An empty stream stands for metres that were not measured. */
  distance(id: string, element: { readonly line: number }, records: number, distance: number): void {
    if (records === 0 || records === distance) return;
    this.#report(warning('sost-record-count', { records, distance }, { ...this.#file, line: element.line, id }));
  }

  stream(id: string, element: XmlElement, stream: StreamReader, stretch: Stretch, declared?: Declarations): void {
    this.#id = id;
    const { project, form } = this.#survey;
    for (const flag of stream.flags) this.flag(flag);
    if (stretch.from === undefined) {
      this.#report(warning('sost-no-place', { attribute: form === 'geo' ? 'mb' : 'pikp' }, this.#at(element)));
    }
    if (form === 'geo') this.#geographic(element, stream);
    else this.#network(id, element, stream, stretch);
    const heights = project === 'pp1a' ? HEIGHTS_A_METRE : project === 'pp1b' && declared?.sensors;
    if (heights) stream.metres.some((metre) => this.#heights(metre.element, heights));
    if (project === 'pp3') stream.metres.some((metre) => metre.surface === 'asfalt' && this.#damages(metre.element));
    if (!declared) return;
    stream.metres.some((metre) => this.#parameters(metre, declared));
    for (const photograph of stream.photographs) {
      const camera = valueIn(photograph.attributes, 'nr')?.trim() ?? '';
      if (declared.cameras.includes(camera)) continue;
      this.#report(warning('sost-unknown-camera', { camera }, this.#at(photograph)));
    }
  }

  #geographic(element: XmlElement, { fields, positions: [wgs] }: StreamReader): void {
    const z = fields.get('wsparcie_projekcji.z');
    if (z !== undefined) this.#oneOf('z', z, ASSIGNMENT, element);
    if (fields.points.length > 0 && fields.get('wgs.data') !== 'X' && fields.get('wgs.godzina') !== 'X') return;
    this.#report(warning('sost-missing-position', {}, this.#at(wgs ?? element)));
  }

  #network(id: string, element: XmlElement, stream: StreamReader, { from, to }: Stretch): void {
    this.#validity(stream.fields.get('G'), element);
    this.#lane(stream.fields.get('przypisanie.pas'), element);
    if (from === undefined || to === undefined) return;
    if (to <= from) {
      this.#report(warning('sost-chainage-range', { to, from }, this.#at(element)));
      return;
    }
    this.distance(id, element, stream.metres.length, to - from);
    for (const placed of [...stream.positions, ...stream.photographs]) {
      const chainage = parseDecimal(valueIn(placed.attributes, 'pikietaz') ?? '');
      if (chainage === undefined || (chainage >= from && chainage < to)) continue;
      this.#report(warning('sost-chainage-outside', { element: placed.name, chainage, from, to }, this.#at(placed)));
    }
  }

  #validity(value: string | undefined, element: XmlElement): void {
    this.#oneOf('G', value ?? '', VALIDITY[this.#survey.form], element);
  }

  #oneOf(name: string, value: string, allowed: readonly string[], element: XmlElement): void {
    if (allowed.includes(value)) return;
    this.#report(warning('sost-flag-value', { name, value, allowed: allowed.join(', ') }, this.#at(element)));
  }

  #lane(value: string | undefined, element: XmlElement): void {
    if (LANE.test(value ?? '')) return;
    this.#report(warning('sost-lane', { value: value ?? '' }, this.#at(element)));
  }

  // The checks of one metre say whether they have warned: the first fault of a stream stands for the rest.

  #heights(record: XmlElement, expected: number): boolean {
    const count = countWords(record.text);
    if (count === expected) return false;
    this.#report(warning('sost-value-count', { count, expected }, this.#at(record)));
    return true;
  }

  #parameters({ element, parameters }: Metre, declared: Declarations): boolean {
    if (!parameters && declared.parameters.length === 0) return false;
    const given = parameters?.map(({ attributes }) => valueIn(attributes, 'nr')?.trim()).join(', ') ?? '';
    const expected = declared.parameters.map(({ number }) => number).join(', ');
    if (given === expected) return false;
    this.#report(warning('sost-extra-parameters', { given, expected }, this.#at(element)));
    return true;
  }

  #damages(record: XmlElement): boolean {
    const values = DAMAGES.map((name) => valueIn(record.attributes, name) ?? '   ');
    const wrong = values.findIndex((value) => value !== '   ' && !/^[ 1]{3}$/.test(value));
    if (wrong >= 0) {
      this.#report(warning('sost-damage-pattern', { name: DAMAGES[wrong], value: values[wrong] }, this.#at(record)));
      return true;
    }
    const [, laid, inlaid, patches] = values as [string, string, string, string];
    if (![0, 1, 2].some((i) => (laid[i] === '1' || inlaid[i] === '1') && patches[i] !== '1')) return false;
    this.#report(warning('sost-patch-sum', { patches, laid, inlaid }, this.#at(record)));
    return true;
  }
}
