import type { Language } from '../../language/languages.js';
import { DEFAULT_LIMITS, type Limits } from '../../model/codec.js';
import type { Named } from '../../model/json.js';
import type { Basemap } from './basemap.js';
import type { GuardLevels } from './guard-levels.js';
import type { KindRules } from './rules.js';
import type { Terms } from './terms.js';

export type { KindRules };

/** One partner's agreement, with the home's defaults filled in. */
export interface Agreement {
  readonly terms: Terms;
  /** The file that `terms.polygon` is read from. */
  readonly polygonFile?: string;
  /** The language of its portal, receipts and notices. */
  readonly language: Language;
  /** The formats in which it may download its files, besides the one that they are written in. */
  readonly formats: readonly string[];
  readonly delivers: 'changes' | 'snapshot';
  readonly returns?: 'whole' | 'partial';
  /** `on-change`, or a cron expression. */
  readonly feed?: string;
  readonly sequence?: { readonly pattern: string; readonly first: number };
  readonly encoding?: string;
  /** The property that carries each record's stamp, in a format that has no place of its own for one. */
  readonly stamp?: string;
  /** Writes and reads the two files of a check-out with their roles exchanged. */
  readonly swapRoles: boolean;
  /** Kinds, as its files call them, whose records are passed over unless they are features that the hub has. */
  readonly ignoreNew: readonly string[];
  readonly readOnly: { readonly kinds: readonly string[]; readonly fields: readonly string[] };
  /** By kind: the home's, then the partner's. */
  readonly rules: Named<KindRules>;
  /** By kind, the property that identifies a record without an ID. */
  readonly keys: Named<string>;
  /** `required`: a delivery that would change something waits for the owner. Never so for the operator's own. */
  readonly approval: 'none' | 'required';
  readonly guards: GuardLevels;
  readonly locks: 'lend' | 'strict';
  /** The policy for conflicts: hold the file for the owner, or always take one side. */
  readonly conflicts: 'hold' | 'hub' | 'partner';
  /** `vertices`: edits to separate stretches of one geometry are combined without asking. */
  readonly geometry: 'whole' | 'vertices';
  /** What becomes of records that a file calls auxiliary. */
  readonly auxiliary: 'keep' | 'drop';
  /** The severity of a value that does not fit its declared type. */
  readonly mismatches: 'warning' | 'error';
  readonly margin?: number;
  /** How long a check-out lasts, in milliseconds. */
  readonly deadline?: number;
}

export interface FileLimits extends Limits {
  readonly fileBytes: number;
  readonly unpackedBytes: number;
  /** How many times its own size an archive may unpack to. */
  readonly ratio: number;
}

const GIGABYTE = 1024 ** 3;

export const FILE_LIMITS: FileLimits = {
  ...DEFAULT_LIMITS,
  fileBytes: 16 * GIGABYTE,
  unpackedBytes: 16 * GIGABYTE,
  ratio: 250,
};

/** Times are in milliseconds. */
export interface DaemonSettings {
  readonly settle: number;
  readonly debounce: number;
  readonly rescan: number;
  readonly incomplete: number;
  /** Absent: the system reports changes. */
  readonly polling?: number;
  /** Absent: archives are kept for ever. */
  readonly retention?: number;
  /** How long one delivery may take. */
  readonly timeout: number;
  /** How long the daemon's event loop may be blocked, during which it answers nothing. */
  readonly stall: number;
  /** How long a stop waits for the work under way. */
  readonly grace: number;
}

export const DAEMON_DEFAULTS: DaemonSettings = {
  settle: 200,
  debounce: 300,
  rescan: 30_000,
  incomplete: 600_000,
  timeout: 3_600_000,
  stall: 120_000,
  grace: 20_000,
};

export interface HttpSettings {
  /** 0: any that is free. */
  readonly port: number;
  readonly host: string;
  /** Names allowed in the Host header, in lower case, besides `host` and loopback. */
  readonly hosts: readonly string[];
  /** The largest delivery, in bytes. */
  readonly upload: number;
  /** The addresses and ranges whose `X-Forwarded-For` header is believed. */
  readonly proxies: readonly string[];
  /** How many a minute: wrong tokens from one address, and uploads of one partner. */
  readonly rates: { readonly wrongTokens: number; readonly uploads: number };
}

export interface Config {
  /** A PostgreSQL URL, which may hold a password. Absent: LevelDB, in the home. */
  readonly store?: string;
  readonly crs?: string;
  readonly partners: ReadonlyMap<string, Agreement>;
  /** The settings for the operator's own imports and exports. */
  readonly operator: Agreement;
  readonly links: LinkNames;
  readonly daemon: DaemonSettings;
  /** Absent: the daemon serves no HTTP. */
  readonly http?: HttpSettings;
  /** Absent: the pages load nothing from outside. */
  readonly basemap?: Basemap;
  readonly limits: FileLimits;
  /** A shell command, or a program and its arguments. */
  readonly notify?: readonly string[];
}

/** For each kind, the properties that hold IDs, each with the kind that it points to. */
export type LinkNames = ReadonlyMap<string, ReadonlyMap<string, string>>;
