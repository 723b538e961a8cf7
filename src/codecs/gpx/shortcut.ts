import type { Entry } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import type { Charset } from '../text/charset.js';
import type { Shortcut } from '../xml/element.js';
import { EMPTY_END, literal, Scanner, TAG_END, tags } from '../xml/scanner.js';
import type { Context } from './context.js';
import { everydayVertex } from './read-point.js';
import { GEOMETRY } from './schema.js';

const START = literal('<wpt lat="');
const LONGITUDE = literal('" lon="');
const END = literal('</wpt>');
const HEIGHT = tags('ele');
/** In the order of both schemas. */
const FIELDS = 'time magvar geoidheight name cmt desc src sym type fix sat hdop vdop pdop'.split(' ').map(tags);

/**
 * The tuned path, for waypoints that have only valid, simple fields in their order. It leaves any other to the
 * general path, and gives features without an ID and a note.
 */
export function waypointShortcut(context: Context, charset: Charset): Shortcut {
  const scanner = new Scanner(charset);

  function addFields(properties: [string, string][]): boolean {
    for (const { name, open, close } of FIELDS) {
      if (!scanner.next(open)) continue;
      const text = scanner.text();
      if (!text || !scanner.take(close) || !context.grammars.wpt.allowsText(name, text)) return false;
      properties.push([name, text]);
    }
    return scanner.next(END);
  }

  function waypoint(): Feature | undefined {
    const lat = scanner.take(START) && scanner.text();
    const lon = lat && scanner.take(LONGITUDE) && scanner.text();
    if (!lon) return undefined;
    const properties: [string, string][] = [];
    let ele: string | undefined;
    if (scanner.take(TAG_END)) {
      if (scanner.next(HEIGHT.open)) {
        ele = scanner.text();
        if (!ele || !scanner.take(HEIGHT.close)) return undefined;
      }
      if (!addFields(properties)) return undefined;
    } else if (!scanner.take(EMPTY_END)) return undefined;
    const at = everydayVertex([lat, lon, ele], context);
    const shapes: Geometry | undefined = at && [{ type: 'point', at }];
    return shapes && { kind: 'wpt', id: '', properties, geometries: [[GEOMETRY, shapes]] };
  }

  return (window) => {
    const entries: Entry[] = [];
    for (scanner.enter(window); ; window.at = scanner.at) {
      scanner.space();
      const start = scanner.at;
      const feature = waypoint();
      if (!feature) return entries;
      entries.push({ feature, line: window.lineAt(start) });
    }
  };
}
