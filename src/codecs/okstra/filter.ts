import type { Digest, RecordFilter, RecordFilters } from '../../model/codec.js';
import { GML_3_0, GML_3_2, type Scope } from '../gml/namespaces.js';
import type { Charset } from '../text/charset.js';
import { bytesOf } from '../xml/record-bytes.js';
import type { Tree } from '../xml/tree.js';
import type { Member } from './collection.js';
import { OKSTRA } from './profile.js';
import type { Survey } from './survey.js';

/** Programs number these anew in each export, so one more object would change the text of all that follow. */
const SERIAL_ID = / gml:id=(?<=<[\w:.-]+ gml:id=)"[\w.-]*"/g;

/** Asks the hub's filter about an object, by everything that its feature depends on. */
export class ObjectFilter {
  private current: { readonly scope: Scope; readonly filter: RecordFilter; readonly bindsGml: boolean } | undefined;

  constructor(
    private readonly filters: RecordFilters,
    private readonly charset: Charset,
    private readonly survey: Survey,
  ) {}

  /** Only an object with an ID of its own can be skipped. */
  appliesTo({ record }: Member): boolean {
    return record.raw.includes(OKSTRA.keyElement as string);
  }

  /**
   * Undefined if the object is to be skipped.
   * @param resolved Given for an object with xlinks, since their targets can change while its own text stays the same.
   */
  digestOf({ record: { raw, plain }, level: { scope } }: Member, resolved: Tree | undefined): Digest | undefined {
    if (this.current?.scope !== scope) {
      const { crs, axes } = this.survey;
      const filter = this.filters(`okstra\0${JSON.stringify([this.charset.name, crs, axes])}\0${scope.signature}`);
      const gml = scope.namespaceOf('gml:');
      this.current = { scope, filter, bindsGml: gml === GML_3_0 || gml === GML_3_2 };
    }
    const { filter, bindsGml } = this.current;
    if (resolved) return filter(Buffer.from(JSON.stringify(resolved)));
    const hasUsualIds = plain && bindsGml && !raw.includes('xmlns:gml');
    return filter(bytesOf(hasUsualIds ? raw.replace(SERIAL_ID, '\0') : raw));
  }
}
