const SAID = /^\s*geodelta (transaction|role|year|run|stream) (\S+)\s*$/;

export type Subject = 'transaction' | 'role' | 'year' | 'run' | 'stream';

/** The schema has no place for these, so they go where other software ignores them. A comment cannot hold "--". */
export function comment(subject: Subject, value: string): string {
  const spelled = encodeURIComponent(Buffer.from(value).toString())
    .replace(/%(2F|3A|23)/g, decodeURIComponent)
    .replace(/-(?=-)/g, '%2D');
  return `<!-- geodelta ${subject} ${spelled} -->\n`;
}

export function saidIn(text: string): { subject: Subject; value: string } | undefined {
  const match = SAID.exec(text);
  if (!match) return undefined;
  try {
    const value = decodeURIComponent(match[2] as string);
    return value.includes('\0') ? undefined : { subject: match[1] as Subject, value };
  } catch {
    return undefined;
  }
}
