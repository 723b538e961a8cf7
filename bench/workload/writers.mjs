// Each writer turns pipes into the lines of one format.
import { degrees, VERTICES } from './network.mjs';

const each = (properties, write) =>
  Object.entries(properties)
    .map(([name, value]) => write(name, value))
    .join('');
const pair = ([x, y], separator) => `${x.toFixed(2)}${separator}${y.toFixed(2)}`;
const place = (vertex) => {
  const { lat, lon } = degrees(vertex);
  return `lat="${lat}" lon="${lon}"`;
};
const UTF8 = '<?xml version="1.0" encoding="UTF-8"?>';

/** `indent` changes the bytes of every record, and nothing that they mean. */
export function* gas(pipes, { marks = false, indent = '' } = {}) {
  yield '<?xml version="1.0" encoding="windows-1250"?>\n<ec>\n<fc k="pipe">';
  for (const { id, properties, vertices, mark } of pipes) {
    const start = `<f${marks ? ` c="${mark[0]}"` : ''}>${indent}<k n="ID" v="${id}"/>`;
    const fields = each(properties, (name, value) => `<p n="${name}" v="${value}"/>`);
    const line = vertices.map((vertex) => `<c>${pair(vertex, ';')}</c>`).join('');
    yield mark === 'delete' ? `${start}</f>` : `${start}${fields}<g n="route"><sec><se>${line}</se></sec></g></f>`;
  }
  yield '</fc>\n</ec>';
}

/** Sorted nodes, then ways, with no metadata but the version, by which osmium tells a change. */
export function* osm(makePipes) {
  const nodeId = (id, n) => id * VERTICES + n;
  yield `${UTF8}\n<osm version="0.6">`;
  for (const { id, vertices, edit } of makePipes()) {
    for (const [n, vertex] of vertices.entries()) {
      yield `<node id="${nodeId(id, n)}" version="${edit === 'vertex' && n === 0 ? 2 : 1}" ${place(vertex)}/>`;
    }
  }
  for (const { id, properties, vertices, edit } of makePipes()) {
    const nodes = vertices.map((_, n) => `<nd ref="${nodeId(id, n)}"/>`).join('');
    const tags = each(properties, (name, value) => `<tag k="${name}" v="${value}"/>`);
    yield `<way id="${id}" version="${edit === 'property' ? 2 : 1}">${nodes}${tags}</way>`;
  }
  yield '</osm>';
}

function* collection(pipes, namespaces, crs, member) {
  yield `${UTF8}\n<gml:FeatureCollection gml:id="all" xmlns:gml="http://www.opengis.net/gml/3.2" ${namespaces}>`;
  for (const { id, properties, vertices } of pipes) {
    const positions = `<gml:posList>${vertices.map((vertex) => pair(crs.shift(vertex), ' ')).join(' ')}</gml:posList>`;
    const line = `<gml:LineString gml:id="g${id}" srsName="${crs.name}">${positions}</gml:LineString>`;
    const fields = each(properties, (name, value) => `<n:${name}>${value}</n:${name}>`);
    yield `<gml:featureMember>${member(id, line, fields)}</gml:featureMember>`;
  }
  yield '</gml:FeatureCollection>';
}

export const gml = (pipes) =>
  collection(
    pipes,
    'xmlns:n="urn:example:network"',
    { name: 'EPSG:5514', shift: (vertex) => vertex },
    (id, line, fields) => `<n:pipe gml:id="p${id}"><n:route>${line}</n:route>${fields}</n:pipe>`,
  );

const GESUT = 'PL.PZGiK.9999.GESUT';

/** Gas pipes of the Polish utility register, northing first. An edit makes a new version of its object. */
export function* polishGml(pipes) {
  const namespaces =
    'xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:ges="geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0"';
  const elements = (values) => each(values, (name, value) => `<ges:${name}>${value}</ges:${name}>\n`);
  yield `${UTF8}\n<gml:FeatureCollection gml:id="all" ${namespaces}>`;
  for (const { id, properties, vertices, mark } of pipes) {
    const lokalnyId = `${id.toString(16).padStart(8, '0')}-41dd-4cd6-bfe7-26c89b9e70a3`;
    const start = `${properties.Laid}-05-04T11:03:09`;
    const version = mark ? '2025-03-15T15:13:30' : start;
    const identifier = elements({ lokalnyId, przestrzenNazw: GESUT, wersjaId: version });
    const positions = vertices.map(([x, y]) => pair([y + 6_900_000, x + 7_230_000], ' ')).join(' ');
    const fields = elements({
      idIIP: `<ges:GES_IdentyfikatorIIP>\n${identifier}</ges:GES_IdentyfikatorIIP>`,
      startObiekt: start,
      startWersjaObiekt: version,
      zrodlo: 'O',
      status: 'i',
      idBranzowy: properties.Note,
      informacjaDodatkowa: `${properties.Street}, ${properties.Material}`,
      geometria:
        `<gml:Curve gml:id="g${id}" srsName="urn:ogc:def:crs:EPSG::2177"><gml:segments><gml:LineStringSegment>` +
        `<gml:posList srsDimension="2">${positions}</gml:posList></gml:LineStringSegment></gml:segments></gml:Curve>`,
      srednica: properties.DN,
    });
    yield `<gml:featureMember>\n<ges:GES_PrzewodGazowy gml:id="${GESUT}_${lokalnyId}_${version.replaceAll(':', '-')}">`;
    yield `${fields}</ges:GES_PrzewodGazowy>\n</gml:featureMember>`;
  }
  yield '</gml:FeatureCollection>';
}

