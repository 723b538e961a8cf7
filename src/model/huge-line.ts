/** A line with this many vertices takes some 4 MB of memory. */
export const HUGE_LINE = 20_000;

let listener: (() => void) | undefined;

/** For the command, which then tunes the garbage collector. There is one listener at most. */
export function onHugeLine(listen: () => void): void {
  listener = listen;
}

/** Says that a line of `HUGE_LINE` vertices or more is being built. */
export const noteHugeLine = (): void => listener?.();
