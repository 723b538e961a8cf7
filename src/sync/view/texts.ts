import type { Codec, Lose } from '../../model/codec.js';
import { type Feature, valueFrom, valuesOf } from '../../model/feature.js';

/** A projected feature with each value as near as the format can spell it. */
export function transliterated(feature: Feature, codec: Codec, lose: Lose): Feature {
  const spell = (text: string): string => {
    const near = codec.transliterate?.(text) ?? text;
    if (near !== text) lose('characters');
    return near;
  };
  return {
    ...feature,
    properties: feature.properties.map(([name, value]) => [name, valueFrom(valuesOf(value).map(spell))]),
  };
}
