import { test } from 'vitest';
import { FORMATS } from '../../src/codecs/registry.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { expectNoChanges, expectNoChangesIn, homeIn, LOCAL } from '../support/untouched-returns.js';

test.each(FORMATS.map(({ name }) => name))(
  'data from %s comes back unchanged from a loan in each format',
  expectNoChangesIn,
);

describeCorpus('real files', () => {
  test.each([
    ['swing/spec-full.swg', LOCAL],
    ['swing/spec-graphics.swg', LOCAL],
    ['swing/cadastre-old.swd'],
    ['gpx/gpxpy-gpx1.1_with_all_fields.gpx'],
    ['geopackage/3d/db3d-modified.gpkg'],
    ['geopackage/edge-cases/db-edge-cases-mod.gpkg'],
    ['geopackage/base_fk.gpkg'],
    ['shapefile/kraje.shp'],
    ['dxf/duplicate_handles.dxf', LOCAL],
  ])('%s comes back unchanged from a loan in each format', async (name, crs) => {
    await expectNoChanges(await homeIn(crs), corpus(name));
  });
});
