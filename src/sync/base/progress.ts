export interface Progress {
  readonly task: string;
  readonly done: number;
  readonly total: number;
}

export interface Watched {
  /** Called from time to time during long work. */
  readonly onProgress?: (progress: Progress) => void;
}
