<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented cadastre: two parcels, a house, and their owners. -->
<gml:FeatureCollection gml:id="collection" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:egb="ewidencjaGruntowIBudynkow:1.0">
  <gml:featureMember>
    <egb:EGB_JednostkaEwidencyjna gml:id="PL.PZGiK.9999.EGiB_e968771c-41dd-5cd6-bfe7-26c89b9e70a3_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>e968771c-41dd-5cd6-bfe7-26c89b9e70a3</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:idJednostkiEwid>999901_2</egb:idJednostkiEwid>
      <egb:nazwaWlasna>Przykładowo</egb:nazwaWlasna>
      <egb:punktGranicyJednEwid xlink:href="PL.PZGiK.9999.EGiB_fc65b966-c316-5e34-a405-31aaaf721e05_2024-03-11T09-15-00"/>
      <egb:punktGranicyJednEwid xlink:href="PL.PZGiK.9999.EGiB_3120347e-b73a-5d9f-a1b2-82d9933a7969_2024-03-11T09-15-00"/>
      <egb:punktGranicyJednEwid xlink:href="PL.PZGiK.9999.EGiB_91c1fead-48d5-5aee-854c-551bc8ef6b63_2024-03-11T09-15-00"/>
      <egb:punktGranicyJednEwid xlink:href="PL.PZGiK.9999.EGiB_370d3b9b-d823-5925-86e7-9d163add4eff_2024-03-11T09-15-00"/>
    </egb:EGB_JednostkaEwidencyjna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_ObrebEwidencyjny gml:id="PL.PZGiK.9999.EGiB_3678dd08-7831-55b0-9896-dbfa02a1922f_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>3678dd08-7831-55b0-9896-dbfa02a1922f</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:idObrebu>999901_2.0001</egb:idObrebu>
      <egb:nazwaWlasna>Łąki Próbne</egb:nazwaWlasna>
      <egb:punktGranicyObrebu xlink:href="PL.PZGiK.9999.EGiB_fc65b966-c316-5e34-a405-31aaaf721e05_2024-03-11T09-15-00"/>
      <egb:punktGranicyObrebu xlink:href="PL.PZGiK.9999.EGiB_3120347e-b73a-5d9f-a1b2-82d9933a7969_2024-03-11T09-15-00"/>
      <egb:punktGranicyObrebu xlink:href="PL.PZGiK.9999.EGiB_91c1fead-48d5-5aee-854c-551bc8ef6b63_2024-03-11T09-15-00"/>
      <egb:punktGranicyObrebu xlink:href="PL.PZGiK.9999.EGiB_370d3b9b-d823-5925-86e7-9d163add4eff_2024-03-11T09-15-00"/>
      <egb:lokalizacjaObrebu xlink:href="PL.PZGiK.9999.EGiB_e968771c-41dd-5cd6-bfe7-26c89b9e70a3_2024-03-11T09-15-00"/>
    </egb:EGB_ObrebEwidencyjny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_DzialkaEwidencyjna gml:id="PL.PZGiK.9999.EGiB_01ddf70f-3420-5327-92d3-6f86cbec32d4_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>01ddf70f-3420-5327-92d3-6f86cbec32d4</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:idDzialki>999901_2.0001.12</egb:idDzialki>
      <egb:geometria><gml:Polygon gml:id="g1" srsName="urn:ogc:def:crs:EPSG::2177"><gml:exterior><gml:LinearRing><gml:posList>5790000.00 6450000.00 5790000.00 6450060.00 5790050.00 6450060.00 5790050.00 6450000.00 5790000.00 6450000.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></egb:geometria>
      <egb:numerKW>XX1X/00000012/0</egb:numerKW>
      <egb:poleEwidencyjne uom="ha">0.3000</egb:poleEwidencyjne>
      <egb:dokladnoscReprezentacjiPola>1</egb:dokladnoscReprezentacjiPola>
      <egb:klasouzytek><egb:EGB_Klasouzytek><egb:OFU>B</egb:OFU><egb:powierzchnia uom="ha">0.3000</egb:powierzchnia></egb:EGB_Klasouzytek></egb:klasouzytek>
      <egb:JRG2 xlink:href="PL.PZGiK.9999.EGiB_44f41edb-43b7-5071-98cb-269d7fecfc8a_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_fc65b966-c316-5e34-a405-31aaaf721e05_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_c4ea5405-9370-58e8-8285-bd12c86e7075_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_bf5e00c1-a5ab-5026-91e0-0f11035f8350_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_370d3b9b-d823-5925-86e7-9d163add4eff_2024-03-11T09-15-00"/>
      <egb:lokalizacjaDzialki xlink:href="PL.PZGiK.9999.EGiB_3678dd08-7831-55b0-9896-dbfa02a1922f_2024-03-11T09-15-00"/>
    </egb:EGB_DzialkaEwidencyjna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:PrezentacjaGraficzna gml:id="label.01ddf70f">
      <egb:etykieta><egb:Etykieta><egb:geometria><gml:Point gml:id="g2" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790025.00 6450030.00</gml:pos></gml:Point></egb:geometria><egb:justyfikacja>5</egb:justyfikacja><egb:katObrotu>0</egb:katObrotu></egb:Etykieta></egb:etykieta>
      <egb:obiektPrzedstawiany xlink:href="PL.PZGiK.9999.EGiB_01ddf70f-3420-5327-92d3-6f86cbec32d4_2024-03-11T09-15-00"/>
    </egb:PrezentacjaGraficzna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_DzialkaEwidencyjna gml:id="PL.PZGiK.9999.EGiB_46865426-f1e7-55ec-8a5c-e298faf928da_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>46865426-f1e7-55ec-8a5c-e298faf928da</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:idDzialki>999901_2.0001.13</egb:idDzialki>
      <egb:geometria><gml:Polygon gml:id="g3" srsName="urn:ogc:def:crs:EPSG::2177"><gml:exterior><gml:LinearRing><gml:posList>5790000.00 6450060.00 5790000.00 6450100.00 5790050.00 6450100.00 5790050.00 6450060.00 5790000.00 6450060.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></egb:geometria>
      <egb:numerKW>XX1X/00000013/7</egb:numerKW>
      <egb:poleEwidencyjne uom="ha">0.2000</egb:poleEwidencyjne>
      <egb:dokladnoscReprezentacjiPola>1</egb:dokladnoscReprezentacjiPola>
      <egb:klasouzytek><egb:EGB_Klasouzytek><egb:OFU>R</egb:OFU><egb:OZU>R</egb:OZU><egb:OZK>IVa</egb:OZK><egb:powierzchnia uom="ha">0.2000</egb:powierzchnia></egb:EGB_Klasouzytek></egb:klasouzytek>
      <egb:JRG2 xlink:href="PL.PZGiK.9999.EGiB_867affbf-4b95-59ef-844c-41655374246f_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_c4ea5405-9370-58e8-8285-bd12c86e7075_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_3120347e-b73a-5d9f-a1b2-82d9933a7969_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_91c1fead-48d5-5aee-854c-551bc8ef6b63_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_bf5e00c1-a5ab-5026-91e0-0f11035f8350_2024-03-11T09-15-00"/>
      <egb:lokalizacjaDzialki xlink:href="PL.PZGiK.9999.EGiB_3678dd08-7831-55b0-9896-dbfa02a1922f_2024-03-11T09-15-00"/>
    </egb:EGB_DzialkaEwidencyjna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:PrezentacjaGraficzna gml:id="label.46865426">
      <egb:etykieta><egb:Etykieta><egb:geometria><gml:Point gml:id="g4" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790025.00 6450080.00</gml:pos></gml:Point></egb:geometria><egb:justyfikacja>5</egb:justyfikacja><egb:katObrotu>0</egb:katObrotu></egb:Etykieta></egb:etykieta>
      <egb:obiektPrzedstawiany xlink:href="PL.PZGiK.9999.EGiB_46865426-f1e7-55ec-8a5c-e298faf928da_2024-03-11T09-15-00"/>
    </egb:PrezentacjaGraficzna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_Budynek gml:id="PL.PZGiK.9999.EGiB_8fc7daa4-bac9-54b4-8d18-d9963355545b_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>8fc7daa4-bac9-54b4-8d18-d9963355545b</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:idBudynku>999901_2.0001.12.1_BUD</egb:idBudynku>
      <egb:geometria><gml:MultiSurface gml:id="g6" srsName="urn:ogc:def:crs:EPSG::2177"><gml:surfaceMember><gml:Polygon gml:id="g5"><gml:exterior><gml:LinearRing><gml:posList>5790020.00 6450008.00 5790020.00 6450020.00 5790030.00 6450020.00 5790030.00 6450008.00 5790020.00 6450008.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></gml:surfaceMember></gml:MultiSurface></egb:geometria>
      <egb:rodzajWgKST>m</egb:rodzajWgKST>
      <egb:liczbaKondygnacjiNadziemnych>2</egb:liczbaKondygnacjiNadziemnych>
      <egb:liczbaKondygnacjiPodziemnych>0</egb:liczbaKondygnacjiPodziemnych>
      <egb:powZabudowy uom="m2">120</egb:powZabudowy>
      <egb:dzialkaZabudowana xlink:href="PL.PZGiK.9999.EGiB_01ddf70f-3420-5327-92d3-6f86cbec32d4_2024-03-11T09-15-00"/>
    </egb:EGB_Budynek>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_fc65b966-c316-5e34-a405-31aaaf721e05_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>fc65b966-c316-5e34-a405-31aaaf721e05</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g7" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790000.00 6450000.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.1</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_c4ea5405-9370-58e8-8285-bd12c86e7075_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>c4ea5405-9370-58e8-8285-bd12c86e7075</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g8" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790000.00 6450060.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.2</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_3120347e-b73a-5d9f-a1b2-82d9933a7969_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>3120347e-b73a-5d9f-a1b2-82d9933a7969</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g9" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790000.00 6450100.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.3</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_91c1fead-48d5-5aee-854c-551bc8ef6b63_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>91c1fead-48d5-5aee-854c-551bc8ef6b63</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g10" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790050.00 6450100.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.4</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_bf5e00c1-a5ab-5026-91e0-0f11035f8350_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>bf5e00c1-a5ab-5026-91e0-0f11035f8350</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g11" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790050.00 6450060.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.5</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_370d3b9b-d823-5925-86e7-9d163add4eff_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>370d3b9b-d823-5925-86e7-9d163add4eff</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g12" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790050.00 6450000.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.6</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_JednostkaRejestrowaGruntow gml:id="PL.PZGiK.9999.EGiB_44f41edb-43b7-5071-98cb-269d7fecfc8a_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>44f41edb-43b7-5071-98cb-269d7fecfc8a</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:idJednostkiRejestrowej>999901_2.0001.G1</egb:idJednostkiRejestrowej>
      <egb:grupaRejestrowa>7</egb:grupaRejestrowa>
      <egb:lokalizacjaJRG xlink:href="PL.PZGiK.9999.EGiB_3678dd08-7831-55b0-9896-dbfa02a1922f_2024-03-11T09-15-00"/>
    </egb:EGB_JednostkaRejestrowaGruntow>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_UdzialWeWlasnosci gml:id="PL.PZGiK.9999.EGiB_e403789f-1b9a-5a60-ac3c-07911bee1eb8_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>e403789f-1b9a-5a60-ac3c-07911bee1eb8</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:rodzajPrawa>1</egb:rodzajPrawa>
      <egb:licznikUlamkaOkreslajacegoWartoscUdzialu>1</egb:licznikUlamkaOkreslajacegoWartoscUdzialu>
      <egb:mianownikUlamkaOkreslajacegoWartoscUdzialu>1</egb:mianownikUlamkaOkreslajacegoWartoscUdzialu>
      <egb:podmiotUdzialuWlasnosci xlink:href="PL.PZGiK.9999.EGiB_90f5306c-ad45-5385-ae29-a284c5e1c484_2024-03-11T09-15-00"/>
      <egb:przedmiotUdzialuWlasnosci xlink:href="PL.PZGiK.9999.EGiB_44f41edb-43b7-5071-98cb-269d7fecfc8a_2024-03-11T09-15-00"/>
    </egb:EGB_UdzialWeWlasnosci>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_JednostkaRejestrowaGruntow gml:id="PL.PZGiK.9999.EGiB_867affbf-4b95-59ef-844c-41655374246f_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>867affbf-4b95-59ef-844c-41655374246f</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:idJednostkiRejestrowej>999901_2.0001.G2</egb:idJednostkiRejestrowej>
      <egb:grupaRejestrowa>15</egb:grupaRejestrowa>
      <egb:lokalizacjaJRG xlink:href="PL.PZGiK.9999.EGiB_3678dd08-7831-55b0-9896-dbfa02a1922f_2024-03-11T09-15-00"/>
    </egb:EGB_JednostkaRejestrowaGruntow>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_UdzialWeWlasnosci gml:id="PL.PZGiK.9999.EGiB_69d32fbe-e675-54b0-8abf-cfa46973daf3_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>69d32fbe-e675-54b0-8abf-cfa46973daf3</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:rodzajPrawa>1</egb:rodzajPrawa>
      <egb:licznikUlamkaOkreslajacegoWartoscUdzialu>1</egb:licznikUlamkaOkreslajacegoWartoscUdzialu>
      <egb:mianownikUlamkaOkreslajacegoWartoscUdzialu>1</egb:mianownikUlamkaOkreslajacegoWartoscUdzialu>
      <egb:podmiotUdzialuWlasnosci xlink:href="PL.PZGiK.9999.EGiB_849a7e73-93e2-5cce-be8b-324347d1a3fa_2024-03-11T09-15-00"/>
      <egb:przedmiotUdzialuWlasnosci xlink:href="PL.PZGiK.9999.EGiB_867affbf-4b95-59ef-844c-41655374246f_2024-03-11T09-15-00"/>
    </egb:EGB_UdzialWeWlasnosci>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_OsobaFizyczna gml:id="PL.PZGiK.9999.EGiB_90f5306c-ad45-5385-ae29-a284c5e1c484_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>90f5306c-ad45-5385-ae29-a284c5e1c484</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:pierwszeImie>Zofia</egb:pierwszeImie>
      <egb:pierwszyCzlonNazwiska>Zmyślona</egb:pierwszyCzlonNazwiska>
      <egb:pesel>00000000000</egb:pesel>
      <egb:plec>2</egb:plec>
      <egb:status>1</egb:status>
      <egb:adresZameldowania xlink:href="PL.PZGiK.9999.EGiB_5107153d-25ab-5185-ab91-ddaacdde75a5_2024-03-11T09-15-00"/>
    </egb:EGB_OsobaFizyczna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_AdresPodmiotu gml:id="PL.PZGiK.9999.EGiB_5107153d-25ab-5185-ab91-ddaacdde75a5_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>5107153d-25ab-5185-ab91-ddaacdde75a5</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:kraj>Polska</egb:kraj>
      <egb:miejscowosc>Przykładowo</egb:miejscowosc>
      <egb:ulica>Wymyślona</egb:ulica>
      <egb:numerPorzadkowy>1</egb:numerPorzadkowy>
    </egb:EGB_AdresPodmiotu>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_Instytucja gml:id="PL.PZGiK.9999.EGiB_849a7e73-93e2-5cce-be8b-324347d1a3fa_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>849a7e73-93e2-5cce-be8b-324347d1a3fa</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:nazwaPelna>Spółdzielnia Przykładowa</egb:nazwaPelna>
      <egb:status>24</egb:status>
    </egb:EGB_Instytucja>
  </gml:featureMember>
</gml:FeatureCollection>
