/** A file of this package. This module is two folders deep in the source and in the library, as the bundled command is. */
export const packageFile = (path: string): URL => new URL(`../../${path}`, import.meta.url);
