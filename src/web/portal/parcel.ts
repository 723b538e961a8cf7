import { zipSync } from 'fflate';

/** What is sent to the hub as one delivery. */
export interface Parcel {
  readonly name: string;
  readonly bytes: Blob;
}

/** The hub takes names of up to 200 bytes. */
const NAME_BYTES = 200;
/** The earliest time that a zip can hold. With a fixed time, the same files make the same zip, a known duplicate. */
const ZIP_TIME = new Date(1980, 0, 2);

/** The nearest name that the hub takes. It keeps the end, which has the extension and any sequence number. */
export function plainName(name: string): string {
  const letters = [...name.normalize('NFC').replace(/[\p{Cc}/\\:]/gu, '_')];
  while (new TextEncoder().encode(letters.join('')).length > NAME_BYTES) letters.shift();
  return letters.join('').replace(/^\.|^$/, '_');
}

/**
 * Copies the chosen files, and packs several into a zip. A `File` is read from the disk each time that it is sent, so
 * without the copy the file that is delivered might not be the one that was checked.
 */
export async function parcelOf(files: readonly File[]): Promise<Parcel> {
  const sorted = files.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const [first] = sorted as [File];
  if (files.length === 1) return { name: plainName(first.name), bytes: new Blob([await first.arrayBuffer()]) };
  const members: [string, Uint8Array][] = [];
  for (const file of sorted) members.push([file.name, new Uint8Array(await file.arrayBuffer())]);
  const zip = zipSync(Object.fromEntries(members), { level: 1, mtime: ZIP_TIME }) as Uint8Array<ArrayBuffer>;
  return { name: plainName(`${first.name.replace(/\.[^.]*$/, '')}.zip`), bytes: new Blob([zip]) };
}
