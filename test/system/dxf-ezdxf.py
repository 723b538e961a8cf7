"""Plays the CAD program for dxf-cad.test.ts, with ezdxf.

edit DRAWING FOLDER   saves the drawing once for each edit, and prints what the audit found
gallery FILE          draws curves in tilted and mirrored planes, and prints where ezdxf says that they lie
"""
import json
import sys

import ezdxf
from ezdxf import path
from ezdxf.math import OCS, Matrix44, Vec3

ORIGIN = Vec3(-600000, -1160000)
APP = "GEODELTA"


def find(doc, types, id):
    def has_id(entity):
        return entity.has_xdata(APP) and (1000, f"_id={id}") in entity.get_xdata(APP)

    return [entity for entity in doc.modelspace().query(types) if has_id(entity)]


def untouched(doc):
    pass


def as_r2018(doc):
    doc.dxfversion = "AC1032"


def other_code_page(doc):
    doc.encoding = "cp1252"


def move(doc):
    find(doc, "INSERT", "V1")[0].translate(2, 0, 0)


def mirror(doc):
    centre = ORIGIN + (56, 0)
    find(doc, "CIRCLE", "S1")[0].transform(
        Matrix44.chain(Matrix44.translate(*-centre), Matrix44.scale(-1, 1, 1), Matrix44.translate(*centre))
    )


def attribute(doc):
    valve = find(doc, "INSERT", "V1")[0]
    valve.get_attrib("DN").dxf.text = "90"
    valve.delete_attrib("ROK_VÝROBY")


def copy(doc):
    twin = find(doc, "INSERT", "V1")[0].copy()
    doc.modelspace().add_entity(twin)
    twin.translate(5, 0, 0)


def break_line(doc):
    line = find(doc, "LWPOLYLINE", "1")[0]
    points, rest = line.get_points(), line.copy()
    doc.modelspace().add_entity(rest)
    line.set_points([points[0], (*(ORIGIN + (3, 0)).vec2, 0, 0, 0)])
    rest.set_points([(*(ORIGIN + (3, 0)).vec2, 0, 0, 0), *points[1:]])


def explode(doc, keep_xdata=False):
    for entity in doc.modelspace().query("LWPOLYLINE POLYLINE INSERT DIMENSION"):
        if entity.dxf.layer.startswith("geodelta-"):
            continue
        xdata, is_dimension = entity.get_xdata(APP), entity.dxftype() == "DIMENSION"
        for piece in entity.explode():
            if keep_xdata and not is_dimension and not piece.dxf.layer.startswith("geodelta-"):
                piece.set_xdata(APP, xdata)


def explode_with_ids(doc):
    explode(doc, keep_xdata=True)


def strip_ids(doc):
    for entity in doc.modelspace():
        entity.discard_xdata(APP)


def strip_ids_and_erase(doc):
    erase(doc)
    strip_ids(doc)


def erase(doc):
    doc.modelspace().delete_entity(find(doc, "INSERT", "V2")[0])


def draw(doc):
    doc.modelspace().add_line(ORIGIN + (0, 4), ORIGIN + (9, 4), dxfattribs={"layer": "pipe"})
    valve = doc.modelspace().add_blockref("valve", ORIGIN + (5, 4), dxfattribs={"layer": "valve"})
    valve.add_auto_attribs({"DN": "50"})


def millimetres(doc):
    for entity in doc.modelspace():
        entity.scale(1000, 1000, 1000)


EDITS = [untouched, as_r2018, other_code_page, move, mirror, attribute, copy, break_line, explode, explode_with_ids]
EDITS += [strip_ids, strip_ids_and_erase, erase, draw, millimetres]


def edit(drawing, folder):
    for change in EDITS:
        doc = ezdxf.readfile(drawing)
        change(doc)
        doc.saveas(f"{folder}/{change.__name__}.dxf")
    doc = ezdxf.readfile(drawing)
    audit = doc.audit()
    view = doc.viewports.get("*Active")[0].dxf
    return {
        "findings": [each.message for each in audit.errors + audit.fixes],
        "layers": {layer.dxf.name: [layer.is_locked(), layer.color] for layer in doc.layers},
        "view": [view.center[0], view.center[1], view.height],
        "attributes": [[each.dxf.tag, each.dxf.text, each.is_invisible] for each in find(doc, "INSERT", "V1")[0].attribs],
        "measurements": [each.get_measurement() for each in find(doc, "DIMENSION", "1")],
    }


def gallery(file):
    doc = ezdxf.new("R2018")
    space = doc.modelspace()
    for normal in [(0, 0, 1), (0, 0, -1), (0.3, -0.4, 0.8), (0.01, 0, -1)]:
        plane = {"extrusion": Vec3(normal).normalize()}
        space.add_arc((5, 6, 7), 3, 200, 40, dxfattribs=plane)
        space.add_circle((5, 6, 7), 3, dxfattribs=plane)
        space.add_lwpolyline([(0, 0, 0.4), (9, 1, -2), (9, 8, 0)], "xyb", dxfattribs={**plane, "elevation": 4})
        space.add_polyline2d([(0, 0, -1), (9, 1, 0), (9, 8, 0.3)], "xyb", close=True, dxfattribs=plane)
        space.add_ellipse((5, 6, 7), OCS(plane["extrusion"]).to_wcs((3, 2, 0)), 0.4, 5, 2, dxfattribs=plane)
        space.add_blockref("_none", (5, 6, 7), dxfattribs=plane)
        space.add_text("a", dxfattribs={**plane, "insert": (5, 6, 7)})
        for ccw in (True, False):
            edges = space.add_hatch(dxfattribs={**plane, "elevation": (0, 0, 2)}).paths.add_edge_path()
            edges.add_arc((0, 0), 4, 30, 250, ccw=ccw)
            edges = space.add_hatch(dxfattribs=plane).paths.add_edge_path()
            edges.add_ellipse((0, 0), (4, 1), 0.5, 30, 250, ccw=ccw)
    controls = [(0, 0, 0), (2, 5, 1), (6, -3, 2), (9, 4, 0), (12, 0, 0)]
    space.add_open_spline(controls, degree=3)
    space.add_rational_spline(controls, [1, 3, 0.5, 2, 1], degree=2)
    fitted = space.add_spline(controls)
    fitted.dxf.start_tangent, fitted.dxf.end_tangent = (0, 1, 0), (1, 0, 0)
    doc.saveas(file)

    def positions(entity):
        if entity.dxftype() in ("INSERT", "TEXT"):
            return [entity.ocs().to_wcs(entity.dxf.insert)]
        if entity.dxftype() == "SPLINE":
            return entity.flattening(0.001)
        curve = next(iter(path.from_hatch(entity))) if entity.dxftype() == "HATCH" else path.make_path(entity)
        return curve.flattening(0.001)

    return [{"type": each.dxftype(), "positions": [[at.x, at.y] for at in positions(each)]} for each in space]


print(json.dumps({"edit": edit, "gallery": gallery}[sys.argv[1]](*sys.argv[2:])))