const JVF = `${UTF8}
<o:JVFDTM xmlns:o="objtyp" xmlns:cmn="cmn" xmlns:atr="atr" xmlns:gml="http://www.opengis.net/gml/3.2"><o:DataJVFDTM>
<cmn:VerzeJVFDTM>1.4.3</cmn:VerzeJVFDTM><cmn:DatumZapisu>2025-03-15T15:13:30</cmn:DatumZapisu>
<cmn:TypZapisu>kompletní zápis</cmn:TypZapisu>
<o:Data><o:TrasaPlynovodniSite xmlns="trplsi">
<ObjektovyTypNazev code_base="0100000109" code_suffix="02">trasa plynovodní sítě</ObjektovyTypNazev>
<KategorieObjektu>Stavby technické infrastruktury</KategorieObjektu>
<SkupinaObjektu>Plynovod</SkupinaObjektu><ObsahovaCast>TI</ObsahovaCast>
<ZaznamyObjektu>`;

/** A state of the Czech technical map, with the attributes that it requires. It has no note, so an edit shuts a pipe. */
export function* jvf(pipes) {
  const elements = (values) => each(values, (name, value) => `<atr:${name}>${value}</atr:${name}>`);
  yield JVF;
  for (const { id, properties, vertices, edit } of pipes) {
    const ID = `72${String(id).padStart(15, '0')}`;
    const fields = elements({
      SpolecneAtributyVsechObjektu: elements({ ID }),
      SpolecneAtributyObjektuTI: elements({
        IDVlastnika: 'SUBJ-00100001',
        IDExterni: id,
        NeuplnaData: 0,
        UrovenUmisteniObjektuTI: -1,
        TridaPresnostiPoloha: 3,
        TridaPresnostiVyska: 3,
        ZpusobPorizeniTI: 1,
      }),
      StavTrasySiteTI: edit === 'property' ? 2 : 1,
      VedeniSiteVJineStavbe: 98,
      TlakovaHladinaPlynovodniSite: 2,
      Dimenze: properties.DN,
    });
    const positions = vertices.map((vertex) => `${pair(vertex, ' ')} 320.25`).join(' ');
    yield `<ZaznamObjektu><cmn:ZapisObjektu>r</cmn:ZapisObjektu>\n<AtributyObjektu>${fields}</AtributyObjektu>`;
    yield `<GeometrieObjektu><gml:curveProperty><gml:LineString gml:id="ID${ID}_02" srsDimension="3" srsName="EPSG:5514">` +
      `<gml:posList>${positions}</gml:posList></gml:LineString></gml:curveProperty></GeometrieObjektu>\n</ZaznamObjektu>`;
  }
  yield '</ZaznamyObjektu></o:TrasaPlynovodniSite></o:Data>\n</o:DataJVFDTM></o:JVFDTM>';
}

/** The table from which GDAL writes its formats, and the types of its columns. */
export const TABLE_TYPES = 'Integer,String(24),Integer,String(16),Integer,String(24),WKT';

export function* table(pipes) {
  yield 'id,Street,DN,Material,Laid,Note,WKT';
  for (const { id, properties, vertices } of pipes) {
    yield `${id},${Object.values(properties)},"LINESTRING (${vertices.map((vertex) => pair(vertex, ' '))})"`;
  }
}

/** Polylines whose extended data has their IDs and properties, as a CAD office's own tool would attach them. */
export function* dxf(pipes) {
  const tags = (...codesAndValues) => codesAndValues.join('\n');
  yield tags(0, 'SECTION', 2, 'HEADER', 9, '$ACADVER', 1, 'AC1015', 9, '$DWGCODEPAGE', 3, 'ANSI_1250', 0, 'ENDSEC');
  yield tags(0, 'SECTION', 2, 'ENTITIES');
  for (const { id, properties, vertices } of pipes) {
    const handle = (id + 0x100).toString(16).toUpperCase();
    yield tags(0, 'LWPOLYLINE', 5, handle, 100, 'AcDbEntity', 8, 'pipe', 100, 'AcDbPolyline', 90, VERTICES, 70, 0);
    for (const [x, y] of vertices) yield tags(10, x.toFixed(2), 20, y.toFixed(2));
    yield `1001\nGEODELTA${each({ _kind: 'pipe', _id: id, ...properties }, (name, value) => `\n1000\n${name}=${value}`)}`;
  }
  yield tags(0, 'ENDSEC', 0, 'EOF');
}

