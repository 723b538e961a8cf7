import { causeText } from '../../language/problem-text.js';
import type { Entries } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import { type Feature, UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { Point, Shape } from '../../model/geometry.js';
import { misuse, type Problem } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreReader } from '../../store/store.js';
import { type Format, loadFormat, OVERLAY_FORMATS, outputFormat, outputName } from '../base/formats.js';
import { Problems } from '../base/problems.js';
import { Frame } from '../crs/frame.js';
import { writeOutput } from '../io/output.js';
import { OPERATOR } from '../records/partner.js';
import type { PartnerSession } from '../replica/session.js';
import { encode, type OutputOptions, project } from '../view/encode.js';
import { PartnerView } from '../view/partner-view.js';

type Findings = AsyncIterable<readonly Problem[]> | Iterable<readonly Problem[]>;

/** The coordinates of the files that a partner is sent. The owner's are the store's. */
export async function senderFrame(session: PartnerSession, reader: StoreReader): Promise<Frame> {
  return session.name === OPERATOR ? new Frame(session.crs) : session.partnerView(await session.format(reader)).frame;
}

/** Converts the problems' places, with a `Frame`'s `show` or `adopt`. */
export function movePlaces(problems: readonly Problem[], move: (shape: Shape) => Shape): Problem[] {
  return problems.map((problem) =>
    problem.at ? { ...problem, at: (move({ type: 'point', at: problem.at }) as Point).at } : problem,
  );
}

/** Writes findings as points that a partner, or the owner, can open beside the data. */
export class FindingsLayer {
  private constructor(
    readonly format: Format,
    private readonly view: PartnerView,
    private readonly session: PartnerSession,
  ) {}

  /**
   * Unless `output` says otherwise, it is in the partner's format where desktop programs open that as a layer. Other
   * formats feed a master system, which would take the findings for data. It is always in the partner's CRS, since a
   * program that converts it may choose another datum shift than the hub.
   */
  static async for(session: PartnerSession, reader: StoreReader, output?: OutputOptions): Promise<FindingsLayer> {
    const own = (await session.format(reader)).name;
    const usual = OVERLAY_FORMATS.includes(own) ? own : (OVERLAY_FORMATS[0] as string);
    const format = await (output ? outputFormat(output.format, output.output, usual) : loadFormat(usual));
    const { crs } = await senderFrame(session, reader);
    const { units, decimals } = format.name === own ? session.agreement.terms : {};
    const view = new PartnerView(format, { crs, units, decimals, transliterate: true }, { crs: session.crs });
    const layer = new FindingsLayer(format, view, session);
    if (!layer.fitsFormat())
      throw misuse('bad-output.findings', { format: format.name, usual }, { file: output?.output });
    return layer;
  }

  /** A format with a fixed schema may have no place for a point with a message. */
  private fitsFormat(): boolean {
    const sample = this.featureOf(
      { severity: 'error', code: '', message: 'sample', line: null, at: { x: 0, y: 0 } },
      1,
    );
    const held = this.format.codec.project(sample, () => {});
    return held !== undefined && shapesOf(held).length > 0 && held.properties.some(([, value]) => value === 'sample');
  }

  private featureOf(problem: Problem, number: number): Feature {
    const { severity, code, kind, id, line, at } = problem;
    const message = causeText(problem, this.session.agreement.language ?? 'en');
    // The names are short enough for any table format, and differ from those of its own columns.
    const values = { message, severity, code, of_kind: kind, of_id: id, line: line?.toString() };
    return {
      kind: 'finding',
      id: String(number),
      properties: Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
      geometries: at ? [[UNNAMED_GEOMETRY, [{ type: 'point', at }]]] : [],
    };
  }

  private async *entries(findings: Findings): Entries {
    let number = 0;
    for await (const batch of findings) yield batch.map((problem) => ({ feature: this.featureOf(problem, ++number) }));
  }

  /** The findings' places are in the store's CRS. */
  encode(findings: Findings, scratch: Scratch, extension?: string): AsyncIterable<Buffer> {
    const problems = new Problems();
    const entries = project(this.entries(findings), this.view, problems);
    return encode(entries, { partnerView: this.view, problems, scratch, header: [], extension });
  }

  write(path: string, findings: Findings, scratch: Scratch): Promise<void> {
    return writeOutput(path, this.format, this.encode(findings, scratch, outputName(path).extension));
  }
}
