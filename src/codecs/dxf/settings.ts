import type { Named } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import { choice, list, pairs, parsed, requiring, section, text } from '../settings.js';

/** One of a CAD office's drawing conventions: entities that look like this are that kind, with those values. */
export type Convention = {
  /** May have `*` for any text, and `{Name}` for the value of a property. So may `block` and `linetype`. */
  readonly layer?: string;
  readonly block?: string;
  /** An index from 1 to 255, or `#rrggbb`. */
  readonly colour?: string;
  readonly linetype?: string;
  readonly kind?: string;
  readonly values?: Named<string>;
  /** What a closed polyline or a circle is. */
  readonly closed?: Closed;
};

export type Closed = 'line' | 'area';

/** The section `dxf` of an agreement. */
export type Settings = {
  readonly conventions?: readonly Convention[];
  /** The property for each tag of a block attribute. */
  readonly attributes?: Named<string>;
  /** In metres. */
  readonly 'text-height'?: number;
};

/** The first seven colours of every CAD program's palette. */
const COLOURS = ['red', 'yellow', 'green', 'cyan', 'blue', 'magenta', 'white'];

function parseColour(given: string): string | undefined {
  const name = given.toLowerCase();
  if (/^#[0-9a-f]{6}$/.test(name)) return name;
  const index = /^\d+$/.test(name) ? Number(name) : COLOURS.indexOf(name === 'black' ? 'white' : name) + 1;
  return index >= 1 && index <= 255 ? String(index) : undefined;
}

function faultOf({ layer, block, colour, linetype, kind, values, closed }: Convention): string | undefined {
  const looks = [layer, block, colour, linetype].filter((look) => look !== undefined);
  if (looks.length === 0) return 'must have a layer, block, colour or linetype';
  const hasEffect = kind !== undefined || values?.length || closed || looks.some((look) => /\{.+\}/.test(look));
  return hasEffect ? undefined : 'must give a kind or values';
}

const convention = requiring<Convention>(
  section({
    layer: text,
    block: text,
    colour: parsed(parseColour, `a number from 1 to 255, "#rrggbb", or one of ${COLOURS.join(', ')}`),
    linetype: text,
    kind: text,
    values: pairs(text),
    closed: choice('line', 'area'),
  }),
  faultOf,
);

const height = parsed((given) => ((parseDecimal(given) ?? 0) > 0 ? Number(given) : undefined), 'a number above 0');

export const dxfSettings = section({ conventions: list(convention), attributes: pairs(text), 'text-height': height });
