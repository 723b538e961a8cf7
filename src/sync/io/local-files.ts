import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { firstBytes } from '../../codecs/text/bytes.js';
import type { Source } from '../../model/codec.js';
import { temporaryFolder } from '../../store/temporary.js';
import { companionName, type FileSet } from './companions.js';

/** Gives paths on this machine to the codecs that need one, as SQLite does. */
export class LocalFiles {
  private readonly paths = new Map<FileSet, Promise<string>>();
  private readonly folders: string[] = [];
  private readonly originals: Source[] = [];

  /** @param parent Where copies are made. */
  constructor(private readonly parent: string) {}

  pathOf(set: FileSet, extension: string): Promise<string> {
    const path = this.paths.get(set) ?? this.provide(set, extension);
    this.paths.set(set, path);
    return path;
  }

  /**
   * Throws if a file that a codec opened by its path has changed meanwhile. Reading one byte is enough, since every
   * pass over a `fileSource` starts with that check.
   */
  async checkUnchanged(): Promise<void> {
    for (const original of this.originals) await firstBytes(original, 1);
  }

  async removeCopies(): Promise<void> {
    await Promise.allSettled(this.paths.values());
    this.paths.clear();
    for (const folder of this.folders.splice(0)) await rm(folder, { recursive: true, force: true });
  }

  private async provide({ main, companions }: FileSet, extension: string): Promise<string> {
    if (main.path !== undefined && companions.size === 0) {
      this.originals.push(main);
      return main.path;
    }
    const folder = await temporaryFolder(this.parent);
    this.folders.push(folder);
    // Use a fixed name: the sender chooses the names in an archive, so they are not safe as paths.
    const path = join(folder, `input${extension}`);
    await writeFile(path, main.chunks());
    for (const [ending, companion] of companions) await writeFile(companionName(path, ending), companion.chunks());
    return path;
  }
}
