"""Works on a check-out in QGIS as a subcontractor would, through the calls that QGIS's own tools make.

Usage: work_in_qgis.py CHECKOUT.gpkg FOLDER. The file is edited in place. FOLDER gets the layers saved in other formats,
before and after the edits, and a copy that was taken while QGIS had the file open. Prints what QGIS showed, as JSON.
"""
import glob
import json
import math
import os
import shutil
import sys

os.environ['QT_QPA_PLATFORM'] = 'offscreen'
from qgis.core import *
from qgis.PyQt.QtCore import QDate, QSize, QVariant

checkout, folder = sys.argv[1:]
application = QgsApplication([], False, os.path.join(folder, 'profile'))
application.initQgis()
project = QgsProject.instance()

for part in QgsProviderRegistry.instance().querySublayers(checkout):
    if part.name() != 'layer_styles':
        project.addMapLayer(part.toLayer(QgsProviderSublayerDetails.LayerOptions(project.transformContext())))
layers = {layer.name(): layer for layer in project.mapLayers().values()}
writable = [layer for layer in layers.values() if not layer.readOnly()]


def describe(layer):
    form = layer.editFormConfig()
    fields = {}
    for index, field in enumerate(layer.fields()):
        widget = layer.editorWidgetSetup(index)
        choices = [name for item in widget.config().get('map', []) for name in item]
        state = 'hidden' if widget.type() == 'Hidden' else 'read-only' if form.readOnly(index) else choices or 'free'
        fields[field.name()] = [field.typeName(), state]
    symbol = layer.renderer() and layer.renderer().symbol()
    return {
        'type': QgsWkbTypes.displayString(layer.wkbType()),
        'crs': layer.crs().authid(),
        'count': layer.featureCount(),
        'readOnly': layer.readOnly(),
        'indexed': layer.hasSpatialIndex() == QgsFeatureSource.SpatialIndexPresent,
        'colour': symbol and symbol.color().name(),
        'labelled': layer.labelsEnabled(),
        'fields': fields,
    }


def drawn_labels():
    settings = QgsMapSettings()
    settings.setLayers([layer for layer in layers.values() if layer.isSpatial()])
    settings.setDestinationCrs(layers['pipe'].crs())
    settings.setOutputSize(QSize(800, 600))
    settings.setExtent(layers['checkout_area'].extent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return [[label.labelText, round(math.degrees(label.rotation))] for label in job.takeLabelingResults().labelsWithinRect(settings.extent())]


def save_as(stage):
    formats = [('GeoJSON', 'geojson'), ('ESRI Shapefile', 'shp'), ('CSV', 'csv'), ('GPKG', 'gpkg'), ('GPKG', 'wgs84.gpkg')]
    for driver, extension in formats:
        target = os.path.join(folder, f'{stage}-{extension}')
        os.mkdir(target)
        for layer in writable:
            options = QgsVectorFileWriter.SaveVectorOptions()
            options.driverName = driver
            options.fileEncoding = 'UTF-8'
            options.layerOptions = ['GEOMETRY=AS_WKT'] if driver == 'CSV' else []
            if 'wgs84' in extension:
                options.ct = QgsCoordinateTransform(layer.crs(), QgsCoordinateReferenceSystem('EPSG:4326'), project)
            path = os.path.join(target, f'{layer.name()}.{extension}')
            error, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(layer, path, project.transformContext(), options)
            assert error == QgsVectorFileWriter.NoError, message


def find(layer, id, column='_id'):
    return next(feature for feature in layer.getFeatures() if feature[column] == id)


def change(layer, id, name, value):
    assert layer.changeAttributeValue(find(layer, id).id(), layer.fields().indexOf(name), value)


def add(layer, geometry, values):
    attributes = {layer.fields().indexOf(name): value for name, value in values.items() if name in layer.fields().names()}
    [fitted] = geometry.coerceToType(layer.wkbType())
    assert layer.addFeature(QgsVectorLayerUtils.createFeature(layer, fitted, attributes))


def values_of(feature):
    return dict(zip(feature.fields().names(), feature.attributes()))


def paste(source, layer, east, north):
    geometry = source.geometry()
    geometry.translate(east, north)
    add(layer, geometry, values_of(source))


def merge(layer, *ids):
    parts = [find(layer, id) for id in ids]
    assert layer.deleteFeatures([part.id() for part in parts])
    add(layer, parts[0].geometry().combine(parts[1].geometry()), values_of(parts[0]))


shown = {'layers': {name: describe(layer) for name, layer in layers.items()}, 'labels': drawn_labels()}
save_as('untouched')

pipe, valve, note = layers['pipe'], layers['valve'], layers['note']
shown['contextEditable'] = layers['pipe_read_only'].startEditing()
for layer in writable:
    assert layer.startEditing()
change(pipe, 'edit', 'DN', 160)
change(pipe, 'edit', 'Laid', QDate(2024, 2, 29))
change(pipe, 'arc', 'Material', 'steel')
change(note, 'label', '_text', 'Přípojka')
assert valve.translateFeature(find(valve, 'move').id(), 1.5, -2) == 0
assert pipe.splitFeatures([QgsPointXY(-740920, -1042985), QgsPointXY(-740920, -1042975)]) == 0
merge(pipe, 'left', 'right')
paste(find(valve, 'copy'), valve, 30, 0)
paste(find(layers['valve_read_only'], 'outside', '_context_id'), valve, -40, 0)
add(pipe, QgsGeometry.fromWkt('LineString (-741000 -1042905, -740990 -1042905)'), {'DN': 32, 'Material': 'PE'})
assert pipe.deleteFeature(find(pipe, 'delete').id())
assert valve.addAttribute(QgsField('Remark', QVariant.String))
change(valve, 'move', 'Remark', 'leaks')
for layer in writable:
    assert layer.commitChanges(), layer.commitErrors()

os.mkdir(os.path.join(folder, 'open'))
for path in glob.glob(glob.escape(checkout) + '*'):
    shutil.copy(path, os.path.join(folder, 'open'))
window = QgsFeatureRequest().setFilterRect(QgsRectangle(-741001, -1042906, -740989, -1042904))
shown['foundByIndex'] = [feature['DN'] for feature in pipe.getFeatures(window)]
save_as('edited')

project.clear()
application.exitQgis()
print(json.dumps(shown))
