import { tmpdir } from 'node:os';
import type { Scratch } from '../../model/scratch.js';
import { withScratch } from '../../store/scratch.js';
import { Problems } from '../base/problems.js';
import type { Watched } from '../base/progress.js';
import { crsName } from '../crs/systems.js';
import { deliverySource } from './companions.js';
import { type Input, type InputOptions, openInput } from './input.js';
import type { SizedSource } from './source.js';

export interface ReadingOptions extends Watched {
  /** Overrides what the files declare, as `windows-1250`. */
  readonly encoding?: string;
  /** Reads a file whose checksums do not fit, with a warning. */
  readonly ignoreChecksums?: boolean;
  /** The CRS of the files that name none, and whose format has no usual one. */
  readonly crs?: string;
}

/** `problems` and `scratch` are the command's own unless they are given. */
interface Opening extends Partial<Pick<InputOptions, 'filters' | 'idProperty' | 'inThread' | 'problems' | 'scratch'>> {
  /** Its problems go unreported, unless they stop the reading. */
  readonly quiet?: boolean;
}

export interface FileWork {
  readonly problems: Problems;
  readonly scratch: Scratch;
  open(path: string, how?: Opening): Promise<Input>;
}

/** Runs a command that needs no home, giving it scratch space and a way to open files. Closes them afterwards. */
export function withFiles<T>(options: ReadingOptions, work: (files: FileWork) => Promise<T>): Promise<T> {
  return withScratch(tmpdir(), async (scratch) => {
    const problems = new Problems();
    const inputs: Input[] = [];
    const sources = new Map<string, SizedSource>();
    const open: FileWork['open'] = async (path, { quiet, ...how } = {}) => {
      const source = sources.get(path) ?? (await deliverySource(path, { onProgress: options.onProgress }));
      sources.set(path, source);
      // Files that one command opens are versions of the same data, so `new.shp` has the kind of `old.shp`.
      const [kind, other] = inputs[0]?.kinds ?? [];
      const input = await openInput(source, {
        kind: other === undefined ? kind : undefined,
        problems: quiet ? new Problems() : problems,
        scratch,
        ...how,
        encoding: options.encoding,
        ignoreChecksums: options.ignoreChecksums,
      });
      inputs.push(input);
      return {
        ...input,
        crs: input.crs ?? input.format.codec.abilities.crs?.usual ?? (options.crs && crsName(options.crs)),
      };
    };
    try {
      return await work({ problems, scratch, open });
    } finally {
      for (const input of inputs) await input.close();
    }
  });
}
