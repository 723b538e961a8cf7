import type * as v from 'valibot';
import { choice, section } from '../settings.js';

export const SWING_SETTINGS = section({ variant: choice('swde') });

export type SwingSettings = v.InferOutput<typeof SWING_SETTINGS>;
