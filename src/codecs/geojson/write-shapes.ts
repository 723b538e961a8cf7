import type { Position } from '../../model/geometry.js';
import type { Figure } from '../table/figure.js';
import type { JsonWriter } from './json-writer.js';

/** Writes figures without curves. */
export class GeometryWriter {
  /** @param reject Is told of each ordinate that JSON has no number for. */
  constructor(
    private readonly out: JsonWriter,
    private readonly reject: (value: number) => void,
  ) {}

  write(figure: Figure | undefined): void {
    const { out } = this;
    if (!figure) out.markup('null');
    else if (figure.type === 'GeometryCollection') {
      out.markup('{"type":"GeometryCollection","geometries":');
      this.list(figure.parts, this.write);
      out.markup('}');
    } else {
      out.markup('{"type":').string(figure.type).markup(',"coordinates":');
      this.coordinates(figure);
      out.markup('}');
    }
  }

  private list<T>(items: readonly T[], write: (this: GeometryWriter, item: T) => void): void {
    this.out.markup('[');
    for (let i = 0; i < items.length; i++) {
      if (i > 0) this.out.markup(',');
      write.call(this, items[i] as T);
    }
    this.out.markup(']');
  }

  private coordinates(figure: Figure): void {
    if ('parts' in figure) this.list(figure.parts, this.coordinates);
    else if (figure.type === 'Point') this.position(figure.positions[0] as Position);
    else this.list(figure.positions, this.position);
  }

  private position({ x, y, z }: Position): void {
    this.ordinate('[', x);
    this.ordinate(',', y);
    if (z !== undefined) this.ordinate(',', z);
    this.out.markup(']');
  }

  private ordinate(lead: string, value: number): void {
    if (Number.isFinite(value)) this.out.markup(lead).decimal(value);
    else this.reject(value);
  }
}
