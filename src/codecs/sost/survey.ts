import { ROOT } from './sniff.js';

export type Project = 'pp1a' | 'pp1b' | 'pp2' | 'pp3' | 'pp4';

/** What one file holds, and what the kind of its streams says. */
export interface Survey {
  readonly project: Project;
  readonly form: 'geo' | 'siec';
  readonly year?: string;
}

const KIND = /^(pp1a|pp1b|pp2|pp3|pp4)_(geo|siec)(?:_(\d{4}))?$/;

export function kindOf({ project, form, year }: Survey): string {
  return `${project}_${form}${year ? `_${year}` : ''}`;
}

export function surveyOfKind(kind: string): Survey | undefined {
  const match = KIND.exec(kind);
  return match ? { project: match[1] as Project, form: match[2] as Survey['form'], year: match[3] } : undefined;
}

export function surveyOfRoot(name: string): Survey | undefined {
  const match = ROOT.exec(name.toLowerCase());
  return match ? surveyOfKind(`${match[1]}_${match[2]}`) : undefined;
}

export function asYear(text: string | undefined): string | undefined {
  return /^\s*(\d{4})\s*$/.exec(text ?? '')?.[1];
}

export function asEdition(text: string | undefined): number | undefined {
  return text !== undefined && /^\s*\d{1,15}\s*$/.test(text) ? Number(text) : undefined;
}
