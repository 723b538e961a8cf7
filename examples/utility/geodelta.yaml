# A home with four partners. To try it, copy this folder, and in the copy run:
#   geodelta import PATH/TO/examples/gas/network.xml --from master
#   geodelta daemon
crs: EPSG:5514
guards: hold
deadline: 60d
links:
  valve: { Pipe: pipe }
rules:
  pipe:
    required: [DN, Material]
    values: { Material: [PE, steel] }
    types: { DN: integer, Laid: date }
    geometry: line

partners:
  # The utility's own GIS can only drop full exports. It is sent what the others change.
  master:
    format: gas
    delivers: snapshot
    feed: on-change

  # Corrects the old town. Its CAD program works in millimetres.
  surveyor:
    format: gas
    feed: on-change
    kinds: [pipe, valve]
    polygon: [[-743100, -1043600], [-742900, -1043600], [-742900, -1043400], [-743100, -1043420]]
    hide: [Owner]
    read-only: { fields: [Laid] }
    units: mm
    decimals: 0
    merge: { geometry: vertices }

  # Replaces steel mains, in SWING, in its own words and CRS.
  contractor:
    format: swing
    feed: on-change
    kinds: [pipe]
    where:
      pipe: { Material: steel }
    show: [DN, Material, Laid]
    crs: EPSG:2180
    decimals: 2
    translate:
      pipe:
        kind: PRZEWOD
        names: { DN: SREDNICA, Material: MATERIAL, Laid: DATA }
        values:
          Material: { steel: stal }
        dates:
          Laid: { hub: dd.mm.yyyy, partner: yyyy.mm.dd }

  # A planner with QGIS, who gets WGS 84 and may change only valves.
  planner:
    format: geojson
    feed: on-change
    hide: [Owner]
    read-only: { kinds: [pipe, station] }
