import type { WriteOptions } from '../../model/codec.js';
import { horizontalCrs } from '../../model/crs.js';
import { extentOfShapes } from '../../model/extent.js';
import type { Box } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { GeodeltaError, warning } from '../../model/problem.js';
import { positionsIn, positionText } from '../gml/coordinates.js';
import { type Axes, advNameOf, axesOf, ogcNameOf, srsNamesIn, srsOf } from '../gml/crs.js';
import { GML_3_0, GML_3_2, XLINK, XSI } from '../gml/namespaces.js';
import { attribute, element, keepAttributes, NONE } from '../gml/vocabulary.js';
import type { Style } from '../gml/write-shapes.js';
import type { Tree } from '../xml/tree.js';
import { BOX_ITEM, ROOT_ITEM, SRS_ITEM, TRAILING, treeIn } from './header.js';
import { OKSTRA } from './profile.js';

const NEWEST = '2.022';
const NEW_ROOT = element('gml:FeatureCollection', NONE, [
  ...['xmlns:okstra', `http://www.okstra.de/okstra/${NEWEST}`],
  ...['xmlns:gml', GML_3_2],
]);
/** Section 4.1.1: the metadata must name the version. */
const NEW_METADATA = element('gml:metaDataProperty', [
  element('okstra-basis:OKSTRAMetaDaten', [['okstra-basis:schema_identifiers', NONE, `OKSTRA ${NEWEST}`, NONE]]),
]);

function extentIn(box: Tree): Box | undefined {
  const [envelope] = box[3];
  try {
    const vertices = envelope?.[3].flatMap((corner) => positionsIn(corner, axesOf(envelope, {}))) ?? [];
    return extentOfShapes([{ type: 'line', vertices }]);
  } catch (cause) {
    if (cause instanceof GeodeltaError) return undefined;
    throw cause;
  }
}

/** What stands around the objects of the file that is being written: the header, fitted to the CRS. */
export class Frame {
  readonly root: Tree;
  readonly style: Style;
  /** What the bounding box passes down to the geometries. */
  readonly axes: Axes;
  readonly leading: Tree[] = [];
  readonly trailing: Tree[] = [];
  /** The header's bounding box, as it stands in `leading`. */
  readonly box: Tree | undefined;
  /** What that box covers, where it is in the file's CRS. */
  readonly bounds: Box | undefined;
  /** The header's CRS is the file's. */
  readonly unmoved: boolean;
  private readonly crs: string | undefined;

  constructor({ header, crs, report }: WriteOptions) {
    const root = treeIn(lookup(header, ROOT_ITEM));
    this.root = root ?? NEW_ROOT;
    for (const [name, text] of header) {
      if (name === ROOT_ITEM || name === SRS_ITEM) continue;
      const tree = treeIn(text);
      if (!tree) report(warning('not-held.okstra-header', { name }));
      else (name.startsWith(TRAILING) ? this.trailing : this.leading).push(tree);
      if (name === BOX_ITEM) this.box = tree;
    }
    if (!root) this.leading.unshift(NEW_METADATA);

    const named = lookup(header, SRS_ITEM);
    const target = horizontalCrs(crs ?? '') ?? crs ?? (named === undefined ? undefined : srsOf(named).crs);
    const fits = (name: string): boolean => target === undefined || srsOf(name).crs === target;
    const [boxSrs] = this.box ? srsNamesIn(this.box) : [];
    this.crs = target;
    this.unmoved = named === undefined ? target === undefined : fits(named);
    this.axes = boxSrs !== undefined && fits(boxSrs) ? { srsName: boxSrs } : {};
    this.bounds = this.box && this.unmoved && boxSrs === this.axes.srsName ? extentIn(this.box) : undefined;
    const legacy = attribute(this.root, 'xmlns:gml') === GML_3_0;
    this.style = {
      profile: OKSTRA,
      srsName: this.unmoved ? named : (advNameOf(target) ?? ogcNameOf(target)),
      legacy,
      fits,
    };
  }

  get main(): string {
    return attribute(this.root, 'xmlns:okstra') ?? '';
  }

  /** The root's attributes, with every standard prefix bound. */
  rootAttributes(): string[] {
    const { main, root } = this;
    const standard = new Map([
      ['xmlns:okstra', main || 'urn:geodelta:undeclared:okstra'],
      ...OKSTRA.packages.map((name) => [`xmlns:${name}`, `${main || 'urn:geodelta:undeclared:'}/${name}`] as const),
      ['xmlns:gml', attribute(root, 'xmlns:gml') ?? GML_3_2],
      ['xmlns:xlink', XLINK],
      ['xmlns:xsi', XSI],
    ]);
    return [...[...standard].flat(), ...keepAttributes(root[1], (name) => !standard.has(name))];
  }

  /** Its srsName gives the order of axes that the geometries without one were written in. */
  boxAround(extent: Box | undefined): Tree {
    const own = this.style.srsName;
    const srsName = this.axes.srsName ?? (own !== undefined && srsOf(own).northFirst ? this.crs : own);
    const names = this.style.legacy ? ['gml:pos', 'gml:pos'] : ['gml:lowerCorner', 'gml:upperCorner'];
    const corners = names.map((name, i): Tree => {
      const at = { x: extent?.[2 * i] ?? 0, y: extent?.[2 * i + 1] ?? 0 };
      return [name, NONE, positionText(at, { srsName }), NONE];
    });
    const envelope = element('gml:Envelope', corners, srsName === undefined ? NONE : ['srsName', srsName]);
    const content: Tree = extent ? envelope : ['gml:Null', NONE, 'inapplicable', NONE];
    if (this.box) return element(this.box[0], [content], this.box[1]);
    const [prefix = 'gml'] = /^(?!gml:)[^:]+(?=:)/.exec(this.root[0]) ?? [];
    const binding = attribute(this.root, `xmlns:${prefix}`);
    // WFS 2 has a boundedBy of its own.
    return binding?.endsWith('/wfs/2.0')
      ? element(`${prefix}:boundedBy`, [content], [`xmlns:${prefix}`, binding])
      : element('gml:boundedBy', [content]);
  }
}
