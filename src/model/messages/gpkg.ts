export const gpkg = {};