export const okstra = (pipes) =>
  collection(
    pipes,
    'xmlns:n="http://www.okstra.de/okstra/2.020" xmlns:basis="http://www.okstra.de/okstra/2.020/okstra-basis"',
    { name: 'EPSG:25832', shift: ([x, y]) => [x + 1_280_000, y + 6_700_000] },
    (id, line, fields) =>
      `<n:Leitung gml:id="p${id}"><basis:OKSTRA_ID>${id}</basis:OKSTRA_ID>` +
      `<n:Liniengeometrie>${line}</n:Liniengeometrie>${fields}</n:Leitung>`,
  );

const GPX = `${UTF8}\n<gpx version="1.1" creator="bench" xmlns="http://www.topografix.com/GPX/1/1">`;

/** A waypoint with five properties at the start of each pipe, or `drift` metres east of it. */
export function* waypoints(pipes, drift = 0) {
  yield GPX;
  for (const { id, properties, vertices } of pipes) {
    const { Street, DN, Material, Note } = properties;
    const fields = { name: `V${id}`, cmt: Note, desc: Street, sym: Material, type: DN };
    const [x, y] = vertices[0];
    yield `<wpt ${place([x + drift, y])}>${each(fields, (name, value) => `<${name}>${value}</${name}>`)}</wpt>`;
  }
  yield '</gpx>';
}

/** One track through the first `perPipe` vertices of every pipe, a second apart. */
export function* track(pipes, perPipe) {
  let time = Date.UTC(2024, 0, 1);
  yield `${GPX}\n<trk><name>Survey</name><trkseg>`;
  for (const { vertices, properties } of pipes) {
    for (const vertex of vertices.slice(0, perPipe)) {
      time += 1000;
      yield `<trkpt ${place(vertex)}><ele>${properties.DN}.5</ele><time>${new Date(time).toISOString()}</time></trkpt>`;
    }
  }
  yield '</trkseg></trk></gpx>';
}

const SOST = `${UTF8}
<dane_elementarne_pp2_geo cecha="szorstkosc" typ="geograficznie" data_utworzenia="2019-07-01" uwaga=""
 xmlns="http://www.zdm.waw.pl/SOST/Dane_elementarne/1_2">
<sostu_naglowek>
<sostu_administracja rok="2019" kategoria_drogi="G" identyfikator="000000" powod="badanie kontrolne" wersja_pliku="1"/>
<parametr_pomiaru system_pomiarowy="Bench" numer_rejestracyjny="WX 0001" producent_urzadzenia_pomiarowego="Bench"
 uzytkownik_systemu_pomiarowego="Bench" zasada_pomiaru="laser" kierowca="A" operator="B" metoda_okreslania_polozenia="DGPS">
<linia_pomiarowa>lewy slad kola</linia_pomiarowa></parametr_pomiaru>
</sostu_naglowek>`;
const STREAMS_IN_RUN = 1000;

/** A friction survey with a stream of ten metres for each pipe. */
export function* sost(pipes) {
  yield SOST;
  for (const { id, vertices, edit } of pipes) {
    const step = (id - 1) % STREAMS_IN_RUN;
    const [day, time] = new Date(Date.UTC(2019, 0, 1) + id * 1000).toISOString().split(/[T.]/);
    if (step === 0) {
      if (id > 1) yield '</sostu_odcinek_pomiarowy>';
      yield '<sostu_odcinek_pomiarowy mrl="410" mnr="7/19" mra="1.5"><flaga_identyfikacji pas="1" G="0"/>';
    }
    const note = edit === 'property' ? 'inspected' : '';
    yield `<strumien_danych uwaga="${note}"><wgs mb="${step * 10}" data="${day}" godzina="${time}" ${place(vertices[0])}` +
      ' dokladnosc="2" h_npm="101.5" h_wgs="X" uwaga=""/>';
    for (const value of vertices.flat().slice(0, 10)) {
      yield `<r m="${Math.abs(value % 1).toFixed(3)}" v="60" a="X" tFa="19" tRe="21" tLu="14" tWa="12"/>`;
    }
    yield '</strumien_danych>';
  }
  yield '</sostu_odcinek_pomiarowy>\n</dane_elementarne_pp2_geo>';
}
