# A county's cadastre in Polish GML. All data is invented. To try it, copy this folder, and in the copy run:
#   geodelta import register.gml
#   geodelta send tax-office
#   geodelta checkout surveyor --bbox 6450001,5789999,6450059,5790051 --margin 50
#   geodelta checkin division.gml --from surveyor
#   geodelta send tax-office
crs: EPSG:2177

partners:
  # Gets the land and the buildings. Only the kinds in this list leave the hub, so no owner's name, PESEL or address does.
  surveyor:
    format: pl-gml
    kinds:
      - EGB_DzialkaEwidencyjna
      - EGB_PunktGraniczny
      - EGB_Budynek
      - EGB_ObrebEwidencyjny
      - EGB_JednostkaRejestrowaGruntow

  # Its software still reads SWDE, under the names of that format. It may know the owners, but not their PESEL.
  tax-office:
    format: swing
    swing: { variant: swde }
    feed: on-change
    kinds:
      - EGB_DzialkaEwidencyjna
      - EGB_PunktGraniczny
      - EGB_Budynek
      - EGB_JednostkaRejestrowaGruntow
      - EGB_UdzialWeWlasnosci
      - EGB_OsobaFizyczna
      - EGB_Instytucja
    hide: [pesel, adresZameldowania, PrezentacjaGraficzna, klasouzytek, uom, lokalizacjaDzialki, lokalizacjaJRG]
    translate:
      EGB_DzialkaEwidencyjna:
        kind: G5DZE
        names: { idDzialki: G5IDD, poleEwidencyjne: G5PEW, JRG2: G5RJDR }
      EGB_PunktGraniczny:
        kind: G5PZG
        names: { idPunktu: G5NRP }
      EGB_Budynek:
        kind: G5BUD
        names: { idBudynku: G5IDB, dzialkaZabudowana: G5RDZE }
      EGB_JednostkaRejestrowaGruntow: { kind: G5JDR }
      EGB_UdzialWeWlasnosci: { kind: G5UDZ }
      EGB_OsobaFizyczna: { kind: G5OSF }
      EGB_Instytucja: { kind: G5INS }
