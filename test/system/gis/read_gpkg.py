"""Validates GeoPackages with GDAL's validate_gpkg, and prints every row as GDAL reads it, as JSON."""
import json
import sys

from osgeo import gdal, ogr
from osgeo_utils.samples import validate_gpkg

ogr.UseExceptions()
warnings = []
gdal.PushErrorHandler(lambda level, _, message: warnings.append(message))


def positions(geometry):
    if geometry.GetGeometryCount() == 0:
        return [list(point) for point in geometry.GetPoints()]
    return [point for part in geometry for point in positions(part)]


def row_of(feature):
    geometry = feature.GetGeometryRef()
    values = {name: feature.GetFieldAsString(name) for name in feature.keys() if feature[name] is not None}
    return {'values': values, 'positions': positions(geometry) if geometry else [], 'wkt': geometry and geometry.ExportToIsoWkt()}


def layer_of(layer):
    rows = [row_of(feature) for feature in layer]
    system = layer.GetSpatialRef()
    # Counting within a rectangle goes by the spatial index alone.
    if any(row['positions'] for row in rows):
        west, east, south, north = layer.GetExtent()
        layer.SetSpatialFilterRect(west - 1, south - 1, east + 1, north + 1)
    return {
        'code': system and system.GetAuthorityCode(None),
        'domains': {field.GetName(): field.GetDomainName() for field in layer.schema if field.GetDomainName()},
        'indexed': layer.GetFeatureCount() if layer.GetSpatialFilter() else 0,
        'rows': rows,
    }


files = []
for path in sys.argv[1:]:
    faults = validate_gpkg.check(path, abort_at_first_error=False, extra_checks=True, warning_as_error=True)
    source = gdal.OpenEx(path, gdal.OF_VECTOR)
    everything = [source.GetLayer(i) for i in range(source.GetLayerCount())]
    layers = {layer.GetName(): layer_of(layer) for layer in everything if layer.GetName() != 'layer_styles'}
    names = [name for layer in layers.values() for name in layer['domains'].values()]
    domains = {name: source.GetFieldDomain(name).GetEnumeration() for name in names}
    files.append({'faults': faults + warnings, 'layers': layers, 'domains': domains})
    warnings = []
print(json.dumps(files))
