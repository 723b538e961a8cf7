import * as v from 'valibot';
import { assign, type Json, lookup } from '../../model/json.js';
import { FORMAT_SECTIONS, type FormatSettings } from '../base/formats.js';

// `version` in a partner's entry is short for `version` in the section of that partner's format.

interface Versioned {
  readonly format?: string;
  readonly version?: string;
}

function parseVersion({ format = '', version }: Versioned): v.SafeParseResult<v.GenericSchema> | undefined {
  const schema = FORMAT_SECTIONS[format];
  return schema && v.safeParse(schema, new Map([['version', version]]));
}

export function versionFault(own: Versioned): { message: string; keys: string[] } | undefined {
  if (own.version === undefined) return undefined;
  const result = parseVersion(own);
  const message = result?.issues?.[0].message;
  if (result && !message?.startsWith('is not a known key')) return message ? { message, keys: ['version'] } : undefined;
  const why = own.format ? `does not apply: ${own.format} is written in one version only` : 'needs a format beside it';
  return { message: why, keys: ['version'] };
}

export function withVersion(settings: FormatSettings | undefined, own: Versioned): FormatSettings | undefined {
  const result = own.version === undefined ? undefined : parseVersion(own);
  if (!result?.success || own.format === undefined) return settings;
  const section = { ...(lookup(settings, own.format) as object | undefined), ...(result.output as object) };
  return assign(settings, own.format, section as Json);
}
