import { shapesOf } from '../../model/extent.js';
import { type Feature, keyOf } from '../../model/feature.js';
import { labelOf } from '../../model/search-text.js';
import { to } from '../links.js';
import type { Mark, Role } from '../map/looks.js';
import { Name } from './text.js';

export const featureMarks = (features: readonly Feature[], role: Role): Mark[] =>
  features.map((feature) => ({ role, shapes: shapesOf(feature) }));

export function FeatureList({ features }: { features: readonly Feature[] }) {
  return (
    <ul class="features">
      {features.map((feature) => (
        <li key={keyOf(feature)}>
          <a href={to.feature(feature)}>
            <Name of={feature} label={labelOf(feature)} />
          </a>
        </li>
      ))}
    </ul>
  );
}
