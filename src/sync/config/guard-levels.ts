/** What a guard's finding does: hold the file for the owner, or only warn in its receipt. `off`: it is not made. */
export type GuardLevel = 'hold' | 'warn' | 'off';

/**
 * Every guard, by the code of its finding, with its level where the configuration does not name it. `agreed` stands for
 * the level that the key `guards` gives to all such guards.
 */
export const GUARDS = {
  'foreign-loan': 'hold',
  'wrong-format': 'hold',
  'mass-delete': 'hold',
  'missing-kind': 'hold',
  'datum-shift': 'hold',
  'garbled-text': 'hold',
  'joined-list': 'hold',
  'truncated-column': 'hold',
  'doubled-kind': 'hold',
  'uniform-shift': 'agreed',
  'far-move': 'agreed',
  'cleared-column': 'agreed',
  'hidden-column': 'agreed',
  'new-kind': 'agreed',
  'new-column': 'agreed',
} as const;

export type GuardName = keyof typeof GUARDS;
export const GUARD_NAMES = Object.keys(GUARDS) as GuardName[];

export type GuardLevels = Readonly<Record<GuardName, GuardLevel>>;

/** The key `guards`, of the home or of a partner. `guards: hold` is short for `guards: { default: hold }`. */
export type GuardSettings = Partial<Record<GuardName | 'default', GuardLevel>>;

function levelsBy(levelOf: (name: GuardName) => GuardLevel): GuardLevels {
  return Object.fromEntries(GUARD_NAMES.map((name) => [name, levelOf(name)])) as GuardLevels;
}

/** A partner's own settings go before the home's, and a guard's own name before `default`. */
export function partnerGuards(own: GuardSettings = {}, home: GuardSettings = {}): GuardLevels {
  const fallback = own.default ?? home.default ?? 'warn';
  return levelsBy((name) => {
    const named = own[name] ?? (own.default === 'off' ? 'off' : home[name]);
    return named ?? (fallback === 'off' || GUARDS[name] === 'agreed' ? fallback : 'hold');
  });
}

/** An operator's file is stopped only before it deletes or doubles much of the store. */
const HOLD_THE_OPERATOR: readonly GuardName[] = ['mass-delete', 'doubled-kind'];
/** The operator decides which kinds and columns the store has, and has no inbox that could be the wrong one. */
const SPARE_THE_OPERATOR: readonly GuardName[] = ['new-kind', 'new-column', 'wrong-format', 'foreign-loan'];

/** The operator is the one who would decide on a held file, so most guards only warn of its own. */
export function operatorGuards(home: GuardSettings = {}): GuardLevels {
  const levels = partnerGuards({}, home);
  return levelsBy((name) => {
    if (SPARE_THE_OPERATOR.includes(name)) return 'off';
    return levels[name] === 'hold' && !HOLD_THE_OPERATOR.includes(name) ? 'warn' : levels[name];
  });
}
