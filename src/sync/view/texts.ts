import type { Codec, Lose } from '../../model/codec.js';
import { type Feature, valueFrom, valuesOf } from '../../model/feature.js';

/** Replaces characters in property values that the format cannot encode with the nearest ones that it can. */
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
