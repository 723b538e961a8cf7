/** The M of a vertex. Only GeoPackage holds it, so the model keeps it as the vertex's detail. */
import type { Position, Vertex } from '../../model/geometry.js';

const MEASURE = 'gpkg:measure';

/** NaN stands for a measure that is not known. */
export function withMeasure(position: Position, measure: number): Vertex {
  return Number.isFinite(measure) ? { ...position, detail: { [MEASURE]: measure + 0 } } : position;
}

export function measureOf({ detail }: Vertex): number | undefined {
  const measure = (detail as Record<string, unknown> | null | undefined)?.[MEASURE];
  return typeof measure === 'number' ? measure : undefined;
}
