// Made by scripts/generate-pl-gml.mjs. Do not edit. The notation is explained in schema.ts.
export const TABLES_2015 = {
  'urn:gugik:specyfikacje:gmlas:bazaDanychObiektowTopograficznych500:1.0': {
    classes: {
      BDZ_ObiektBDOT500:
        'idIIP startObiekt cyklZyciaObiektu koniecObiekt? zrodlo=BDZ_Zrodlo idMaterialu* dataPomiaru? dokument* informacja* rodzajPunkt*>BDZ_PunktOOkreslonejWysokosci',
      BDZ_BudowlaHydrotechniczna: '<BDZ_ObiektBDOT500 geometria#GeometricPrimitive rodzajBudHydro=BDZ_RodzajBudHydro',
      BDZ_BudowlaInzynierska:
        '<BDZ_ObiektBDOT500 rodzajBudInz=BDZ_RodzajBudInz rodzajMatKonstr?=BDZ_RodzajInzMat rodzajKomun*=BDZ_RodzKomun geometria#Surface',
      BDZ_BudowlaSportowa:
        '<BDZ_ObiektBDOT500 geometria#Surface rodzajBudSport=BDZ_RodzajBudSport rodzajZadaszenia?=BDZ_RodzajZadasz',
      BDZ_WysokaBudowlaTechniczna: '<BDZ_ObiektBDOT500 geometria#Surface rodzajBudTechn=BDZ_RodzajBudTechn',
      BDZ_ZbiornikTechniczny: '<BDZ_ObiektBDOT500 geometria#Surface rodzajZbiornika=BDZ_RodzajZbTechn',
      BDZ_UmocnienieDrogoweKolejoweLubWodne:
        '<BDZ_ObiektBDOT500 geometria#GeometricPrimitive rodzajUmocn=BDZ_RodzajUmocn rodzajMatUmocn=BDZ_RodzajMatUmocn poliliniaKierunkowa?#Curve',
      BDZ_BudowlaZiemna:
        '<BDZ_ObiektBDOT500 geometria#Geometry rodzajBudZiemn=BDZ_RodzajBudZiemn rodzajMatBudZiemn=BDZ_RodzajMatBudZiemn poczatekGorySkarpy#Position koniecGorySkarpy#Position poczatekGoryKolejnejSkarpy*#Position koniecGoryKolejnejSkarpy*#Position',
      BDZ_UrzadzenieTransportowe:
        '<BDZ_ObiektBDOT500 geometria#GeometricPrimitive rodzajUrzTransp=BDZ_RodzajUrzTransp poliliniaKierunkowa?#Curve',
      BDZ_InnaBudowla:
        '<BDZ_ObiektBDOT500 geometria#GeometricPrimitive rodzajBudInn=BDZ_RodzajBudInn rodzajPodp?=BDZ_RodzajPodp poliliniaKierunkowa?#Curve',
      BDZ_ObiektZwiazanyZKomunikacja:
        '<BDZ_ObiektBDOT500 geometria#Geometry rodzajObKomun=BDZ_RodzajObKomun poliliniaKierunkowa?#Curve',
      BDZ_Tor: '<BDZ_ObiektBDOT500 rodzajTor=BDZ_RodzajTor poziom=BDZ_Poziom geometria#Curve',
      BDZ_Przeprawa: '<BDZ_ObiektBDOT500 rodzajPrzepr=BDZ_RodzajPrzepr geometria#Curve',
      BDZ_Kraweznik: '<BDZ_ObiektBDOT500 geometria#Curve',
      BDZ_Jezdnia:
        '<BDZ_ObiektBDOT500 geometria#Surface materialNaw=BDZ_RodzNaw rodzajKomun+=BDZ_RodzKomun poziom=BDZ_Poziom',
      BDZ_Plac: '<BDZ_ObiektBDOT500 geometria#Surface materialNaw=BDZ_RodzNaw rodzajKomun+=BDZ_RodzKomun',
      BDZ_CiagRuchuPieszegoIRowerowego:
        '<BDZ_ObiektBDOT500 geometria#Surface rodzajCiagu=BDZ_RodzajCRPIR materialNaw=BDZ_RodzNaw rodzajKomun+=BDZ_RodzKomun poziom=BDZ_Poziom',
      BDZ_Ulica: '<BDZ_ObiektBDOT500 nazwa geometria#GeometricPrimitive',
      BDZ_Row: '<BDZ_ObiektBDOT500 geometria#GeometricPrimitive rodzajRowu=BDZ_RodzajRowu',
      BDZ_TerenLesnyZadrzewionyLubZakrzewiony: '<BDZ_ObiektBDOT500 geometria#Surface rodzajTerLesn=BDZ_RodzajTerenuLZZ',
      BDZ_TerenUprawTrwalychITrawnik: '<BDZ_ObiektBDOT500 geometria#Surface rodzajUpraw=BDZ_RodzajUpraw',
      BDZ_WodaPowierzchniowa: '<BDZ_ObiektBDOT500 geometria#Surface rodzajWodyPow=BDZ_RodzajWodyPow nazwa',
      BDZ_Cmentarz: '<BDZ_ObiektBDOT500 geometria#Surface rodzajCment=BDZ_RodzajCment rodzajWyzn=BDZ_RodzajWyzn',
      BDZ_ObiektPrzyrodniczy:
        '<BDZ_ObiektBDOT500 geometria#GeometricPrimitive rodzajObPrzyrodn=BDZ_RodzajObPrzyrodn pomnikPrzyr?',
      BDZ_Mokradlo: '<BDZ_ObiektBDOT500 geometria#Surface rodzajMokradla=BDZ_RodzajMokradla',
      BDZ_Szuwary: '<BDZ_ObiektBDOT500 geometria#Surface',
      BDZ_ObiektOZnaczeniuOrientacyjnymWTerenie:
        '<BDZ_ObiektBDOT500 geometria#GeometricPrimitive rodzajObOrient=BDZ_RodzajObOrient',
      BDZ_PunktOOkreslonejWysokosci:
        '<BDZ_ObiektBDOT500 geometria#Point rodzajPunktu=BDZ_RodzajPunktu rzednaGory?% rzednaDolu?%',
    },
    codes: {
      BDZ_Zrodlo:
        'pomiarNaOsnowe|digitalizacjaIWektoryzacja|fotogrametria|pomiarWOparciuOElementyMapy|inne|nieokreslone|niepoprawne',
      BDZ_RodzajBudHydro: 'jazRuchomyLubZastawkaPietrzaca|jazStaly|sluza|zapora|inna',
      BDZ_RodzajBudInz: 'estakada|kladka|most|wiadukt|inna',
      BDZ_RodzajInzMat: 'beton|cegla|drewno|kamien|stal|inny',
      BDZ_RodzKomun: 'ruchLotniczy|ruchDrogowy|ruchPieszy|ruchRowerowy|ruchPieszyIRowerowy',
      BDZ_RodzajBudSport:
        'basen|bieznia|kortTenisowy|placGierZabaw|placSportowy|skoczniaNarciarska|sztucznyStok|torSaneczkowy|torZuzlowy|inna',
      BDZ_RodzajZadasz: 'odkryty|podCzasza',
      BDZ_RodzajBudTechn:
        'chlodniaKominowa|kominPrzemyslowy|wiezaCisnien|wiezaPrzeciwpozarowa|wiezaSzybuKopalnianego|wiezaWidokowa|inna',
      BDZ_RodzajZbTechn: 'zbiornikNaCiecz|zbiornikNaMaterialySypkie|inny',
      BDZ_RodzajUmocn: 'ostroga|scianaOporowa',
      BDZ_RodzajMatUmocn: 'beton|kamien|paleBetonowe|paleDrewniane|paleStalowe|inny',
      BDZ_RodzajBudZiemn: 'nasyp|skarpaNieumocniona|skarpaUmocniona|grobla|walPrzeciwpowodziowy|wykop|inna',
      BDZ_RodzajMatBudZiemn: 'gruntNaturalny|zOkladzinaBetonowa|inny',
      BDZ_RodzajUrzTransp: 'kolejLinowa|odbojLubDalba|poler|suwnica|tasmociag|wyciagNarciarski|inne',
      BDZ_RodzajBudInn:
        'estrada|murekOporowy|peron|podpora|przepust|rampa|reklamaLubTablicaInformacyjna|smietnik|trybuna|wiataPrzystankowa|inna',
      BDZ_RodzajPodp: 'okragla|kwadratowa',
      BDZ_RodzajObKomun:
        'barieraDrogowaOchronna|brama|ekranAkustyczny|furtka|ogrodzenieTrwale|schodyWCiaguKomunikacyjnym',
      BDZ_RodzajTor: 'torKolejowy|torMetra|torTramwajowy',
      BDZ_Poziom:
        'drugiPoziomPodPowierzchniaGruntu|pierwszyPoziomPodPowierzchniaGruntu|naPowierzchniGruntu|pierwszyPoziomPonadPowierzchniaGruntu|drugiPoziomPonadPowierzchniaGruntu|trzeciPoziomPonadPowierzchniaGruntu|czwartyPoziomPonadPowierzchniaGruntu',
      BDZ_RodzajPrzepr: 'brod|przeprawaLodziami|przeprawaPromowa',
      BDZ_RodzNaw:
        'beton|bruk|gruntNaturalny|klinkier|kostkaKamienna|kostkaPrefabrykowana|masaBitumiczna|plytyBetonowe|stabilizowanaZwiremLubZuzlem|tluczen|zwir|inny',
      BDZ_RodzajCRPIR: 'alejka|chodnik|pasaz|sciezka',
      BDZ_RodzajRowu: 'obszarObjetyDrenowaniem|rowMelioracyjny|rowPrzydrozny',
      BDZ_RodzajTerenuLZZ: 'lasIglasty|lasLisciasty|lasMieszany|zadrzewienie|zakrzewienie',
      BDZ_RodzajUpraw: 'ogrodDzialkowy|uprawaSadownicza|trawnik',
      BDZ_RodzajWodyPow: 'wodaMorska|wodaPlynaca|wodaStojaca|wodaWUrzadzeniuWodnym',
      BDZ_RodzajCment: 'komunalny|wojenny|wyznaniowy|inny',
      BDZ_RodzajWyzn: 'chrzescijanskie|niechrzescijanskie',
      BDZ_RodzajObPrzyrodn: 'drzewoIglaste|drzewoLisciaste|wodospad|zrodlo|inny',
      BDZ_RodzajMokradla: 'bagno|terenPodmokly',
      BDZ_RodzajObOrient:
        'figuraKapliczkaKrzyzPrzydrozny|fontanna|murHistoryczny|pomnik|pomostLubMolo|ruinaZabytkowa|inny',
      BDZ_RodzajPunktu: 'punktWysokosciowyNaturalny|punktWysokosciowySztuczny',
    },
  },
  'urn:gugik:specyfikacje:gmlas:modelPodstawowy:1.0': {
    classes: {
      BT_Identyfikator: 'lokalnyId przestrzenNazw wersjaId?',
      BT_CyklZyciaInfo: 'poczatekWersjiObiektu koniecWersjiObiektu?',
      BT_ZbiorDanychPrzestrzennych: 'idIIP metadane',
      BT_IdMaterialu: 'pierwszyCzlon=BT_OznaczenieZasobu drugiCzlon trzeciCzlon% czwartyCzlon%',
      BT_ReferencjaDoObiektu: 'idIIP?',
      BT_Dokument:
        'idIIP startObiekt cyklZycia koniecObiekt? tytul? nazwaTworcyDokumentu? opisDokumentu? rodzajDokumentu=DC_RodzajDokumentu sygnaturaDokumentu? zasobSieciowy* dataDokumentu oznKancelaryjneDokumentu zalacznikDokumentu*>',
      KR_ObiektKarto:
        'mianownikSkali?% kodKarto? geometriaKarto?#Geometry uwagi? etykieta* parametr*% warstwa? katObrotu?% obiektPrzedstawiany*',
      KR_Etykieta:
        'tekst? czcionka? geometriaKarto#GeometricPrimitive odnosnik?#Curve katObrotu?% justyfikacja?% kodKarto?',
      KR_KrojPisma: 'nazwaCzcionki wysCzcionki% pogrubienie kursywa podkreslenie kolor+%',
      KR_Opis: 'idOpisu opis? czcionka? geometriaKarto+#GeometricPrimitive kodKarto?',
    },
    codes: {
      BT_OznaczenieZasobu: 'C|W|P',
      DC_RodzajDokumentu: '1|2|3|4|5|6|7|8|9|10|11|12|13|14|15|16|17|18|19|20|21|22|23',
    },
  },
  'urn:gugik:specyfikacje:gmlas:ewidencjaGruntowBudynkow:1.0': {
    classes: {
      EGB_Adres:
        '<EGB_OgolnyObiekt geometria?#Point kraj? wojewodztwo? powiat? gmina? nazwaWlasna? kodPocztowy? miejscowosc nrLokalu? numerPorzadkowy? terytMiejscowosci terytUlicy? ulica?',
      EGB_OsobaFizyczna:
        '<EGB_OgolnyObiekt pierwszeImie pierwszyCzlonNazwiska plec=EGB_Plec status=EGB_StatusPodmiotuEwid informacjaOSmierci? pesel drugiCzlonNazwiska drugieImie imieMatki imieOjca oznDokumentuStwierdzajacegoTozsamosc adresOsobyFizycznej?> adresDoKoresOsobyFiz?>',
      EGB_Instytucja:
        '<EGB_OgolnyObiekt status=EGB_StatusPodmiotuEwid nazwaPelna nazwaSkrocona regon nip nazwaRejestruOsobPrawnych nrRejestruOsobPrawnych adresInstytucji?> adresDoKoresInstytucji?>',
      EGB_Malzenstwo: '<EGB_OgolnyObiekt status=EGB_StatusPodmiotuEwid osobaFizyczna2> osobaFizyczna3>',
      EGB_PodmiotGrupowy:
        '<EGB_OgolnyObiekt status=EGB_StatusPodmiotuEwid nazwaPelna nazwaSkrocona regon nip instytucja*> osobaFizyczna4*> malzenstwo3*> adresPodmiotuGrupowego?> adresDoKoresGrupy?>',
      EGB_ZarzadSpolkiWspolnotyGruntowej:
        '<EGB_OgolnyObiekt nazwaSpolkiPowolanejDoZarzadzaniaWspolnotaGruntowa wspolnotaGruntowa> osobaFizyczna1+> adresDoKoresZarzWspolGr?> adresZarzWspolGr?>',
      EGB_JednostkaEwidencyjna:
        '<EGB_OgolnyObiekt geometria#MultiSurface idJednostkiEwid nazwaWlasna punktGranicyJednostkiEwidencyjnej+>',
      EGB_ObrebEwidencyjny:
        '<EGB_OgolnyObiekt geometria#MultiSurface idObrebu nazwaWlasna? lokalizacjaObrebu> punktGranicyObrebu+>',
      EGB_DzialkaEwidencyjna:
        '<EGB_OgolnyObiekt georeferencja?#Point idDzialki powierzchniaEwidencyjna% numerKW* numerElektronicznejKW* dodatkoweInformacje? geometria#Surface waznoscOd waznoscDo wartoscGruntu% dataWyceny informacjaODokladnReprezentacjiPola=EGB_ReprezentacjaPowDzialki nrRejestruZabytkow idRejonuStatystycznego dzialkaObjetaFormaOchronyPrzyrody lokalizacjaDzialki1?> lokalizacjaDzialki2?> JRG2> klasouzytekWGranicachDzialki+> punktGranicyDzialki+> adresDzialki*>',
      EGB_Klasouzytek: '<EGB_OgolnyObiekt oznaczenieKlasouzytku powierzchniaEwidencyjnaKlasouzytku%',
      EGB_Budynek:
        '<EGB_OgolnyObiekt idBudynku statusBudynku=EGB_StatusBudynku numerKW* numerElektronicznejKW* rodzajWgKST=EGB_RodzajWgKST lacznaPowUzytkLokaliNiewyodrebnionych?% lacznaPowUzytkowaLokaliWyodrebnionych?% powierzchniaUzytkowaBudynkuZObmiarow?% powierzchniaUzytkowaBudynkuWgProjektuBudowlanego?% powierzchniaUzytkowaPomieszczenPrzynaleznychDoLokali?% dodatkoweInformacje? rokZakonczeniaPrzebudowy?% wiekZakonczeniaBudowy?% wiekZakonczeniaPrzebudowy?% zakresPrzebudowy?=EGB_ZakresPrzebudowyBudynku stopienPewnosciUstaleniaDatyPrzebudowy?=EGB_ZrodloDatyBudowy georeferencja?#Point innaFunkcjaBudynku*=EGB_FunkcjaBudynku budynekGotowyNaSzybkiInternet? geometria#MultiSurface klasaWgPKOB=EGB_KlasaWgPKOB glownaFunkcjaBudynku=EGB_FunkcjaBudynku dataWyceny liczbaKondygnacjiNadziemnych% liczbaKondygnacjiPodziemnych% liczbaUjawnionychSamodzielnychLokali% materialScianZewn=EGB_MaterialScianZewnBudynku numerRejestruZabytkow powZabudowy% rokZakonczeniaBudowy% wartoscBudynku% stopienPewnosciUstaleniaDatyBudowy=EGB_ZrodloDatyBudowy stanUzytkowaniaBudynku=EGB_StanUzytkowaniaBudynku dataOddaniaDoUzytkowaniaBudynku dataRozbiorkiBudynku przyczynaRozbiorkiBudynku=EGB_PrzyczynaRozbiorki informacjaDotyczacaCzesciBudynku* liczbaLokaliOOkreslonejLiczbieIzb? lacznaLiczbaIzbWBudynku?% czyWiata adresBudynku*> dzialkaZabudowanaBudynkiem+> JRdlaBudynku?>',
      EGB_BlokBudynku:
        '<EGB_OgolnyObiekt geometria#Surface rodzajBloku=EGB_RodzajBloku oznaczenieBloku numerNajnizszejKondygnacji% numerNajwyzszejKondygnacji% budynekZWyodrebnionymBlokiemBudynku>',
      EGB_ObiektTrwaleZwiazanyZBudynkiem:
        '<EGB_OgolnyObiekt geometria#GeometricPrimitive rodzajObiektuZwiazanegoZBudynkiem=EGB_RodzajObiektuZwiazanegoZBudynkiem poliliniaKierunkowa?#Curve budynekZElementamiTrwaleZwiazanymi>',
      EGB_LokalSamodzielny:
        '<EGB_OgolnyObiekt idLokalu numerKW* numerElektronicznejKW* rodzajLokalu=EGB_RodzajLokalu powUzytkowaLokalu% dodatkoweInformacje? liczbaIzb% liczbaPomieszczenPrzynaleznych% powPomieszczenPrzynaleznychDoLokalu% nrKondygnacji% wartoscLokalu% dataWyceny adresLokalu> JRdlaLokalu?> budynekZWyodrebnionymLokalem> pomieszczeniePrzynalezne2*>',
      EGB_PomieszczeniePrzynalezneDoLokalu:
        '<EGB_OgolnyObiekt rodzajPomieszczeniaPrzynaleznego=EGB_RodzajPomieszczeniaPrzynaleznegoDoLokalu powierzchniaPomieszczeniaPrzynaleznego% dodatkoweInformacje? lokalizacjaPomieszczeniaPrzynaleznego>',
      EGB_KonturUzytkuGruntowego: '<EGB_OgolnyObiekt geometria#Surface idUzytku OFU=EGB_OFU lokalizacjaUzytku>',
      EGB_KonturKlasyfikacyjny:
        '<EGB_OgolnyObiekt geometria#Surface idKonturu OZU=EGB_OZU OZK=EGB_OZK oznaczenieTypuGleby lokalizacjaKonturu>',
      EGB_ArkuszEwidencyjny:
        '<EGB_OgolnyObiekt idArkusza geometria#MultiSurface lokalizacjaArkusza> punktGranicyArkusza+>',
      EGB_InfOCzesciBudynku:
        'oznaczenieCzesciBudynku dataOddaniaDoUzytkowania dataRozbiorki przyczynaRozbiorki=EGB_PrzyczynaRozbiorki',
      EGB_LiczbaLokali:
        'liczbaMieszkan1izbowych?% liczbaMieszkan2izbowych?% liczbaMieszkan3izbowych?% liczbaMieszkan4izbowych?% liczbaMieszkan5izbowych?% liczbaMieszkan6izbowych?% liczbaMieszkan7izbowych?% liczbaMieszkan8izbowych?% liczbaMieszkan9izbowych?% liczbaMieszkan10izbowych?% liczbaMieszkanZPonad10izbami?%',
      EGB_OznaczenieKlasouzytku: 'OFU=EGB_OFU OZU?=EGB_OZU OZK?=EGB_OZK',
      EGB_OznaczenieTypuGleby:
        'gruntyOrneNaTerNizIWyz?=EGB_GlebyGruntowOrnychNaTerNizIWyz gruntyOrneNaTerGor?=EGB_GlebyGruntowOrnychILesnychNaTerGor lakiIPsNaTerNizIWyz?=EGB_GlebyLakIPsNaTerNizIWyz lakiIPsNaTerGor?=EGB_GlebyLakIPsNaTerGor gruntyLesneNaTerNizIWyz?=EGB_GlebyGruntowLesnychNaTerNizIWyz gruntyLesneNaTerGor?=EGB_GlebyGruntowOrnychILesnychNaTerGor',
      EGB_Dzierzawa:
        '<EGB_OgolnyObiekt idDzierzawy opisPrzedmiotuDzierzawy? powGruntowDzierzawy% waznoscOd waznoscDo budynekObjetyDzierzawa*> lokalObjetyDzierzawa*> dzialkaObjetaDzierzawa*> czescDzialkiObjetaDzierzawa*>',
      EGB_UdzialDzierzawy: '<EGB_OgolnyObiekt udzial przedmiotUdzialuDzierzawy> podmiotUdzialuDzierzawy',
      EGB_OgolnyObiekt:
        'idIIP startObiekt startWersjaObiekt koniecWersjaObiekt? koniecObiekt? podstawaPrawnaUtworzeniaWersjiObiektu> podstawaPrawnaUsunieciaObiektu?> dokument2*>',
      EGB_Zmiana:
        'idIIP startObiekt dataAkceptacjiZmiany dataPrzyjeciaZgloszeniaZmiany nrZmiany? opisZmiany? dokument1*> operatTechniczny*>',
      EGB_OperatTechniczny:
        'idIIP startObiekt startWersjaObiekt koniecWersjaObiekt? koniecObiekt? dataSporzadzenia? nazwaTworcy? opisOperatu? dataPrzyjeciaDoPZGIK identyfikatorOperatuWgPZGIK',
      EGB_JednostkaRejestrowaGruntow:
        '<EGB_OgolnyObiekt idJednostkiRejestrowej wyroznienieGospodarstwRolnychLesnych=EGB_WyroznienieGospodarstwRolnychLesnych lokalizacjaJRG>',
      EGB_JednostkaRejestrowaBudynkow: '<EGB_OgolnyObiekt idJednostkiRejestrowej JRGZwiazanaZJRB+> lokalizacjaJRB>',
      EGB_JednostkaRejestrowaLokali:
        '<EGB_OgolnyObiekt idJednostkiRejestrowej licznikUdzialuWNieruchomosciWspolnej% mianownikUdzialuWNieruchomosciWspolnej% JRGZwiazanaZJRL+> lokalizacjaJRL> nieruchomoscWspolnaDlaLokalu+>',
      EGB_UdzialWlasnosci:
        '<EGB_OgolnyObiekt rodzajPrawa=EGB_RodzajPrawa licznikUlamkaOkreslajacegoWartoscUdzialu% mianownikUlamkaOkreslajacegoWartoscUdzialu% grupaRejestrowa?=EGB_GrupaRej podgrupaRej?=EGB_PodgrupaRej waznoscOd waznoscDo udzialWNieruchomosciWspolnej> przedmiotUdzialuWlasnosci podmiotUdzialuWlasnosci udzialZwiazany> udzialWeWladaniuGruntem*> udzialGospNierSPLubJST*>',
      EGB_UdzialWeWladaniuNieruchomosciaSPLubJST:
        '<EGB_OgolnyObiekt rodzajWladania=EGB_RodzajWladania licznikUlamkaOkreslajacegoWartoscUdzialu% mianownikUlamkaOkreslajacegoWartoscUdzialu% podgrupaRej=EGB_PodgrupaRej waznoscOd waznoscDo podmiotUdzialuWeWladaniu przedmiotUdzialuWladania',
      EGB_UdzialGospodarowaniaNieruchomosciaSPLubJST:
        '<EGB_OgolnyObiekt rodzajUprawnien=EGB_RodzajUprawnien licznikUlamkaOkreslajacegoWartoscUdzialu% mianownikUlamkaOkreslajacegoWartoscUdzialu% podgrupaRej=EGB_PodgrupaRej waznoscOd waznoscDo przedmiotUdzialuGZ1 podmiotUdzialuGZ',
      EGB_Podmiot: 'osobaFizyczna5?> malzenstwo4?> podmiotGrupowy1?> instytucja3?>',
      EGB_JednostkaRejestrowa: 'JRG?> JRB?> JRL?>',
      EGB_PunktGraniczny:
        '<EGB_OgolnyObiekt geometria#Point idPunktu dodatkoweInformacje? oznWMaterialeZrodlowym zrodloDanychZRD=EGB_ZrodloDanychZRD bladPolozeniaWzgledemOsnowy=EGB_BladPolozeniaWzgledemOsnowy kodStabilizacji=EGB_KodStabilizacji kodRzeduGranicy=EGB_KodRzeduGranicy czyPunktNalezyDoSpornejGranicy',
    },
    codes: {
      EGB_Plec: '1|2',
      EGB_StatusPodmiotuEwid:
        '1|2|3|4|5|6|7|8|9|10|11|12|13|14|15|16|17|18|19|20|21|22|23|24|25|26|27|28|29|30|31|32|33|34|35|36|37|38|40|41|42|43|44|45|46|47',
      EGB_ReprezentacjaPowDzialki: '1|2',
      EGB_StatusBudynku: '1|2|3|4',
      EGB_RodzajWgKST: '101|102|103|104|105|106|107|108|109|110',
      EGB_ZakresPrzebudowyBudynku: '1|2|3|4|5|6',
      EGB_ZrodloDatyBudowy: '1|2|3',
      EGB_FunkcjaBudynku:
        '1110.Dj|1110.Dl|1110.Ls|1110.In|1121.Db|1122.Dw|1130.Bs|1130.Db|1130.Dd|1130.Os|1130.Dp|1130.Ds|1130.Dz|1130.Hr|1130.It|1130.Kl|1130.Km|1130.Po|1130.Ra|1130.Rb|1130.Rp|1130.Zk|1130.Zp|1130.In|1211.Dw|1211.Ht|1211.Mt|1211.Pj|1211.Rj|1211.Zj|1211.In|1212.Dk|1212.Dr|1212.Dw|1212.Os|1212.St|1212.In|1220.Bk|1220.Ck|1220.Km|1220.Mn|1220.Pd|1220.Pc|1220.Pk|1220.Pg|1220.Sd|1220.Sf|1220.Pw|1220.Sg|1220.Sp|1220.Uc|1220.Ug|1220.Um|1220.Umg|1220.Mr|1220.Up|1220.Uw|1220.Ap|1230.Ap|1230.Ch|1230.Dh|1230.Ht|1230.Hw|1230.Hm|1230.Ph|1230.So|1230.Sp|1230.In|1241.Kk|1241.Kp|1241.Ct|1241.Da|1241.Dk|1241.Dl|1241.Hg|1241.Lm|1241.Lk|1241.Kg|1241.Rt|1241.Tp|1241.Ab|1241.Tr|1241.Tb|1241.In|1242.Gr|1242.Pw|1251.El|1251.Ek|1251.Kt|1251.Mn|1251.Pr|1251.Rf|1251.Ss|1251.Wr|1251.Wt|1251.In|1252.Sp|1252.Ch|1252.El|1252.Mg|1252.Sl|1252.Gz|1252.Ci|1252.In|1261.Oz|1261.Dk|1261.Fh|1261.Hw|1261.Ks|1261.Kn|1261.Kl|1261.Sz|1261.Op|1261.Tt|1261.In|1262.Ar|1262.Bl|1262.Ci|1262.Gs|1262.Mz|1262.In|1263.Ob|1263.Pb|1263.Ps|1263.Sh|1263.Sm|1263.Sp|1263.Sd|1263.Sw|1263.In|1264.Hs|1264.Iw|1264.Jr|1264.Kw|1264.Oo|1264.Po|1264.St|1264.Sk|1264.Ss|1264.Sz|1264.Zb|1264.In|1265.Hs|1265.Ht|1265.Ks|1265.Kt|1265.Kr|1265.Pl|1265.Sg|1265.St|1265.Sl|1265.Uj|1265.In|1271.Bg|1271.Bp|1271.St|1271.Sz|1271.In|1272.Bc|1272.Ck|1272.Dp|1272.Dz|1272.Kp|1272.Ks|1272.Kr|1272.Mc|1272.Sn|1272.Ir|1273.Zb|1274.As|1274.Bc|1274.Sc|1274.Sg|1274.Sp|1274.St|1274.Tp|1274.Zk|1274.Zp|1274.In',
      EGB_KlasaWgPKOB:
        '1110|1121|1122|1130|1211|1212|1220|1230|1241|1242|1251|1252|1261|1262|1263|1264|1265|1271|1272|1273|1274',
      EGB_MaterialScianZewnBudynku: '1|2|3',
      EGB_StanUzytkowaniaBudynku: '1|2',
      EGB_PrzyczynaRozbiorki: '1|2|3',
      EGB_RodzajBloku: '1|2|3|4|5|6',
      EGB_RodzajObiektuZwiazanegoZBudynkiem: '1|2|3|4|5|6|7|8|9',
      EGB_RodzajLokalu: '1|2',
      EGB_RodzajPomieszczeniaPrzynaleznegoDoLokalu: '1|2|3|4|5|6',
      EGB_OFU:
        'R|S|Ł|Ps|Br|Wsr|W|Lzr|Ls|Lz|B|Ba|Bi|Bp|Bz|K|dr|Tk|Ti|Tp|E-R|E-Ps|E-Ł|E-Lz|E-Lzr|E-Ls|E-Wp|E-Ws|E-W|E-N|N|Wm|Wp|Ws|Tr',
      EGB_OZU: 'R|Ł|Ps|Ls|Lz',
      EGB_OZK: 'I|II|III|IIIa|IIIb|IV|IVa|IVb|V|VI|VIz',
      EGB_GlebyGruntowOrnychNaTerNizIWyz: 'AB.|A.|B.|C.|D.|E.|F.|G.',
      EGB_GlebyGruntowOrnychILesnychNaTerGor: 'H.|I.|J.|K.|L.|M.',
      EGB_GlebyLakIPsNaTerNizIWyz: 'BZ.|BZ(G).|CZ.|CZ(G).|DZ.|DZ(G).|EZ.|FZ.|FZ(G).|GZ.|GZ(G).',
      EGB_GlebyLakIPsNaTerGor: 'HZ.|IZ.|IZ(G).|JZ.|JZ(G).|KZ.|LZ.|MZ.',
      EGB_GlebyGruntowLesnychNaTerNizIWyz: 'A.|B.|C.|D.|E.|F.|G.',
      EGB_WyroznienieGospodarstwRolnychLesnych: '0|1|2',
      EGB_RodzajPrawa: '1|2|3|4|5',
      EGB_GrupaRej: '3|9|10',
      EGB_PodgrupaRej:
        '1.1|1.2|1.3|1.4|1.5|1.6|1.7|1.8|2.1|2.2|2.3|2.4|4.1|4.2|4.3|5.1|5.2|5.3|5.4|6.1|6.2|6.3|7.1|7.2|8.1|8.2|8.3|11.1|11.2|11.3|12.1|12.2|12.3|12.4|13.1|13.2|13.3|14.1|14.2|14.3|14.4|15.1|15.2|15.3',
      EGB_RodzajWladania: '1|2|3|4|5',
      EGB_RodzajUprawnien: '1|2|3|4',
      EGB_ZrodloDanychZRD: '1|2|3|4|5|6|7|8|9',
      EGB_BladPolozeniaWzgledemOsnowy: '1|2|3|4|5|6',
      EGB_KodStabilizacji: '1|2|3|4|5',
      EGB_KodRzeduGranicy: '1|2|3|4|5|6|7',
    },
  },
  'urn:gugik:specyfikacje:gmlas:geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0': {
    classes: {
      GES_ObiektGESUT:
        'idIIP startObiekt cyklZyciaObiektu koniecObiekt? zrodlo?=GES_Zrodlo istnienie=GES_Istnienie eksploatacja?=GES_Eksploatacja idMaterialu* dataPomiaru? przedstawiciel wladajacy idBranzowy idUzgodnienia dokument* informacja* korytarzPrzesylowy?> rodzajPunkt*>',
      GES_PunktOOkreslonejWysokosci: '<GES_ObiektGESUT rzednaGory?% rzednaDolu?% geometria#Point',
      GES_KorytarzPrzesylowy: '<GES_ObiektGESUT geometria#Surface rodzajSieci+=GES_RodzSieci',
      GES_Przewod:
        '<GES_ObiektGESUT geometria#Curve funkcja=GES_Funkcja przebieg=GES_Przebieg rodzajPrzewodu=GES_RodzPrzewodu',
      GES_ObudowaPrzewodu:
        '<GES_ObiektGESUT geometria#Curve srednica?% wymiarPionowy?% wymiarPoziomy?% obudowa=GES_Obudowa rodzajSieci*=GES_RodzSieci liczbaRur?%',
      GES_BudowlaPodziemna: '<GES_ObiektGESUT geometria#Surface rodzajBudowli=GES_RodzBud rodzajSieci?=GES_RodzSieci',
      GES_UrzadzenieTechniczneZwiazaneZSiecia:
        '<GES_ObiektGESUT geometria#GeometricPrimitive rodzajSieci?=GES_RodzSieci rodzajUrzadz=GES_Urzadz ksztaltUrzadz?=GES_KsztaltUrzadz przebieg=GES_Przebieg zasobnik? srednica?% wlazKomora?>',
      GES_SlupIMaszt:
        '<GES_ObiektGESUT geometria#GeometricPrimitive rodzajSieci+=GES_RodzSieci rodzajSlup=GES_RodzSlup zLatarnia?',
      GES_PrzewodBenzynowy: '<GES_Przewod srednica%',
      GES_PrzewodCieplowniczy: '<GES_Przewod srednica% typCiep=GES_TypCiep rodzCiep=GES_RodzCiep',
      GES_PrzewodElektroenergetyczny: '<GES_Przewod typElektr=GES_TypElektr oswietleniowy wiazka liczbaPrzewodow?%',
      GES_PrzewodGazowy: '<GES_Przewod srednica% typGaz=GES_TypGaz',
      GES_PrzewodKanalizacyjny: '<GES_Przewod srednica?% typKanal=GES_TypKanal wymiarPionowy?% wymiarPoziomy?% tloczny',
      GES_PrzewodNaftowy: '<GES_Przewod srednica%',
      GES_PrzewodTelekomunikacyjny: '<GES_Przewod wiazka liczbaPrzewodow?%',
      GES_PrzewodWodociagowy: '<GES_Przewod srednica% typWodoc=GES_TypWodoc',
      GES_PrzewodNiezidentyfikowany: '<GES_Przewod srednica%',
      GES_PrzewodInny: '<GES_Przewod srednica%',
      GES_DaneOsoby: 'nazwaPelna? nazwaSkrocona? imieNazwisko? e-mail? telefon? adres? adresPRG?> informacja*',
    },
    codes: {
      GES_Zrodlo:
        'pomiarNaOsnowe|pomiarWykrywaczemPrzewodow|digitalizacjaIWektoryzacja|fotogrametria|pomiarWOparciuOElementyMapy|daneBranzowe|inne|nieokreslone|niepoprawne|dokumentacjaZNarady|pozwolenieNaBudowe|zgloszenieBudowy|dokumentacjaZWytyczenia',
      GES_Istnienie: 'istniejacy|projektowany|wBudowie',
      GES_Eksploatacja: 'czynny|nieczynny',
      GES_RodzSieci:
        'benzynowy|cieplowniczy|elektroenergetyczny|gazowy|kanalizacyjny|naftowy|telekomunikacyjny|wodociagowy|niezidentyfikowany|inny',
      GES_Funkcja: 'przesylowy|rozdzielczy|przylacze|inny',
      GES_Przebieg: 'nadziemny|naziemny|podziemny',
      GES_RodzPrzewodu: 'rurowy|kabel|swiatlowod|inny',
      GES_Obudowa:
        'kanalizacjaKablowa|kanalCieplowniczy|ruraOchronna|inna|kanalTechnologiczny|rurociagTelekomunikacyjny',
      GES_RodzBud:
        'komoraPodziemna|osadnik|przejsciePodziemne|tunelDrogowy|tunelKolejowy|tunelMetra|tunelTramwajowy|inna',
      GES_Urzadz:
        'dystrybutorPaliw|hydrant|hydrofornia|kontenerTelekomunikacyjny|kratkaSciekowa|odwodnienieLiniowe|osadnikKanalizacjiLokalnej|przepompownia|slupekTelekomunikacyjny|slupowaStacjaTransformatorowa|stacjaGazowa|stacjaTransformatorowa|studnia|studniaGlebinowa|studzienka|sygnalizatorSwietlny|szafaTelekomunikacyjna|szafaElektroenergetyczna|szafaGazowa|trojnik|wlaz|wylotKanalu|wywietrznik|zasuwaLubZawor|zbiornik|zdrojUliczny|zlaczeKablowe|niezidentyfikowane|inne',
      GES_KsztaltUrzadz: 'kwadratowy|okragly|prostokatny|owalny|inny',
      GES_RodzSlup:
        'latarnia|masztOswietleniowy|masztTelekomunikacyjny|slup|slupLaczony|slupKratowy|slupTrakcjiKolejowej|slupTrakcjiTramwajowej|slupTrakcjiTrolejbusowej|turbinaWiatrowa|wiezaTelekomunikacyjna|inny',
      GES_TypCiep: 'wysokiParametr|niskiParametr',
      GES_RodzCiep: 'jednoprzewodowy|dwuprzewodowy|trojprzewodowy|czteroprzewodowy|wieloprzewodowy',
      GES_TypElektr: 'najwyzszegoNapiecia|wysokiegoNapiecia|sredniegoNapiecia|niskiegoNapiecia',
      GES_TypGaz: 'wysokiegoCisnienia|podwyzszonegoSredniegoCisnienia|sredniegoCisnienia|niskiegoCisnienia',
      GES_TypKanal: 'deszczowy|lokalny|ogolnosplawny|przemyslowy|sanitarny',
      GES_TypWodoc: 'ogolny|lokalny',
    },
  },
};
