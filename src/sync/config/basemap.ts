import * as v from 'valibot';
import { list, parsed, requiring, section, text, wholeNumber } from './values.js';

/** A map server whose images the browser draws under the data. Exactly one of `tiles` and `wms` is given. */
export interface Basemap {
  /** An address with {z}, {x} and {y}, of tiles in Web Mercator. */
  readonly tiles?: string;
  readonly wms?: string;
  /** The layers to ask the WMS for, separated by commas. */
  readonly layers?: string;
  /** Plain text that the map shows in a corner. */
  readonly attribution?: string;
  /** The highest zoom level that the tile server has. */
  readonly maxZoom?: number;
}

/**
 * The host goes into a content security policy, so it must be a plain name: no `{s}`, no wildcard, and nothing that
 * could end a directive. Browsers load no image from an address with a password.
 */
const isAddress = (address: string): boolean =>
  /^https?:\/\/[a-z\d.-]+(:\d+)?([/?]\S*)?$/i.test(address) && URL.canParse(address);

const tiles = parsed(
  (address) =>
    isAddress(address) && [/\{z\}/, /\{x\}/, /\{-?y\}/].every((part) => part.test(address)) ? address : undefined,
  'an address on one host with {z}, {x} and {y}, such as https://tiles.example.org/{z}/{x}/{y}.png',
);
const wms = parsed(
  (address) => (isAddress(address) ? address : undefined),
  'an address such as https://maps.example.org/wms',
);

export const basemap: v.GenericSchema<unknown, Basemap> = v.pipe(
  requiring(section({ tiles, wms, layers: list(text), attribution: text, 'max-zoom': wholeNumber(28) }), (given) => {
    if (!given.tiles === !given.wms) return 'must have either tiles or wms';
    if (given.wms && !given.layers?.length) return 'must name the layers of its wms';
    return given.tiles && given.layers ? 'has layers, which only a wms takes' : undefined;
  }),
  v.transform(({ 'max-zoom': maxZoom, layers, ...rest }) => ({ ...rest, layers: layers?.join(), maxZoom })),
);

/** The origins that a page's content security policy must allow images from. None without a base map. */
export function imageSources(map: Basemap | undefined): string[] {
  const address = map?.tiles ?? map?.wms;
  return address ? [new URL(address).origin] : [];
}
