# The gas network of an invented town, which network.mjs generates.
crs: EPSG:5514
guards: hold
deadline: 30d
links:
  valve: { Pipe: pipe }
rules:
  pipe:
    required: [DN, Material]
    types: { DN: integer }
    ranges: { DN: [20, 400] }
    values: { Material: [PE, steel] }
  service:
    types: { DN: integer }
    ends-on: [pipe, building]
    tolerance: 0.05
  valve: { lies-on: [pipe], tolerance: 0.05 }

partners:
  # The utility's own GIS drops full exports, and is sent what the others change.
  master: { format: gas, delivers: snapshot, feed: on-change }

  # A subcontractor with QGIS. Nothing of its work goes in before the owner has approved it.
  surveyor:
    format: gpkg
    formats: [shp, dxf, geojson]
    language: en # or cs, pl, de
    hide: [Customer]
    read-only: { kinds: [building] }
    approval: required

  # The town hall only wants to know where the mains are.
  town: { format: gas, kinds: [pipe], feed: on-change }
