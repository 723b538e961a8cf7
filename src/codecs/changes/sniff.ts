import { headText } from '../text/head.js';

export function sniffChanges(head: string): boolean {
  return /^\s*\{\s*"geodelta"\s*:\s*"changes"/.test(head);
}

export function endsChanges(tail: Buffer): boolean {
  return /\{\s*"end"\s*:\s*\d+\s*\}\s*$/.test(headText(tail).slice(-200));
}
