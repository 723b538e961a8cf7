import { useWords } from '../words.js';
import { LOOKS, type Look, type Role } from './looks.js';

const SYMBOLS: Record<Look['symbol'], string> = {
  triangle: 'M40 2l6 11h-12z',
  circle: 'M35 8a5 5 0 1 0 10 0a5 5 0 1 0 -10 0',
  ring: 'M36 8a4 4 0 1 0 8 0a4 4 0 1 0 -8 0',
  cross: 'M35 3l10 10m0 -10l-10 10',
  square: 'M35 3h10v10h-10z',
  diamond: 'M40 2l6 6l-6 6l-6 -6z',
};

export function Swatch({ of }: { of: Role }) {
  const { colour, width, dash, symbol } = LOOKS[of];
  const hollow = symbol === 'ring' || symbol === 'cross';
  return (
    <svg width="48" height="16" aria-hidden="true">
      <path d="M0 8h30" stroke={colour} stroke-width={width} stroke-dasharray={dash?.join(' ')} />
      <path d={SYMBOLS[symbol]} fill={hollow ? 'none' : colour} stroke={colour} stroke-width={hollow ? 2 : 0} />
    </svg>
  );
}

export function Legend({ roles }: { roles: readonly Role[] }) {
  const words = useWords();
  return (
    <ul class="legend" aria-label={words.legend}>
      {roles.map((role) => (
        <li key={role}>
          <Swatch of={role} /> {LOOKS[role].sign} {words.roles[role] ?? LOOKS[role].name}
        </li>
      ))}
    </ul>
  );
}
