// Made by scripts/generate-pl-gml.mjs. Do not edit. The notation is explained in schema.ts.
export const TABLES_2021 = {
  'bazaDanychObiektowTopograficznych500:1.0': {
    classes: {
      OT_ObiektBDOT500:
        'idIIP startObiekt startWersjaObiekt koniecWersjaObiekt? koniecObiekt? zrodlo=OT_Zrodlo dataPrzyjeciaDoZasobu? informacjaDodatkowa? numerOperatu?',
      OT_IdentyfikatorIIP: 'lokalnyId przestrzenNazw wersjaId?',
      OT_BudynekNiewykazanyWEGIB:
        '<OT_ObiektBDOT500 geometria#MultiSurface rodzajKST=OT_RodzajWgKST status=OT_StatusBudynku liczbaKondygnacjiNadziemnych?% liczbaKondygnacjiPodziemnych?%',
      OT_BlokBudynku:
        '<OT_ObiektBDOT500 geometria#Surface rodzajBloku=OT_RodzajBloku oznaczenieBloku? numerNajwyzszejKondygnacji?% numerNajnizszejKondygnacji?% blokZBudynkiem>OT_BudynekNiewykazanyWEGIB',
      OT_ObiektTrwaleZwiazanyZBudynkami:
        '<OT_ObiektBDOT500 geometria#Geometry rodzajObiektu=OT_RodzajObiektuZwiazanegoZBudynkiem poliliniaKierunkowa?#Curve budynekZObiektami>OT_BudynekNiewykazanyWEGIB',
      OT_Budowle: '<OT_ObiektBDOT500 geometria#Geometry rodzajBudowli=OT_RodzajBudowli poliliniaKierunkowa?#Curve',
      OT_Ogrodzenia: '<OT_ObiektBDOT500 geometria#MultiCurve rodzajOgrodzenia=OT_RodzajOgrodzenia',
      OT_Komunikacja:
        '<OT_ObiektBDOT500 geometria#Geometry rodzajObiektu=OT_RodzajKomunikacja rodzajNawierzchni?=OT_RodzajNawierzchni polozenie?=OT_PolozenieCiaguKomunikacyjnego poliliniaKierunkowa?#Curve',
      OT_SportIRekreacja: '<OT_ObiektBDOT500 geometria#Geometry RodzajObiektu=OT_RodzajObiektuSport',
      OT_ZagospodarowanieTerenu: '<OT_ObiektBDOT500 geometria#Geometry rodzajObiektu=OT_RodzajZagospod',
      OT_Wody:
        '<OT_ObiektBDOT500 geometria#Geometry rodzajObiektu=OT_RodzajWody poczatekGorySkarpy*#Point koniecGorySkarpy*#Point nazwaWlasna?',
      OT_Skarpa:
        '<OT_ObiektBDOT500 geometria#Surface rodzajSkarpy=OT_RodzajSkarpy poczatekGorySkarpy?#Point koniecGorySkarpy?#Point',
      OT_Rzedna: '<OT_ObiektBDOT500 geometria#Point rodzajRzednej=OT_RodzajRzednej rzedna%',
      PrezentacjaGraficzna:
        'kodObiektu? geometria*#Geometry katObrotu?% parametrPrzeskalowania?% etykieta* obiektPrzedstawiany?>OT_ObiektBDOT500',
      Etykieta: 'geometria#Point justyfikacja?% katObrotu?% odnosnik?#Point parametrPrzeskalowania?%',
    },
    codes: {
      OT_Zrodlo: 'O|D|F|M|I|X',
      OT_RodzajWgKST: 'm|g|t|k|z|b|h|p|s|i',
      OT_StatusBudynku: 'i|b',
      OT_RodzajBloku: 'n|p|l|a|z|y',
      OT_RodzajObiektuZwiazanegoZBudynkiem: 't|w|i|s|r|o|j|d',
      OT_RodzajBudowli: 'k|o|c|z|s|w|b|a|m|f|t|p|r|n|d|i',
      OT_RodzajOgrodzenia: 'o|b|f',
      OT_RodzajKomunikacja: 'j|k|c|g|u|r|s|m|z|w|e|b|y|t|n|a|l|i',
      OT_RodzajNawierzchni: 'mb|kb|pb|bt|zw|gr|i',
      OT_PolozenieCiaguKomunikacyjnego: '-1|0|1|2|3|4',
      OT_RodzajObiektuSport: 'b|p|z|w|i',
      OT_RodzajZagospod: 'z|k|c|t|l|g|i',
      OT_RodzajWody: 'p|s|w|m|j|l|g|z|t|o|i',
      OT_RodzajSkarpy: 'u|k',
      OT_RodzajRzednej: 'n|s',
    },
  },
  'ewidencjaGruntowIBudynkow:1.0': {
    classes: {
      EGB_OgolnyObiekt:
        'idIIP startObiekt startWersjaObiekt koniecWersjaObiekt? koniecObiekt? dokument2*>EGB_Dokument operatTechniczny2*>EGB_OperatTechniczny podstawaUtworzeniaWersjiObiektu?>EGB_Zmiana podstawaUsunieciaObiektu?>EGB_Zmiana',
      EGB_IdentyfikatorIIP: 'lokalnyId przestrzenNazw wersjaId?',
      EGB_JednostkaEwidencyjna:
        '<EGB_OgolnyObiekt geometria?#MultiSurface idJednostkiEwid nazwaWlasna punktGranicyJednEwid+>EGB_PunktGraniczny',
      EGB_ObrebEwidencyjny:
        '<EGB_OgolnyObiekt geometria?#MultiSurface idObrebu nazwaWlasna punktGranicyObrebu+>EGB_PunktGraniczny lokalizacjaObrebu>EGB_JednostkaEwidencyjna',
      EGB_DzialkaEwidencyjna:
        '<EGB_OgolnyObiekt idDzialki geometria#Surface dokumentWlasnosci* numerKW* poleEwidencyjne% dokladnoscReprezentacjiPola=EGB_ZapisPowDzialki klasouzytek+ dodatkoweInformacje? JRG2>EGB_JednostkaRejestrowaGruntow adresDzialki*>EGB_AdresNieruchomosci punktGranicyDzialki+>EGB_PunktGraniczny lokalizacjaDzialki>EGB_ObrebEwidencyjny',
      EGB_KonturUzytkuGruntowego:
        '<EGB_OgolnyObiekt geometria#Surface idUzytku OFU=EGB_OFU lokalizacjaUzytku>EGB_ObrebEwidencyjny',
      EGB_KonturKlasyfikacyjny:
        '<EGB_OgolnyObiekt geometria#Surface idKonturu OZU=EGB_OZU OZK?=EGB_OZK lokalizacjaKonturu>EGB_ObrebEwidencyjny',
      EGB_Klasouzytek: 'OFU=EGB_OFU OZU?=EGB_OZU OZK?=EGB_OZK powierzchnia%',
      EGB_Budynek:
        '<EGB_OgolnyObiekt idBudynku geometria?#MultiSurface rodzajWgKST=EGB_RodzajWgKST liczbaKondygnacjiNadziemnych% liczbaKondygnacjiPodziemnych% powZabudowy% lacznaPowUzytkowaLokaliWyodrebnionych?% lacznaPowUzytkowaLokaliNiewyodrebnionych?% lacznaPowUzytkowaPomieszczenPrzynaleznych?% dokumentWlasnosci* numerKW* dodatkoweInformacje? dzialkaZabudowana+>EGB_DzialkaEwidencyjna adresBudynku*>EGB_AdresNieruchomosci JRBdlaBudynku?>EGB_JednostkaRejestrowaBudynkow',
      EGB_BlokBudynku:
        '<EGB_OgolnyObiekt geometria#Surface rodzajBloku=EGB_RodzajBloku oznaczenieBloku? numerNajwyzszejKondygnacji?% numerNajnizszejKondygnacji?% budynekZBlokiemBud>EGB_Budynek',
      EGB_ObiektTrwaleZwiazanyZBudynkiem:
        '<EGB_OgolnyObiekt geometria#Geometry poliliniaKierunkowa?#Curve rodzajObiektuZwiazanegoZBudynkiem=EGB_RodzajObiektu budynekZElementamiZwiazanymi>EGB_Budynek',
      EGB_LokalSamodzielny:
        '<EGB_OgolnyObiekt idLokalu numerPorzadkowyLokalu? rodzajLokalu=EGB_RodzajLokalu dokumentWlasnosci* numerKW* powUzytkowaLokalu% liczbaPomieszczenPrzynaleznych?% powPomieszczenPrzynaleznychDoLokalu?% nrKondygnacji?% dodatkoweInformacje? pomPrzynalezne*>EGB_PomieszczeniePrzynalezneDoLokalu JRdlaLokalu?>EGB_JednostkaRejestrowaLokali budynekZWyodrebnionymLokalem>EGB_Budynek adresLokalu>EGB_AdresNieruchomosci',
      EGB_PomieszczeniePrzynalezneDoLokalu:
        '<EGB_OgolnyObiekt rodzajPomieszczeniaPrzynaleznego=EGB_RodzajPomieszczenia powierzchniaPomieszczeniaPrzynaleznego% dodatkoweInformacje? idBudynku? budynekZPomieszczeniemPrzynaleznym?>EGB_Budynek',
      EGB_JednostkaRejestrowaGruntow:
        '<EGB_JednostkaRejestrowa idJednostkiRejestrowej grupaRejestrowa=EGB_GrupaRej lokalizacjaJRG>EGB_ObrebEwidencyjny',
      EGB_JednostkaRejestrowaBudynkow:
        '<EGB_JednostkaRejestrowa idJednostkiRejestrowej grupaRejestrowa=EGB_GrupaRej JRGZwiazanaZJRB+>EGB_JednostkaRejestrowaGruntow lokalizacjaJRB>EGB_ObrebEwidencyjny',
      EGB_JednostkaRejestrowaLokali:
        '<EGB_JednostkaRejestrowa idJednostkiRejestrowej licznikUdzialuWNieruchomWspolnej% mianownikUdzialuWNieruchomWspolnej% grupaRejestrowa=EGB_GrupaRej JRGZwiazanaZJRL+>EGB_JednostkaRejestrowaGruntow czescWspolnaDlaLokalu*>EGB_JednostkaRejestrowaBudynkow lokalizacjaJRL>EGB_ObrebEwidencyjny',
      EGB_JednostkaRejestrowa: '<EGB_OgolnyObiekt',
      EGB_OsobaFizyczna:
        '<EGB_Podmiot pierwszeImie pierwszyCzlonNazwiska drugiCzlonNazwiska? drugieImie? imieOjca? imieMatki? pesel? plec=EGB_Plec status=EGB_StatusPodmiotuEwid informacjaOSmierci? adresZameldowania?>EGB_AdresPodmiotu adresStalegoPobytu?>EGB_AdresPodmiotu',
      EGB_Malzenstwo:
        '<EGB_Podmiot osobaFizyczna2>EGB_OsobaFizyczna osobaFizyczna3>EGB_OsobaFizyczna status=EGB_StatusPodmiotuEwid',
      EGB_Instytucja:
        '<EGB_Podmiot nazwaPelna nazwaSkrocona? regon? status=EGB_StatusPodmiotuEwid czlonekZarzaduWspolnoty*>EGB_OsobaFizyczna adresSiedziby?>EGB_AdresPodmiotu',
      EGB_PodmiotGrupowy:
        '<EGB_Podmiot nazwaPelna? nazwaSkrocona? regon? status=EGB_StatusPodmiotuEwid instytucja*>EGB_Instytucja osobaFizyczna4*>EGB_OsobaFizyczna malzenstwo3*>EGB_Malzenstwo adresSiedziby?>EGB_AdresPodmiotu',
      EGB_WspolnotaGruntowa:
        '<EGB_Podmiot nazwa? status=EGB_StatusPodmiotuEwid spolkaZarzadajaca?>EGB_Instytucja podmiotUprawniony*>EGB_Instytucja malzenstwoUprawnione*>EGB_Malzenstwo osobaFizycznaUprawniona*>EGB_OsobaFizyczna',
      EGB_Podmiot: '<EGB_OgolnyObiekt',
      EGB_UdzialWeWlasnosci:
        '<EGB_OgolnyObiekt rodzajPrawa=EGB_RodzajPrawa licznikUlamkaOkreslajacegoWartoscUdzialu% mianownikUlamkaOkreslajacegoWartoscUdzialu% podmiotUdzialuWlasnosci>EGB_Podmiot przedmiotUdzialuWlasnosci>EGB_JednostkaRejestrowa udzialWNieruchomosciWspolnej?>EGB_UdzialWeWlasnosci',
      EGB_UdzialWeWladaniu:
        '<EGB_OgolnyObiekt rodzajWladania=EGB_RodzajWladania licznikUlamkaOkreslajacegoWartoscUdzialu?% mianownikUlamkaOkreslajacegoWartoscUdzialu?% podmiotUdzialuWeWladaniu>EGB_Podmiot przedmiotUdzialuWladania>EGB_JednostkaRejestrowa',
      EGB_AdresPodmiotu: '<EGB_OgolnyObiekt kraj miejscowosc kodPocztowy? ulica? numerPorzadkowy numerLokalu?',
      EGB_AdresNieruchomosci:
        '<EGB_OgolnyObiekt nazwaMiejscowosci idMiejscowosci? nazwaUlicy? idNazwyUlicy? numerPorzadkowy? numerLokalu? geometria?#Point',
      EGB_PunktGraniczny:
        '<EGB_OgolnyObiekt geometria#Point idPunktu sposobPozyskania?=EGB_SposobPozyskania spelnienieWarunkowDokl=EGB_SpelnienieWarunkowDokladnosciowych rodzajStabilizacji=EGB_KodStabilizacji oznWMaterialeZrodlowym? numerOperatuTechnicznego? dodatkoweInformacje?',
      EGB_Zmiana:
        'idIIP startObiekt koniecObiekt? dataAkceptacjiZmiany dataPrzyjeciaZgloszeniaZmiany nrZmiany opisZmiany dokument1*>EGB_Dokument operatTechniczny1*>EGB_OperatTechniczny',
      EGB_Dokument:
        'idIIP startObiekt koniecObiekt? tytul dataDokumentu? nazwaTworcyDokumentu opisDokumentu rodzajDokumentu=EGB_RodzajDokumentu sygnaturaDokumentu oznKancelaryjneDokumentu zasobSieciowy* zalacznikDokumentu*>EGB_Dokument',
      EGB_OperatTechniczny:
        'idIIP startObiekt koniecObiekt? dataPrzyjeciaDoPZGIK dataSporzadzenia identyfikatorOperatuWgPZGIK nazwaTworcy? opisOperatu? zasobSieciowy',
      PrezentacjaGraficzna:
        'kodObiektu? geometria*#Geometry katObrotu?% parametrPrzeskalowania?% etykieta* obiektPrzedstawiany>EGB_OgolnyObiekt',
      Etykieta:
        'geometria#Point justyfikacja?% katObrotu?% odnosnik?#Point parametrPrzeskalowania?% tekst? nazwaAtrybutu?',
    },
    codes: {
      EGB_ZapisPowDzialki: '1|2',
      EGB_OFU: 'R|S|Ł|Ps|Br|Wsr|W|Lzr|Ls|Lz|B|Ba|Bi|Bp|Bz|K|dr|Tk|Ti|Tp|N|Wp|Ws|Wm|Tr',
      EGB_OZU: 'R|Ł|Ps|Ls|Lz|N',
      EGB_OZK: 'I|II|III|IIIa|IIIb|IV|IVa|IVb|V|VI|VIz',
      EGB_RodzajWgKST: 'm|g|t|k|z|b|h|p|s|i',
      EGB_RodzajBloku: 'n|p|l|a|z|y',
      EGB_RodzajObiektu: 't|w|i|s|r|o|j|d',
      EGB_RodzajLokalu: '1|2',
      EGB_RodzajPomieszczenia: '1|2|3|4|5|6',
      EGB_GrupaRej: '1|2|3|4|5|6|7|8|9|10|11|12|13|14|15|16',
      EGB_Plec: '1|2',
      EGB_StatusPodmiotuEwid:
        '1|3|4|5|6|7|8|9|11|12|13|14|15|16|17|23|24|25|26|27|28|29|30|31|32|33|34|35|36|37|38|40|41|42|43|44|45|46|47',
      EGB_RodzajPrawa: '1|2',
      EGB_RodzajWladania: '1|2|3|4|5|6|7|8|9',
      EGB_SposobPozyskania: '1|2',
      EGB_SpelnienieWarunkowDokladnosciowych: '1|2',
      EGB_KodStabilizacji: '1|2|3|4|5|6',
      EGB_RodzajDokumentu: '1|2|3|4|5|6|7|8|9|10|11|12|13|14|15|16|17|19|20|21|22|23|24',
    },
  },
  'geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0': {
    classes: {
      GES_OgolnyObiekt:
        'idIIP startObiekt startWersjaObiekt koniecWersjaObiekt? koniecObiekt? zrodlo=GES_Zrodlo dataPrzyjeciaDoZasobu? numerOperatu?',
      GES_IdentyfikatorIIP: 'lokalnyId przestrzenNazw wersjaId?',
      GES_ObiektGESUT:
        '<GES_OgolnyObiekt status=GES_Status eksploatacja?=GES_Eksploatacja wladajacy? idBranzowy? informacjaDodatkowa? rzednaObiektu*>GES_Rzedna',
      GES_Przewod: '<GES_ObiektGESUT geometria#Curve funkcja?=GES_Funkcja przebieg?=GES_Przebieg',
      GES_UrzadzenieZwiazaneZPrzewodami: '<GES_ObiektGESUT geometria#Geometry ksztaltUrzadzenia?=GES_KsztaltUrzadz',
      GES_UrzadzeniaTowarzyszczaceLiniowe:
        '<GES_ObiektGESUT geometria#Geometry rodzajUrzadzenia=GES_RodzUrzadzTowLiniowe rodzajSieci*=GES_RodzajSieci srednica?% wymiarPoziomy?% wymiarPionowy?%',
      GES_InneUrzadzeniaTowarzyszace:
        '<GES_ObiektGESUT geometria#Geometry rodzajUrzadzenia=GES_RodzajInneUrzadzTow ksztaltUrzadzenia?=GES_KsztaltUrzadz rodzajSieci*=GES_RodzajSieci',
      GES_PrzewodWodociagowy: '<GES_Przewod typPrzewodu?=GES_TypSUWP srednica?%',
      GES_PrzewodKanalizacyjny:
        '<GES_Przewod typPrzewodu?=GES_TypSUKP rodzaj?=GES_RodzajKanalizacji srednica?% wymiarPoziomy?% wymiarPionowy?%',
      GES_PrzewodElektroenergetyczny: '<GES_Przewod typPrzewodu?=GES_TypSUEP',
      GES_PrzewodGazowy: '<GES_Przewod typPrzewodu?=GES_TypSUGP srednica?%',
      GES_PrzewodCieplowniczy: '<GES_Przewod typPrzewodu?=GES_TypSUCP srednica?%',
      GES_PrzewodTelekomunikacyjny: '<GES_Przewod typPrzewodu?=GES_TypSUTP wiazka',
      GES_PrzewodSpecjalny: '<GES_Przewod typPrzewodu?=GES_TypSUSP srednica?%',
      GES_PrzewodNiezidentyfikowany: '<GES_Przewod srednica?%',
      GES_UrzadzeniaSiecWodociagowa: '<GES_UrzadzenieZwiazaneZPrzewodami rodzajUrzadzenia=GES_RodzajUrzadzWod',
      GES_UrzadzeniaSiecKanalizacyjna: '<GES_UrzadzenieZwiazaneZPrzewodami rodzajUrzadzenia=GES_RodzajUrzadzKanal',
      GES_UrzadzeniaSiecElektroenergetyczna:
        '<GES_UrzadzenieZwiazaneZPrzewodami rodzajUrzadzenia=GES_RodzajUrzadzElektr',
      GES_UrzadzeniaSiecGazowa: '<GES_UrzadzenieZwiazaneZPrzewodami rodzajUrzadzenia=GES_RodzajUrzadzGaz',
      GES_UrzadzeniaSiecCieplownicza: '<GES_UrzadzenieZwiazaneZPrzewodami rodzajUrzadzenia=GES_RodzajUrzadzCiepl',
      GES_UrzadzeniaSiecTelekomunikacyjna:
        '<GES_UrzadzenieZwiazaneZPrzewodami rodzajUrzadzenia=GES_RodzajUrzadzTelekom',
      GES_UrzadzeniaTechniczneSieciSpecjalnej:
        '<GES_UrzadzenieZwiazaneZPrzewodami rodzajUrzadzenia=GES_RodzajUrzadzSpecj',
      GES_UrzadzenieNiezidentyfikowane: '<GES_UrzadzenieZwiazaneZPrzewodami',
      GES_Rzedna: '<GES_OgolnyObiekt geometria#Point rzednaGory?% rzednaDolu?% rzedna?%',
      PrezentacjaGraficzna:
        'kodObiektu? geometria*#Geometry katObrotu?% parametrPrzeskalowania?% etykieta* obiektPrzedstawiany?>GES_OgolnyObiekt',
      Etykieta: 'geometria#Point justyfikacja?% katObrotu?% odnosnik?#Point parametrPrzeskalowania?%',
    },
    codes: {
      GES_Zrodlo: 'O|A|D|F|M|B|K|I|X',
      GES_Status: 'i|p',
      GES_Eksploatacja: 'c|n',
      GES_Funkcja: 'g|p',
      GES_Przebieg: 'p|z|n',
      GES_KsztaltUrzadz: 'o|k|p|w|n',
      GES_RodzUrzadzTowLiniowe: 'l|o',
      GES_RodzajSieci: 'w|k|e|g|c|t|s|x',
      GES_RodzajInneUrzadzTow: 'k|w|p|y|n|b',
      GES_TypSUWP: 'o|l',
      GES_TypSUKP: 'o|d|s|p|l',
      GES_RodzajKanalizacji: 'g|t',
      GES_TypSUEP: 'ww|w|s|n',
      GES_TypSUGP: 'w|p|s|n',
      GES_TypSUCP: 'w|n',
      GES_TypSUTP: 's|i',
      GES_TypSUSP: 'b|n|i',
      GES_RodzajUrzadzWod: 'u|w|r|h|d|s|g',
      GES_RodzajUrzadzKanal: 'u|w|s|k|l|m|d|e|n',
      GES_RodzajUrzadzElektr: 'u|s|t|o|m|a|l',
      GES_RodzajUrzadzGaz: 'u|w|s|n|v',
      GES_RodzajUrzadzCiepl: 'u|w',
      GES_RodzajUrzadzTelekom: 'u|s|w|k',
      GES_RodzajUrzadzSpecj: 'u',
    },
  },
};
