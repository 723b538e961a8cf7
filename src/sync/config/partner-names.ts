/** A partner's name that cannot be its folder's name on Windows, on macOS or on a share. */
export interface UnportableName {
  readonly name: string;
  /** The partner that would get the same folder. Absent: Windows reserves the name for a device. */
  readonly other?: string;
}

/** Windows also reserves these with any extension, as in `aux.roads`. */
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)/i;

const folded = (name: string): string => name.normalize('NFC').toUpperCase();

/** Of two names that collide, both are listed. */
export function unportableNames(names: readonly string[]): UnportableName[] {
  return names.flatMap((name): UnportableName[] => {
    if (DEVICE.test(name)) return [{ name }];
    const other = names.find((one) => one !== name && folded(one) === folded(name));
    return other === undefined ? [] : [{ name, other }];
  });
}
