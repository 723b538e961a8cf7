import { headText } from '../../codecs/text/head.js';
import type { Source } from '../../model/codec.js';

/** A description is small enough to be read whole. */
const MOST_BYTES = 4 * 1024 * 1024;
const XML_DESCRIPTION =
  /^(?:<\?[^>]*>|<!--(?:[^-]|-(?!-))*-->|<!DOCTYPE[^>]*>|\s)*<(?:[\w.-]+:)?(?:\w*metadata|qgis|PAMDataset|schema)[\s>]/is;

function isJsonDescription(text: string): boolean {
  try {
    const value: unknown = JSON.parse(text);
    const holdsFeatures = (item: unknown): boolean => {
      const { type, features, coordinates, geometries, objects, geometry, stac_version } = Object(item);
      // A STAC item describes a data set, in the form of a feature.
      if (stac_version !== undefined) return false;
      return (
        type === 'Feature' || Array.isArray(features) || Boolean(coordinates ?? geometries ?? objects ?? geometry?.x)
      );
    };
    return ![value].flat().some(holdsFeatures);
  } catch {
    return false;
  }
}

/**
 * Whether a member of an archive only describes the data, like a `metadata.json` or ISO metadata. It must be whole
 * JSON without features, or XML with the root of a description, so that a damaged data file never passes for one.
 */
export async function isDescription(member: Source): Promise<boolean> {
  if (!/\.(?:json|xml)$/i.test(member.name)) return false;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of member.chunks()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MOST_BYTES) return false;
  }
  const text = headText(Buffer.concat(chunks));
  return /\.xml$/i.test(member.name) ? XML_DESCRIPTION.test(text.slice(0, 4096)) : isJsonDescription(text);
}
