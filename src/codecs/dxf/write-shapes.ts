/** The entities that draw shapes. */
import { positiveAngle } from '../../model/curves.js';
import type { Circle, Line, Position, Text, Vertex } from '../../model/geometry.js';
import { distance } from '../../model/geometry.js';
import { ALIGNED, footOf, type Measurement, ROTATED } from './dimensions.js';
import { encodeMText, encodeText, inPieces, needsMText } from './escapes.js';
import { heightsOf } from './exact.js';
import { ATTRIBUTE_LAYER, DIMENSION_LAYER } from './names.js';
import { colourTag, flatPoint, type Handles, point, subclass, tag, tags } from './pen.js';
import { bulgeOf, degrees, firstOf, step, TURN } from './plane.js';
import { CLOSED, SPATIAL } from './read-shapes.js';
import { ANCHORS, justificationOf } from './texts.js';

/** Where and how an entity is drawn. What is absent is as its layer has it. */
export interface Style {
  /** The handle of the block record that it belongs to. */
  readonly owner: string;
  readonly layer: string;
  readonly colour?: string;
  readonly linetype?: string;
  readonly textHeight: number;
  /** Our extended data, as tags. */
  readonly xdata?: string;
}

export type Attributes = readonly (readonly [tag: string, value: string])[];

/** A polyline's line type runs on around its corners. */
const EVEN_LINETYPE = 128;
const SPATIAL_VERTEX = 32;
/** A dimension's block belongs to it alone. */
const OWN_BLOCK = 32;
/** Block attributes are smaller than texts, since there are many of them. */
const ATTRIBUTE_SCALE = 0.5;

const inDegrees = (angle: number): number => degrees(positiveAngle(Math.atan2(Math.sin(angle), Math.cos(angle))));

export class ShapeWriter {
  constructor(private readonly handles: Handles) {}

  private entity(type: string, style: Style, body: string, handle = this.handles.next()): string {
    const { owner, layer, colour, linetype, xdata = '' } = style;
    const look = (linetype ? tag(6, linetype) : '') + (colour ? colourTag(colour) : '');
    return tags(0, type, 5, handle, 330, owner) + subclass('Entity') + tag(8, layer) + look + body + xdata;
  }

  /** An entity that is followed by records of its own. */
  private sequence(type: string, style: Style, body: string, children: (style: Style) => string[]): string {
    const owner = this.handles.next();
    const inner = { owner, layer: style.layer, textHeight: style.textHeight };
    return this.entity(type, style, body, owner) + children(inner).join('') + this.entity('SEQEND', inner, '');
  }

  point(at: Position, style: Style): string {
    return this.entity('POINT', style, subclass('Point') + point(10, at));
  }

  circle({ centre, radius }: Circle, style: Style): string {
    return this.entity('CIRCLE', style, subclass('Circle') + point(10, centre) + tag(40, radius));
  }

  polyline(line: Line, isRing: boolean, style: Style): string {
    const corners = isRing ? line.vertices.slice(0, -1) : line.vertices;
    const [closed, heights] = [isRing ? CLOSED : 0, heightsOf(line)];
    if (heights === 'spatial') {
      const body = subclass('3dPolyline') + tag(66, 1) + point(10, { x: 0, y: 0 }) + tag(70, SPATIAL | closed);
      const vertex = (at: Vertex): string =>
        subclass('Vertex') + subclass('3dPolylineVertex') + point(10, at) + tag(70, SPATIAL_VERTEX);
      return this.sequence('POLYLINE', style, body, (inner) =>
        corners.map((at) => this.entity('VERTEX', inner, vertex(at))),
      );
    }
    const elevation = heights === 'level' && firstOf(line).z;
    const vertices = corners.map(
      (from, i) => flatPoint(10, from) + (from.join ? tag(42, bulgeOf(from, line.vertices[i + 1] as Vertex)) : ''),
    );
    const head = tags(90, corners.length, 70, EVEN_LINETYPE | closed) + (elevation ? tag(38, elevation) : '');
    return this.entity('LWPOLYLINE', style, subclass('Polyline') + head + vertices.join(''));
  }

