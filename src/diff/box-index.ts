import type { Box } from '../model/geometry.js';

/** Indexes boxes that are given as four numbers each. The result finds the numbers of those that meet a box. */
export async function indexOfBoxes(edges: readonly number[]): Promise<(box: Box) => number[]> {
  if (edges.length === 0) return () => [];
  const index = new (await import('flatbush')).default(edges.length / 4);
  for (let i = 0; i < edges.length; i += 4) index.add(...(edges.slice(i, i + 4) as unknown as Box));
  index.finish();
  return (box) => index.search(...box);
}
