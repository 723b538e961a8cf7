/** A file-name pattern in which `{n}` is the sequence number and `*` is anything. Undefined without exactly one `{n}`. */
export function sequencePattern(pattern: string): RegExp | undefined {
  const sides = pattern.split('{n}').map((side) => side.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*?'));
  return sides.length === 2 ? new RegExp(`^${sides[0]}(\\d{1,15})${sides[1]}$`, 'i') : undefined;
}
