/** A file of this package. This module is two folders deep in the source, in the library and in the bundled command. */
export const packageFile = (path: string): URL => new URL(`../../${path}`, import.meta.url);
