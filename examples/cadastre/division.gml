<?xml version="1.0" encoding="UTF-8"?>
<!-- The surveyor divides parcel 12 into 12/1 and 12/2. The house now stands on 12/1. -->
<gml:FeatureCollection gml:id="collection" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:egb="ewidencjaGruntowIBudynkow:1.0">
  <gml:featureMember>
    <egb:EGB_DzialkaEwidencyjna gml:id="PL.PZGiK.9999.EGiB_01ddf70f-3420-5327-92d3-6f86cbec32d4_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>01ddf70f-3420-5327-92d3-6f86cbec32d4</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:koniecWersjaObiekt>2025-06-02T13:40:00</egb:koniecWersjaObiekt>
      <egb:koniecObiekt>2025-06-02T13:40:00</egb:koniecObiekt>
      <egb:idDzialki>999901_2.0001.12</egb:idDzialki>
      <egb:geometria><gml:Polygon gml:id="g13" srsName="urn:ogc:def:crs:EPSG::2177"><gml:exterior><gml:LinearRing><gml:posList>5790000.00 6450000.00 5790000.00 6450060.00 5790050.00 6450060.00 5790050.00 6450000.00 5790000.00 6450000.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></egb:geometria>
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
    <egb:EGB_DzialkaEwidencyjna gml:id="PL.PZGiK.9999.EGiB_af99bbf1-f484-56bb-8080-91e1f47299a9_2025-06-02T13-40-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>af99bbf1-f484-56bb-8080-91e1f47299a9</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2025-06-02T13:40:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2025-06-02T13:40:00</egb:startObiekt>
      <egb:startWersjaObiekt>2025-06-02T13:40:00</egb:startWersjaObiekt>
      <egb:idDzialki>999901_2.0001.12/1</egb:idDzialki>
      <egb:geometria><gml:Polygon gml:id="g14" srsName="urn:ogc:def:crs:EPSG::2177"><gml:exterior><gml:LinearRing><gml:posList>5790000.00 6450000.00 5790000.00 6450030.00 5790050.00 6450030.00 5790050.00 6450000.00 5790000.00 6450000.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></egb:geometria>
      <egb:numerKW>XX1X/00000012/0</egb:numerKW>
      <egb:poleEwidencyjne uom="ha">0.1500</egb:poleEwidencyjne>
      <egb:dokladnoscReprezentacjiPola>1</egb:dokladnoscReprezentacjiPola>
      <egb:klasouzytek><egb:EGB_Klasouzytek><egb:OFU>B</egb:OFU><egb:powierzchnia uom="ha">0.1500</egb:powierzchnia></egb:EGB_Klasouzytek></egb:klasouzytek>
      <egb:JRG2 xlink:href="PL.PZGiK.9999.EGiB_44f41edb-43b7-5071-98cb-269d7fecfc8a_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_fc65b966-c316-5e34-a405-31aaaf721e05_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_9a312980-fb64-5ce1-b6f6-3c5df2a4e68d_2025-06-02T13-40-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_ac898b43-b654-580c-81dd-1b3eb193b58e_2025-06-02T13-40-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_370d3b9b-d823-5925-86e7-9d163add4eff_2024-03-11T09-15-00"/>
      <egb:lokalizacjaDzialki xlink:href="PL.PZGiK.9999.EGiB_3678dd08-7831-55b0-9896-dbfa02a1922f_2024-03-11T09-15-00"/>
    </egb:EGB_DzialkaEwidencyjna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:PrezentacjaGraficzna gml:id="label.af99bbf1">
      <egb:etykieta><egb:Etykieta><egb:geometria><gml:Point gml:id="g15" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790040.00 6450015.00</gml:pos></gml:Point></egb:geometria><egb:justyfikacja>5</egb:justyfikacja><egb:katObrotu>0</egb:katObrotu></egb:Etykieta></egb:etykieta>
      <egb:obiektPrzedstawiany xlink:href="PL.PZGiK.9999.EGiB_af99bbf1-f484-56bb-8080-91e1f47299a9_2025-06-02T13-40-00"/>
    </egb:PrezentacjaGraficzna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_DzialkaEwidencyjna gml:id="PL.PZGiK.9999.EGiB_17868fe1-bc89-5b14-9223-e7dc2263a82a_2025-06-02T13-40-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>17868fe1-bc89-5b14-9223-e7dc2263a82a</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2025-06-02T13:40:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2025-06-02T13:40:00</egb:startObiekt>
      <egb:startWersjaObiekt>2025-06-02T13:40:00</egb:startWersjaObiekt>
      <egb:idDzialki>999901_2.0001.12/2</egb:idDzialki>
      <egb:geometria><gml:Polygon gml:id="g16" srsName="urn:ogc:def:crs:EPSG::2177"><gml:exterior><gml:LinearRing><gml:posList>5790000.00 6450030.00 5790000.00 6450060.00 5790050.00 6450060.00 5790050.00 6450030.00 5790000.00 6450030.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></egb:geometria>
      <egb:numerKW>XX1X/00000012/0</egb:numerKW>
      <egb:poleEwidencyjne uom="ha">0.1500</egb:poleEwidencyjne>
      <egb:dokladnoscReprezentacjiPola>1</egb:dokladnoscReprezentacjiPola>
      <egb:klasouzytek><egb:EGB_Klasouzytek><egb:OFU>B</egb:OFU><egb:powierzchnia uom="ha">0.1500</egb:powierzchnia></egb:EGB_Klasouzytek></egb:klasouzytek>
      <egb:JRG2 xlink:href="PL.PZGiK.9999.EGiB_44f41edb-43b7-5071-98cb-269d7fecfc8a_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_9a312980-fb64-5ce1-b6f6-3c5df2a4e68d_2025-06-02T13-40-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_c4ea5405-9370-58e8-8285-bd12c86e7075_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_bf5e00c1-a5ab-5026-91e0-0f11035f8350_2024-03-11T09-15-00"/>
      <egb:punktGranicyDzialki xlink:href="PL.PZGiK.9999.EGiB_ac898b43-b654-580c-81dd-1b3eb193b58e_2025-06-02T13-40-00"/>
      <egb:lokalizacjaDzialki xlink:href="PL.PZGiK.9999.EGiB_3678dd08-7831-55b0-9896-dbfa02a1922f_2024-03-11T09-15-00"/>
    </egb:EGB_DzialkaEwidencyjna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:PrezentacjaGraficzna gml:id="label.17868fe1">
      <egb:etykieta><egb:Etykieta><egb:geometria><gml:Point gml:id="g17" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790025.00 6450045.00</gml:pos></gml:Point></egb:geometria><egb:justyfikacja>5</egb:justyfikacja><egb:katObrotu>0</egb:katObrotu></egb:Etykieta></egb:etykieta>
      <egb:obiektPrzedstawiany xlink:href="PL.PZGiK.9999.EGiB_17868fe1-bc89-5b14-9223-e7dc2263a82a_2025-06-02T13-40-00"/>
    </egb:PrezentacjaGraficzna>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_9a312980-fb64-5ce1-b6f6-3c5df2a4e68d_2025-06-02T13-40-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>9a312980-fb64-5ce1-b6f6-3c5df2a4e68d</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2025-06-02T13:40:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2025-06-02T13:40:00</egb:startObiekt>
      <egb:startWersjaObiekt>2025-06-02T13:40:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g18" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790000.00 6450030.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.7</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_PunktGraniczny gml:id="PL.PZGiK.9999.EGiB_ac898b43-b654-580c-81dd-1b3eb193b58e_2025-06-02T13-40-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>ac898b43-b654-580c-81dd-1b3eb193b58e</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2025-06-02T13:40:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2025-06-02T13:40:00</egb:startObiekt>
      <egb:startWersjaObiekt>2025-06-02T13:40:00</egb:startWersjaObiekt>
      <egb:geometria><gml:Point gml:id="g19" srsName="urn:ogc:def:crs:EPSG::2177"><gml:pos>5790050.00 6450030.00</gml:pos></gml:Point></egb:geometria>
      <egb:idPunktu>999901_2.0001.8</egb:idPunktu>
      <egb:spelnienieWarunkowDokl>1</egb:spelnienieWarunkowDokl>
      <egb:rodzajStabilizacji>3</egb:rodzajStabilizacji>
    </egb:EGB_PunktGraniczny>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_Budynek gml:id="PL.PZGiK.9999.EGiB_8fc7daa4-bac9-54b4-8d18-d9963355545b_2025-06-02T13-40-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>8fc7daa4-bac9-54b4-8d18-d9963355545b</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2025-06-02T13:40:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2025-06-02T13:40:00</egb:startWersjaObiekt>
      <egb:idBudynku>999901_2.0001.12.1_BUD</egb:idBudynku>
      <egb:geometria><gml:MultiSurface gml:id="g21" srsName="urn:ogc:def:crs:EPSG::2177"><gml:surfaceMember><gml:Polygon gml:id="g20"><gml:exterior><gml:LinearRing><gml:posList>5790020.00 6450008.00 5790020.00 6450020.00 5790030.00 6450020.00 5790030.00 6450008.00 5790020.00 6450008.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></gml:surfaceMember></gml:MultiSurface></egb:geometria>
      <egb:rodzajWgKST>m</egb:rodzajWgKST>
      <egb:liczbaKondygnacjiNadziemnych>2</egb:liczbaKondygnacjiNadziemnych>
      <egb:liczbaKondygnacjiPodziemnych>0</egb:liczbaKondygnacjiPodziemnych>
      <egb:powZabudowy uom="m2">120</egb:powZabudowy>
      <egb:dzialkaZabudowana xlink:href="PL.PZGiK.9999.EGiB_af99bbf1-f484-56bb-8080-91e1f47299a9_2025-06-02T13-40-00"/>
    </egb:EGB_Budynek>
  </gml:featureMember>
  <gml:featureMember>
    <egb:EGB_Budynek gml:id="PL.PZGiK.9999.EGiB_8fc7daa4-bac9-54b4-8d18-d9963355545b_2024-03-11T09-15-00">
      <egb:idIIP><egb:EGB_IdentyfikatorIIP><egb:lokalnyId>8fc7daa4-bac9-54b4-8d18-d9963355545b</egb:lokalnyId><egb:przestrzenNazw>PL.PZGiK.9999.EGiB</egb:przestrzenNazw><egb:wersjaId>2024-03-11T09:15:00</egb:wersjaId></egb:EGB_IdentyfikatorIIP></egb:idIIP>
      <egb:startObiekt>2024-03-11T09:15:00</egb:startObiekt>
      <egb:startWersjaObiekt>2024-03-11T09:15:00</egb:startWersjaObiekt>
      <egb:koniecWersjaObiekt>2025-06-02T13:40:00</egb:koniecWersjaObiekt>
      <egb:idBudynku>999901_2.0001.12.1_BUD</egb:idBudynku>
      <egb:geometria><gml:MultiSurface gml:id="g23" srsName="urn:ogc:def:crs:EPSG::2177"><gml:surfaceMember><gml:Polygon gml:id="g22"><gml:exterior><gml:LinearRing><gml:posList>5790020.00 6450008.00 5790020.00 6450020.00 5790030.00 6450020.00 5790030.00 6450008.00 5790020.00 6450008.00</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></gml:surfaceMember></gml:MultiSurface></egb:geometria>
      <egb:rodzajWgKST>m</egb:rodzajWgKST>
      <egb:liczbaKondygnacjiNadziemnych>2</egb:liczbaKondygnacjiNadziemnych>
      <egb:liczbaKondygnacjiPodziemnych>0</egb:liczbaKondygnacjiPodziemnych>
      <egb:powZabudowy uom="m2">120</egb:powZabudowy>
      <egb:dzialkaZabudowana xlink:href="PL.PZGiK.9999.EGiB_01ddf70f-3420-5327-92d3-6f86cbec32d4_2024-03-11T09-15-00"/>
    </egb:EGB_Budynek>
  </gml:featureMember>
</gml:FeatureCollection>
