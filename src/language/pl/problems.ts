/** A sentence for each problem code that a partner can meet, and for some message keys. See ../problem-text.ts. */
export const problems: Readonly<Record<string, string>> = {
  // Tokens, limits and the daemon
  'bad-token': 'Brak tokenu albo jest on nieznany, unieważniony lub wygasł',
  'bad-token.expired': 'Token wygasł. Poproś właściciela danych o nowy',
  'bad-token.unknown': 'Token jest nieznany lub unieważniony. Poproś właściciela danych o nowy',
  'bad-call': 'Żądanie jest nieprawidłowe',
  'bad-call.upload-broken': 'Wysyłanie zostało przerwane. Wyślij plik ponownie',
  'too-many-requests': 'Nadeszło zbyt wiele żądań. Spróbuj za minutę',
  'too-many-requests.tokens':
    'Z tego adresu nadeszło zbyt wiele błędnych tokenów. Sprawdź token i spróbuj za {seconds} s',
  'too-many-requests.uploads':
    'Limit wysłanych plików na minutę wynosi {limit}. Niczego nie przyjęto. Wyślij plik ponownie za {seconds} s',
  'cross-site': 'Żądania z innych witryn są odrzucane. Otwórz portal bezpośrednio albo powiadom właściciela danych',
  'foreign-host': 'Centrala nie odpowiada pod tym adresem. Właściciel danych może dodać go do http.hosts',
  'hub-failed': 'Centrala nie mogła tego wykonać. Spróbuj później albo powiadom właściciela danych',
  'no-such-file': 'Nie ma takiego pliku',
  'no-such-file.outbox': 'Tego pliku nie ma już do pobrania. Wczytaj listę ponownie',
  'no-such-route': 'Nie ma takiego adresu. Zobacz /api/v1/openapi.json',
  'not-allowed': 'Nie masz do tego uprawnień',
  'unknown-partner': 'Nie ma takiego partnera',
  'unknown-format': 'Ten format nie jest dostępny',
  'unknown-format.not-agreed': 'Umowa nie dopuszcza formatu {name}. Wybierz spośród: {formats}',
  'unknown-feed': 'Taka aktualizacja nie jest dostępna',
  'unknown-delivery': 'Nie ma dostawy {number}',
  'upload-too-large':
    'Plik może mieć najwyżej {limit} bajtów. Spakuj go do formatu zip albo poproś właściciela danych o wyższy limit',
  'file-waits': 'Pliku nie można jeszcze przyjąć',
  'file-waits.unreadable':
    'Centrala nie ma uprawnień do odczytu pliku. Zezwól grupie na odczyt, na przykład poleceniem chmod 640',
  'not-a-file': 'To dowiązanie lub plik specjalny. Przekaż sam plik',
  'set-aside':
    'Centrala {times} razy zawiodła przy odczycie pliku i odłożyła go. Podziel bardzo duże obiekty albo zwróć się do właściciela danych',
  'more-problems': 'Dalsze problemy ({count}) nie zostały wymienione',

  // Check-outs and the order of files
  'unknown-transaction': 'Nie ma takiego wypożyczenia',
  'unknown-transaction.loan': 'Nie masz niezakończonego wypożyczenia {id}',
  'no-transaction':
    'Plik nie należy do żadnego z Twoich otwartych wypożyczeń. Poproś właściciela danych o nowe albo o ponowne otwarcie poprzedniego',
  'which-transaction': 'Plik może dotyczyć kilku wypożyczeń ({choices}). Wskaż w portalu, które zwracasz',
  'wrong-state': 'Obecny stan wypożyczenia na to nie pozwala',
  'changed-between-loans':
    'Zastępujesz {fields}, co po Twoim ostatnim wypożyczeniu zmienił ktoś inny. Jeśli praca odbywała się w tamtym pliku, sprawdź wynik',
  'drops-held-edit':
    'Plik zastępuje wstrzymany plik, ale brak w nim jednej z jego zmian. Przekaż jeden plik ze wszystkimi zmianami',
  'id-reassigned':
    'Od wypożyczenia obiekt przenumerowano albo jego ID nadano nowemu, więc wypożyczony obiekt ma teraz ID {id}. Nadaj rekordowi to ID',
  'older-edition': 'Plik ma wersję {version}, ale przekazano już wersję {delivered}. Popraw tamtą',
  'out-of-sequence': 'Wcześniejszego numerowanego pliku brak albo jest wstrzymany. Przekazuj pliki po kolei',
  'no-end': 'Pliku nie udało się scalić w {attempts} próbach. Przekaż go w mniejszych częściach',

  // Records, IDs and links
  'duplicate-key': 'To samo ID lub klucz ma kilka rekordów lub obiektów. Każdy obiekt musi mieć własny',
  'duplicate-key.repeated': 'Ten klucz występuje już w wierszu {line}. Każdy obiekt może mieć tylko jeden rekord',
  'shared-key': 'Tę wartość uzgodnionego klucza ma kilka obiektów. Właściciel danych musi zapewnić jej unikalność',
  'id-collision':
    'To ID ma inny obiekt, więc zachowano oba. Twoje ID się nie zmienia, a drugi obiekt zobaczysz jako {id}',
  'unknown-id': 'Nie ma takiego obiektu. Sprawdź jego rodzaj i ID',
  'missing-kind': 'W rekordzie brak rodzaju obiektu albo w pliku brak całej warstwy',
  'missing-kind.layer':
    'Plik nie ma warstwy tego rodzaju, więc wypożyczone obiekty ({count}) pozostają bez zmian. Aby usunąć wszystkie, zwróć pustą warstwę',
  'missing-key': 'Rekord nie ma ID. Uzupełnij je',
  'repeated-key': 'Klucz {name} występuje w jednym rekordzie dwukrotnie. Zostaw jeden',
  'too-many-keys': 'Rekord ma więcej niż {limit} kluczy. Pozostałe prześlij jako atrybuty',
  'bad-key': '{name} ma wartość {value}. Musi to być jeden zwykły tekst lub liczba',
  'bad-mark': 'Znacznik zmiany jest nieprawidłowy. Użyj znacznika dodania, zmiany lub usunięcia albo go pomiń',
  'marks-in-snapshot':
    'Plik ma znaczniki zmian, ale jest traktowany jako pełny eksport, więc usuwa to, czego w nim brak ({deletes} z {delivered} obiektów). Jeśli to niezamierzone, przekaż cały plik',
  'dangling-link': 'Powiązanie prowadzi do obiektu, który nie istnieje lub został usunięty',
  'dangling-reference': 'Obiekt przechodzi przez punkt {kind} {id}, który nie istnieje. Przekaż punkt razem z nim',
  'point-in-use': 'Punktu nie można usunąć, dopóki używają go inne obiekty. Zmień lub usuń także je',
  'hidden-ignored': 'Rekord ma pola, które umowa przed Tobą ukrywa. Są one pomijane',
  'records-ignored': 'Ten nowy rekord pominięto zgodnie z umową',
  'records-ignored.pl-gml-closed': 'Pominięto zamkniętą wersję, która nie ma ani następczyni, ani koniecObiekt',
  untranslated: 'Rodzaj lub pole ma inną nazwę niż uzgodniona',
  'repeated-property': 'Kolumna {column} i inna kolumna podają {name}. Opróżnij jedną z nich',
  'two-values':
    '{name} zmieniono w jednym miejscu na „{one}”, a w innym na „{other}”. Ujednolić trzeba warstwę, atrybut bloku i dane dodatkowe',

  // Rules
  'missing-property': 'Pole {name} jest wymagane',
  'value-not-allowed': '{name} musi mieć jedną z wartości {choices}, a nie {value}',
  'wrong-type':
    '{name} musi być {type, select, integer {liczbą całkowitą} number {liczbą z kropką dziesiętną} date {datą} boolean {wartością 0, 1, true lub false} other {tekstem}}, a nie {value}',
  'wrong-geometry': 'Geometria nie jest uzgodnionego typu',
  'invalid-geometry': 'Geometria jest nieprawidłowa',
  'out-of-range': 'Wartość jest poza dozwolonym zakresem',
  'out-of-range.between': '{name} musi być liczbą od {min} do {max}, a nie {value}',
  'out-of-range.max': '{name} musi być liczbą nie większą niż {max}, a nie {value}',
  'out-of-range.min': '{name} musi być liczbą nie mniejszą niż {min}, a nie {value}',
  'pattern-mismatch': '{name} musi pasować do wzorca {pattern}, a {value} nie pasuje',
  'affects-unseen':
    'Przez tę zmianę regułę narusza obiekt, którego nie widzisz. Cofnij ją albo zapytaj właściciela danych, co zależy od tego obiektu',
  'broken-link': 'Obiekt wskazuje na obiekt, który nie istnieje lub który ten plik usuwa',
  'loose-end': 'Koniec linii nie dotyka żadnego obiektu, z którym ma się łączyć',
  'loose-end.own': 'Koniec linii nie dotyka żadnego obiektu rodzaju {kinds} (tolerancja {tolerance} m)',
  'loose-end.stranded':
    'Po zmianie obiektu {kind} {id} koniec linii nie dotyka żadnego obiektu rodzaju {kinds} (tolerancja {tolerance} m)',
  'not-lying-on': 'Obiekt nie leży na żadnym obiekcie, na którym powinien',
  'not-lying-on.own': 'Obiekt nie leży na żadnym obiekcie rodzaju {kinds} (tolerancja {tolerance} m)',
  'not-lying-on.stranded':
    'Po zmianie obiektu {kind} {id} ten obiekt nie leży na żadnym obiekcie rodzaju {kinds} (tolerancja {tolerance} m)',
  'moves-locked': 'Przesunięcie punktu zmienia obiekt, który przez niego przechodzi i jest wypożyczony komuś innemu',
  'not-unique': 'Wartość musi być unikalna, ale ma ją też inny obiekt',
  'not-unique.named': 'Wartość {names} musi być unikalna, ale {values} ma też {kind} {id}',
  'not-unique.unseen': 'Wartość {names} musi być unikalna, ale {values} ma też inny obiekt',
  overlap: 'Obiekt nakłada się na inny',
  'overlap.area': 'Obiekt nakłada się na {kind} {id} na powierzchni {size} m²',
  'overlap.line': 'Obiekt pokrywa się z {kind} {id} na długości {size} m',
  stacked: 'Obiekt leży w tym samym miejscu co inny',
  'stacked.named': 'Obiekt leży w tym samym miejscu co {kind} {id}',

  // Guards
  'cleared-column':
    'Pole {name} wyczyszczono we wszystkich obiektach rodzaju {kind}, które je miały ({count}). Kolumna zapewne zniknęła przy zapisie',
  'datum-shift': 'Obiekty przesunęły się razem o {metres} m. Plik zapewne przeliczono z inną transformacją',
  'uniform-shift':
    'Obiekty przesunęły się razem o {metres} m. Zapewne przeciągnięto je przez pomyłkę albo przeliczono tam i z powrotem',
  'far-move': 'Obiekt przesunął się o {metres} m, czyli nieprawdopodobnie daleko. Sprawdź współrzędne',
  'doubled-kind':
    'Rodzaj obiektu jest nowy dla centrali, ale obiekt wygląda jak kopia {kind} {id}. Jeśli plik utracił lub zmienił rodzaje, popraw je i przekaż go ponownie',
  'foreign-loan': 'Plik należy do wypożyczenia innego partnera. Zapewne przekazano go przez pomyłkę',
  'garbled-text': 'Litery w tekście są zniekształcone. Plik zapewne odczytano lub zapisano w złym kodowaniu',
  'hidden-column':
    'Nowa kolumna {name} rodzaju {kind} zdaje się powtarzać kolumnę ukrytą przez którąś z umów i zostałaby przekazana dalej pod tą nazwą',
  'joined-list':
    'Listy ({count}) połączono w jeden tekst, na przykład {name} z {was} na {now}. Plik zapewne przeszedł przez format bez list',
  'mass-delete': 'Plik usunąłby {count} z {of} obiektów, ponieważ ich w nim brak. Być może jest niekompletny',
  'new-column': 'Plik ma kolumnę, która jest nowa dla tego rodzaju',
  'new-column.alone': 'Kolumna {name} jest nowa dla rodzaju {kind}. Liczba wypełnionych obiektów: {count}',
  'new-column.beside': 'Kolumna {name} jest nowa dla rodzaju {kind}, ale istnieje {known}. To zapewne literówka',
  'new-kind': 'Plik ma rodzaj obiektów nowy dla centrali. Sprawdź jego nazwę',
  'truncated-column':
    'Pole {name} wyczyszczono w obiektach rodzaju {kind} ({count}), a pojawia się kolumna {now}. Plik zapewne przeszedł przez format skracający nazwy',
  'wrong-format':
    'Ten pełny eksport ma format {format} zamiast uzgodnionego {agreed} i usunąłby obiekty ({count}). Zapewne przekazano go przez pomyłkę',

  // Coordinates and geometry
  'crs-unknown': 'Układ współrzędnych jest nieznany albo nie można go przeliczyć',
  'outside-crs':
    'Obiekt leży daleko poza obszarem swojego układu współrzędnych. Sprawdź układ, kolejność osi i jednostki',
  'bad-crs': 'Układ współrzędnych podano błędnie. Podaj jeden kod EPSG dla całego pliku',
  'mixed-srs': 'Geometria jest w układzie {other}, inaczej niż pierwsza w pliku. Każdy układ przekaż w osobnym pliku',
  'unknown-srs': 'Układ {srsName} jest nieznany, więc współrzędne przyjęto bez zmian. Układ trzeba podać w umowie',
  'bad-geometry': 'Geometria jest uszkodzona. Narysuj ją ponownie',
  'bad-number': 'Współrzędna lub miara nie jest liczbą',
  'bad-position': '{name}="{text}" nie jest liczbą stopni od -{limit} do {limit}. Popraw lub usuń punkt',
  'bad-height': '<ele> nie zawiera liczby. Wartość pozostaje tekstem, a punkt nie ma wysokości',
  'bad-dimension':
    'Liczby w geometrii nie tworzą pozycji o dwóch lub trzech współrzędnych. Popraw je albo srsDimension',
  'decimal-comma': 'Pozycja ma przecinki dziesiętne, które odczytano jako kropki',
  'ordinates-dropped': 'Pominięto miary albo wysokości podane tylko dla niektórych punktów',
  'absurd-arc':
    'Łuk ma promień {radius} przy odległości końców {chord}. Sprawdź go: zamiast punktu na łuku mógł zostać podany środek',
  'open-ring': 'Kontur nie jest zamknięty. Musi kończyć się w swoim pierwszym punkcie',
  'short-segment': 'Linia ma za mało punktów. Uzupełnij je albo ją usuń',
  'sector-gap':
    'Między częściami jest przerwa (jedna kończy się w {end}, następna zaczyna w {start}). Połącz je albo daj każdej własny <sec>',
  'circle-not-alone': 'Okrąg musi być sam w swoim <{element}>',
  'empty-shape': '<{element}> jest pusty. Usuń go; geometrię czyści pusty <g>',
  'hole-before-ring': 'Otwór występuje przed konturem. Każdy <h> musi stać po <lr>, w którym leży',
  'hole-outside-ring': 'Otwór nie leży wewnątrz poprzedzającego konturu i pozostaje, jak go zapisano. Sprawdź obszar',
  'bad-justification': 'j={code} nie jest prawidłowym wyrównaniem. Użyj dwóch cyfr od 1 do 5, na przykład 21',
  'curves-approximated': 'Elementy typu {name} ({count}) odczytano jako krótkie odcinki',

  // Files, archives and encodings
  'empty-file': 'Plik jest pusty albo archiwum nie zawiera danych',
  truncated: 'Plik jest niekompletny. Przekaż go w całości',
  'unknown-content': 'Zawartość nie jest w żadnym z formatów, które czyta geodelta ({formats})',
  'file-changed': 'Plik zmienił się podczas odczytu. Spróbuj ponownie, gdy będzie gotowy',
  'file-too-large': 'Plik jest za duży. Podziel go albo poproś właściciela danych o wyższy limit',
  'unpacked-too-large':
    'Po rozpakowaniu archiwum ma ponad {limit} bajtów. Przekaż plik niespakowany albo zwróć się do właściciela danych',
  'record-too-large': 'Rekord jest za duży. Podziel go',
  'nesting-too-deep': 'Zawartość jest zbyt głęboko zagnieżdżona',
  'bad-archive':
    'Archiwum nie można przyjąć: jest uszkodzone lub chronione hasłem albo zawiera pliki, które do siebie nie pasują',
  'member-skipped': 'Tego pliku z archiwum nie odczytano jako danych i został pominięty',
  'encoding-doubtful': 'Wiersz wygląda, jakby miał inne kodowanie niż reszta pliku. Sprawdź jego litery',
  'encoding-inferred':
    'Plik odczytano na podstawie zawartości w kodowaniu {encoding}. Jeśli to błąd, powiadom właściciela danych',
  'encoding-invalid': 'Plik zawiera bajty niezgodne z jego kodowaniem. Wyeksportuj go ponownie',
  'encoding-mixed': 'Plik jest częściowo w UTF-8, ale ten wiersz nie. Zapisz cały plik w jednym kodowaniu',
  'encoding-undecided':
    'Nie da się ustalić, czy tekst jest w windows-1250, czy w ISO-8859-2. Podaj kodowanie w pliku albo uzgodnij je z właścicielem danych',
  'encoding-unknown': 'Kodowanie pliku nie jest obsługiwane. Zapisz go w UTF-8',
  'bad-change': 'Plik zmian nie ma wymaganej postaci',

  // Writing a file
  'not-held': 'Format nie może pomieścić części tych danych',
  'beyond-specification':
    'Plik zawiera coś, czego specyfikacja formatu nie dopuszcza. Inne programy mogą go błędnie odczytać',
  'unwritable-character': 'Któregoś znaku nie można zapisać w tym formacie. Wybierz inny format',
  'unwritable-key': 'Rodzaju lub ID obiektu nie można zapisać w tym formacie. Wybierz inny format',
  'unwritable-number': 'Którejś współrzędnej nie można zapisać w tym formacie',
  'reference-not-written': 'Nie zapisano odwołania do obiektu, który nie ma ID i którego nie ma w tym pliku',

  // GeoPackage, tables, DXF and JSON
  'bad-gpkg': 'GeoPackage jest uszkodzony lub niekompletny. Zamknij projekt w swoim programie i przekaż plik ponownie',
  'layer-converted': 'Warstwę {table} przeliczono z {from} na {to}, układ pierwszej warstwy',
  'layer-skipped': 'Warstwa {table} jest widokiem, rastrem albo jej brak, więc ją pominięto',
  'log-missing':
    'GeoPackage mógł zostać skopiowany, gdy był otwarty w programie. Ostatnie zmiany są wtedy w pliku -wal, który nie dotarł. Sprawdź, czy wymieniono wszystkie Twoje zmiany',
  'ambiguous-column':
    'Kolumna {column} może być skróconą nazwą kilku pól ({choices}). Zostaw w pliku kilka niezmienionych wierszy albo użyj formatu z długimi nazwami',
  'bad-row': 'Wiersz tabeli nie pasuje do jej kolumn albo ma błędne cudzysłowy',
  'bad-shapefile': 'Shapefile jest uszkodzony albo jego pliki do siebie nie pasują. Zapisz warstwę ponownie',
  'column-skipped': 'Kolumna {column} ma typ dBASE {type}, który nie jest odczytywany. Zapisz ją jako tekst lub liczbę',
  'incomplete-set':
    'Brakuje pliku {ending}, który należy do tego pliku. Przekaż cały zestaw, najlepiej w jednym archiwum zip',
  'missing-column': 'Plik nie ma kolumny {column}, którą wymienia umowa. Popraw nagłówek',
  'missing-header':
    'Plik zaczyna się od danych i nie ma nagłówka. Dodaj wiersz z nazwami kolumn albo uzgodnij je z właścicielem danych',
  'repeated-column': 'Dwie kolumny nazywają się {column}. Zmień nazwę jednej albo ją usuń',
  'spreadsheet-damage': 'Arkusz kalkulacyjny uszkodził wartość. Importuj do niego kolumny jako tekst',
  'spreadsheet-undone':
    'Arkusz kalkulacyjny zapewne zmienił zapis w kolumnie {column}, na przykład „{sent}” na „{found}”. Takie komórki uznaje się za niezmienione. Sprawdź te, które w niej edytowano',
  'unwritable-layer': 'Warstwy nie można zapisać w tym formacie. Wybierz inny format',
  'bad-dxf': 'Rysunku DXF nie można odczytać w tej postaci',
  'not-ascii-dxf': 'To plik {format}, którego geodelta nie czyta. Zapisz rysunek jako tekstowy (ASCII) DXF',
  'entities-skipped': 'Niektóre elementy rysunku pominięto. Sprawdź ich warstwę i typ',
  'json-malformed': 'Plik nie jest prawidłowym dokumentem JSON',
  'json-forgiven': 'Plik zawiera coś, czego JSON nie dopuszcza, ale mimo to został odczytany',
  'not-geojson': 'Plik jest dokumentem JSON, ale nie GeoJSON. Wyeksportuj dane jako GeoJSON',

  // XML
  'xml-malformed': 'Plik nie jest poprawnie sformułowanym dokumentem XML',
  'xml-bad-character': 'XML nie może zawierać znaku {character}. Usuń go',
  'xml-doctype':
    'DOCTYPE deklaruje encje lub wartości domyślne, które nigdy nie są rozwijane. Wyeksportuj plik bez niego',
  'xml-trailing-content': 'Po końcu elementu głównego następuje dalsza treść. Każdy dokument przekaż jako osobny plik',
  'xml-unknown-entity': '„{name}” nie jest encją XML. Wpisz sam znak albo &amp; dla znaku &',
  'xml-forgiven': 'Plik zawiera znak, którego XML w tej postaci nie dopuszcza, ale mimo to został odczytany',
  'html-entity': 'Plik ma encje HTML, których XML nie zna. Odczytano je jak w HTML',
  'undeclared-prefix': 'Prefiks {prefix} nie jest zadeklarowany. Treść z nim zachowano w zastępczej przestrzeni nazw',
  'wrong-root': 'Element główny nie pasuje do formatu pliku',
  'unknown-element': '<{element}> nie należy do <{parent}>. Usuń go albo przenieś jego zawartość',
  'unknown-attribute':
    'Atrybut {name} elementu <{element}> nie należy do formatu i jest wszędzie pomijany. Aby go zachować, prześlij go jako właściwość',
  'missing-attribute': 'Elementowi <{element}> brakuje atrybutu {name}',
  'stray-text': 'Tekst znajduje się tam, gdzie format go nie dopuszcza. Usuń go',
  'ambiguous-xlink': 'ID „{id}”, na które obiekt wskazuje, ma kilka elementów. Każdy musi mieć własne',
  'xlink-loop': 'Geometria jest określona odnośnikami xlink, które tworzą pętlę. Przerwij ją',

  // SWING
  'ambiguous-idr': 'Rekordy w wierszach {first} i {second} mają ten sam IDR {idr}. Przenumeruj jeden',
  'unknown-idr': 'Żaden rekord pliku nie ma IDR {idr}. Dodaj go albo wskaż go przez TYP i ID',
  'bad-character': 'Wiersz zawiera znak sterujący U+{codePoint}, którego SWING nie dopuszcza. Usuń go',
  'bad-checksum': 'Suma kontrolna wierszy od {from} do {to} się nie zgadza: od zapisania pliku coś się w nich zmieniło',
  'checksum-ignored': 'Suma kontrolna wierszy od {from} do {to} się nie zgadza. Na żądanie odczytano je mimo to',
  'bad-first-line': 'Plik nie zaczyna się od SWING.w.3.00 ani SWDE.w.2.00',
  'bad-line': 'Wiersz nie ma pól właściwych dla swojego typu',
  'misplaced-line': 'Ten wiersz nie może wystąpić w tym miejscu. Popraw go albo usuń',
  'missing-end': 'Rekord, sekcja lub linia nie ma wiersza kończącego',
  'bad-mesh': 'Model terenu powtarza numer punktu albo trójkąt wskazuje nieznany punkt',
  'bad-status': 'ST_OBJ ma wartość {status}. Podaj dwie cyfry od 0 do 2, na przykład 11',
  'empty-link': 'Wiązanie {name} nie ma celu i zostaje pominięte',
  'not-a-point': 'Rekord w wierszu {line} nie podaje położenia punktu. Wskaż taki, który je podaje',
  'reference-loop': 'Punkt w wierszu {line} pobiera położenie od samego siebie. Podaj jego współrzędne',
  'raster-not-carried': 'Odwołanie do rastra zachowano, ale obraz {image} nie jest przenoszony. Przekaż go osobno',
  'type-mismatch': 'Rekord jest niezgodny z zadeklarowanym typem, długością, krotnością lub słownikiem',

  // SOST
  'sost-chainage-outside':
    '<{element}> ma pikietaż {chainage}, a musi mieć co najmniej {from} i mniej niż {to}. Przenieś go do właściwego strumienia',
  'sost-chainage-range': 'pikk {to} nie jest większy niż pikp {from}. Popraw zakres',
  'sost-damage-pattern': '{name} ma wartość „{value}”. Wpisz trzy znaki, z których każdy to spacja lub 1',
  'sost-empty-run': 'Przejazd nie ma strumienia danych. Usuń go',
  'sost-extra-parameters':
    'Metr nie ma dokładnie tych parametrów dodatkowych, które deklaruje nagłówek, w ich kolejności',
  'sost-flag-value': 'Flaga {name} ma wartość „{value}”. Użyj jednej z wartości {allowed}',
  'sost-header-unknown': 'Nagłówek przejazdu {run} jest nieznany, więc podaje tylko rok i pojazd',
  'sost-incomplete-run': 'W przejeździe brakuje <{name}>. Uzupełnij go',
  'sost-lane': '„{value}” nie jest pasem ruchu. Użyj wartości od 0 do 6 albo nazwy pasa dodatkowego lub tymczasowego',
  'sost-missing-position': 'W <wgs> nie może brakować daty, czasu ani współrzędnych',
  'sost-mixed-years':
    'Nagłówek jest z roku {year}, ale jego strumienie przypisano do pierwszego roku pliku. Każdy rok przekaż osobno',
  'sost-no-place': 'Strumień nie ma {attribute}, więc identyfikuje go tylko kolejność. Uzupełnij tę wartość',
  'sost-no-year': 'Żaden nagłówek nie podaje roku. Dodaj <sostu_administracja rok="...">',
  'sost-parameter-declaration':
    'Parametrów dodatkowych może być najwyżej 50, numerowanych od 1 i o różnych nazwach. Popraw nagłówek',
  'sost-patch-sum': 'la to „{patches}”, ale nla to „{laid}”, a wla „{inlaid}”. Każdą z ich łat zaznacz także w la',
  'sost-record-count':
    'Liczba rekordów strumienia ({records}) nie odpowiada długości {distance} m. Na każdy metr przypada jeden',
  'sost-repeated-place': 'Wcześniejszy strumień ma to samo miejsce, więc odróżnia je tylko kolejność. Sprawdź oba',
  'sost-run-in-length':
    'Liczba rekordów w <{element}> wynosi {count}, a powinna od {least} do {most}. Sprawdź przejazd',
  'sost-run-start': 'Przejazd zaczyna się od metra bieżącego {from}, a nie 0. Sprawdź, czy jest kompletny',
  'sost-several-headers':
    'Przejazdy mają różne nagłówki i każdy zapisano przed jego przejazdami, choć schemat dopuszcza tylko jeden',
  'sost-several-kinds':
    'Plik SOST mieści jeden pomiar z jednego roku, a dane zawierają {kinds}. Zwróć się do właściciela danych',
  'sost-stray-text': 'Między elementami znajduje się tekst, który nie zostanie zachowany. Usuń go',
  'sost-unknown-camera': 'Zdjęcie pochodzi z kamery „{camera}”, której nagłówek nie deklaruje. Zadeklaruj ją',
  'sost-value-count': 'Liczba wysokości w rekordzie wynosi {count} zamiast {expected}. Popraw go',

  // JVF DTM, and answers with a partner's IDs
  'missing-property.jvf': 'Brakuje {name}, którego wymaga JVF DTM. Uzupełnij wartość w obiekcie albo stałą w umowie',
  'mixed-srs.jvf': 'Geometria jest w układzie {other}, a JVF DTM jest zawsze w EPSG:5514. Przelicz ją',
  'wrong-type.jvf': 'Wartość „{value}” nie ma typu {type}, którego wymaga {name}',
  'records-ignored.jvf-answer':
    'Plik jest odpowiedzią z parami ID ({count}), a nie z obiektami. Zostaną odnotowane tylko wtedy, gdy przekaże go partner',
  'partner-finding': 'Partner zgłasza: {cause}',
  'partner-finding.error': 'Partner zgłasza błąd: {cause}',
  'partner-finding.warning': 'Partner ostrzega: {cause}',
};