  text({ at, angle = 0, anchor, text }: Omit<Text, 'type'>, style: Style): string {
    const start = point(10, at) + tag(40, style.textHeight);
    if (needsMText(text)) {
      const pieces = inPieces(encodeMText(text)).map((piece, i, all) => tag(i < all.length - 1 ? 3 : 1, piece));
      const attachment = tags(41, 0, 71, ANCHORS.indexOf(anchor ?? 'bottom-left') + 1, 72, 1);
      const axis = point(11, step({ x: 0, y: 0 }, angle, 1));
      return this.entity('MTEXT', style, subclass('MText') + start + attachment + pieces.join('') + axis);
    }
    const { column, row } = anchor ? justificationOf(anchor) : { column: 0, row: 0 };
    const body =
      start + tags(1, encodeText(text), 50, inDegrees(angle)) + (anchor ? tag(72, column) + point(11, at) : '');
    return this.entity('TEXT', style, subclass('Text') + body + subclass('Text') + (anchor ? tag(73, row) : ''));
  }

  /** The text of the attribute in a row of the list that hangs to the right of a point. */
  private attributeText(origin: Position, row: number, value: string, { textHeight }: Style): string {
    const height = textHeight * ATTRIBUTE_SCALE;
    const at = { x: origin.x + textHeight, y: origin.y - (row + 1) * 1.5 * height, z: origin.z };
    return subclass('Text') + point(10, at) + tags(40, height, 1, encodeText(value));
  }

  attributeDefinition(name: string, prompt: string, row: number, style: Style): string {
    const body = subclass('AttributeDefinition') + tags(3, encodeText(prompt), 2, name, 70, 0);
    return this.entity('ATTDEF', style, this.attributeText({ x: 0, y: 0 }, row, '', style) + body);
  }

  insert(block: string, at: Position, angle: number | undefined, attributes: Attributes, style: Style): string {
    const body = tag(2, block) + point(10, at) + (angle ? tag(50, inDegrees(angle)) : '');
    if (attributes.length === 0) return this.entity('INSERT', style, subclass('BlockReference') + body);
    return this.sequence('INSERT', style, subclass('BlockReference') + tag(66, 1) + body, (inner) =>
      attributes.map(([name, value], row) => {
        const text = this.attributeText(at, row, value, style) + subclass('Attribute') + tags(2, name, 70, 0);
        return this.entity('ATTRIB', { ...inner, layer: ATTRIBUTE_LAYER }, text);
      }),
    );
  }

  /** The entity, and the content of the block that shows it until a CAD program draws it anew. */
  dimension(
    measurement: Measurement,
    block: { name: string; handle: string },
    style: Style,
  ): [entity: string, picture: string] {
    const { from, to, through, axis, text, segment } = measurement;
    const [a, b] = [footOf(from, through, axis), footOf(to, through, axis)];
    const upright = Math.cos(axis) < 0 ? axis + Math.PI : axis;
    const label = step({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }, upright + TURN / 4, style.textHeight * 0.75);

    // Colour 0 is "by block", so that the picture has the colour of its dimension.
    const inner = { owner: block.handle, layer: DIMENSION_LAYER, colour: '0', textHeight: style.textHeight };
    const tick = (at: Position): Position[] =>
      [-0.4, 0.4].map((length) => step(at, axis + TURN / 8, length * style.textHeight));
    const strokes = [[a, b], [from, a], [to, b], tick(a), tick(b)].map(([start, end]) =>
      this.entity('LINE', inner, subclass('Line') + point(10, start as Position) + point(11, end as Position)),
    );
    const figure = {
      at: label,
      angle: upright,
      anchor: 'middle-centre',
      text: text || distance(a, b).toFixed(2),
    } as const;

    const type = OWN_BLOCK | (segment.line ? ROTATED : ALIGNED);
    const body =
      subclass('Dimension') +
      tag(2, block.name) +
      point(10, b) +
      point(11, label) +
      tags(70, type, 71, 5, 1, encodeMText(text).replace(/^<>$/, '{<>}'), 3, 'Standard') +
      subclass('AlignedDimension') +
      point(13, from) +
      point(14, to) +
      (segment.line ? tag(50, inDegrees(axis)) + subclass('RotatedDimension') : '');
    return [this.entity('DIMENSION', style, body), strokes.join('') + this.text(figure, inner)];
  }
}
