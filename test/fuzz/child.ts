import { drive } from './drive.js';
import { serve } from './serve.js';

serve(drive);
