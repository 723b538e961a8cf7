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
  readonly #survey: Survey;
  readonly #report: Report;
  readonly #file: Place;
  #id: string | undefined;

  constructor(survey: Survey, report: Report, file: Place) {
    this.#survey = survey;
    // PP4 is not defined, so no rule is known to hold for it.
    this.#report = survey.project === 'pp4' ? () => {} : report;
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
      const message = 'extra parameters must be at most 50, numbered from 1 and named differently. Correct the header.';
      this.#report(warning('sost-parameter-declaration', message, this.#at(element)));
    }
    if (year && year !== this.#survey.year) {
      const message = `this header is of ${year}, but its streams are taken as the file's first year. Deliver each year apart.`;
      this.#report(warning('sost-mixed-years', message, this.#at(element)));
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
      const message = `<${element.name}> has ${records.length} records, not ${SHORTEST_RUN_IN} to ${LONGEST_RUN_IN}. Check the run.`;
      this.#report(warning('sost-run-in-length', message, this.#at(element)));
    }
    records.some((record) => this.#heights(record, HEIGHTS_A_METRE));
  }

  emptyRun(run: { readonly line: number }): void {
    if (this.#survey.form !== 'geo') return;
    this.#report(warning('sost-empty-run', 'a run has no stream. Remove it.', { ...this.#file, line: run.line }));
  }

  lacks(name: string, run: { readonly line: number }): void {
    const message = `the run lacks <${name}>. Add it.`;
    this.#report(warning('sost-incomplete-run', message, { ...this.#file, line: run.line }));
  }

  runStart({ from }: Stretch, element: XmlElement): void {
    if (!from) return;
    const message = `the run starts at running metre ${from}, not 0. Check that it is whole.`;
    this.#report(warning('sost-run-start', message, this.#at(element)));
  }

  /** An empty stream stands for metres that were not measured. */
  distance(id: string, element: { readonly line: number }, records: number, distance: number): void {
    if (records === 0 || records === distance) return;
    const message = `the stream has ${records} records for ${distance} m. Give it one record a metre.`;
    this.#report(warning('sost-record-count', message, { ...this.#file, line: element.line, id }));
  }

  stream(id: string, element: XmlElement, stream: StreamReader, stretch: Stretch, declared?: Declarations): void {
    this.#id = id;
    const { project, form } = this.#survey;
    for (const flag of stream.flags) this.flag(flag);
    if (stretch.from === undefined) {
      const message = `the stream has no ${form === 'geo' ? 'mb' : 'pikp'}, so only its order identifies it. Add one.`;
      this.#report(warning('sost-no-place', message, this.#at(element)));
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
      const message = `a photograph is from camera "${camera}", which the header does not declare. Declare it.`;
      this.#report(warning('sost-unknown-camera', message, this.#at(photograph)));
    }
  }

  #geographic(element: XmlElement, { fields, positions: [wgs] }: StreamReader): void {
    const z = fields.get('wsparcie_projekcji.z');
    if (z !== undefined) this.#oneOf('z', z, ASSIGNMENT, element);
    if (fields.points.length > 0 && fields.get('wgs.data') !== 'X' && fields.get('wgs.godzina') !== 'X') return;
    const message = 'the date, time and coordinates of <wgs> may not be missing. Supply them.';
    this.#report(warning('sost-missing-position', message, this.#at(wgs ?? element)));
  }

  #network(id: string, element: XmlElement, stream: StreamReader, { from, to }: Stretch): void {
    this.#validity(stream.fields.get('G'), element);
    this.#lane(stream.fields.get('przypisanie.pas'), element);
    if (from === undefined || to === undefined) return;
    if (to <= from) {
      const message = `pikk ${to} is not greater than pikp ${from}. Correct the range.`;
      this.#report(warning('sost-chainage-range', message, this.#at(element)));
      return;
    }
    this.distance(id, element, stream.metres.length, to - from);
    for (const placed of [...stream.positions, ...stream.photographs]) {
      const chainage = parseDecimal(valueIn(placed.attributes, 'pikietaz') ?? '');
      if (chainage === undefined || (chainage >= from && chainage < to)) continue;
      const message = `<${placed.name}> is at chainage ${chainage}, but must be at least ${from} and below ${to}. Move it to its stream.`;
      this.#report(warning('sost-chainage-outside', message, this.#at(placed)));
    }
  }

  #validity(value: string | undefined, element: XmlElement): void {
    this.#oneOf('G', value ?? '', VALIDITY[this.#survey.form], element);
  }

  #oneOf(name: string, value: string, allowed: readonly string[], element: XmlElement): void {
    if (allowed.includes(value)) return;
    const message = `the flag ${name} is "${value}". Use one of ${allowed.join(', ')}.`;
    this.#report(warning('sost-flag-value', message, this.#at(element)));
  }

  #lane(value: string | undefined, element: XmlElement): void {
    if (LANE.test(value ?? '')) return;
    const message = `"${value ?? ''}" is no lane. Use 0 to 6, or the name of an additional or temporary lane.`;
    this.#report(warning('sost-lane', message, this.#at(element)));
  }

  // The checks of one metre say whether they have warned: the first fault of a stream stands for the rest.

  #heights(record: XmlElement, expected: number): boolean {
    const count = countWords(record.text);
    if (count === expected) return false;
    this.#report(
      warning('sost-value-count', `a record has ${count} heights, not ${expected}. Correct it.`, this.#at(record)),
    );
    return true;
  }

  #parameters({ element, parameters }: Metre, declared: Declarations): boolean {
    if (!parameters && declared.parameters.length === 0) return false;
    const given = parameters?.map(({ attributes }) => valueIn(attributes, 'nr')?.trim()).join(', ') || 'none';
    const expected = declared.parameters.map(({ number }) => number).join(', ') || 'none';
    if (given === expected) return false;
    const message = `the extra parameters of a metre are ${given}, but the header declares ${expected}. Give each metre those, in order.`;
    this.#report(warning('sost-extra-parameters', message, this.#at(element)));
    return true;
  }

  #damages(record: XmlElement): boolean {
    const values = DAMAGES.map((name) => valueIn(record.attributes, name) ?? '   ');
    const wrong = values.findIndex((value) => value !== '   ' && !/^[ 1]{3}$/.test(value));
    if (wrong >= 0) {
      const message = `${DAMAGES[wrong]} is "${values[wrong]}". Write three characters, each a space or 1.`;
      this.#report(warning('sost-damage-pattern', message, this.#at(record)));
      return true;
    }
    const [, laid, inlaid, patches] = values as [string, string, string, string];
    if (![0, 1, 2].some((i) => (laid[i] === '1' || inlaid[i] === '1') && patches[i] !== '1')) return false;
    const message = `la is "${patches}", but nla is "${laid}" and wla "${inlaid}". Mark each of their patches in la too.`;
    this.#report(warning('sost-patch-sum', message, this.#at(record)));
    return true;
  }
}
