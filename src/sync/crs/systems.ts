import { epsgIn, horizontalCrs } from '../../model/crs.js';
import { misuse } from '../../model/problem.js';
import { SYSTEMS, type System } from '../../model/systems.js';

/** `EPSG:n` for any spelling of a code. Anything else stays as it is. */
export function crsName(text: string): string {
  const code = /^(?:epsg\s*:*\s*)?(\d{4,6})(?:\+\d+)?$/i.exec(text.trim())?.[1];
  return horizontalCrs(code ? `EPSG:${code}` : text) ?? text.trim();
}

/** Undefined for a code that is not built in. */
export function systemOf(name: string): System | undefined {
  if (!name.includes('+proj=')) return SYSTEMS.get(epsgIn(name)?.code ?? 0);
  // proj4js applies these two differently from PROJ, so the axes are dealt with here.
  const axes = /\+axis=([ew][ns]|[ns][ew])/.exec(name)?.[1] ?? (/\+czech\b/.test(name) ? 'ws' : 'en');
  return {
    proj: name.replace(/\+axis=\w+|\+czech\b/g, '').trim(),
    axes,
    degrees: /\+proj=(longlat|latlong)/.test(name),
  };
}

/**
 * Whether proj4's results for a system vary smoothly, to a micrometre. Other projections may stop iterating sooner, and
 * a grid of shifts has a kink at each cell.
 */
export function isSmooth({ proj, bounds }: System): boolean {
  if (bounds) return true;
  return (
    /\+proj=(e?tmerc|utm|krovak|sterea|longlat|latlong)\b/.test(proj) && !/\+(approx|nadgrids|to_meter)\b/.test(proj)
  );
}

/** A CRS that was asked for by name. It must be one that the data can be converted to. */
export function targetCrs(asked: string, source: string | undefined): string {
  const name = crsName(asked);
  if (name === source) return name;
  if (!systemOf(name)) throw misuse('crs-unknown.not-built-in', { asked });
  if (source && systemOf(source)) return name;
  throw source
    ? misuse('crs-unknown.source-not-built-in', { asked, source })
    : misuse('crs-unknown.no-source', { asked });
}
