/** A sentence for each problem code that a partner can meet, and for some message keys. See ../problem-text.ts. */
export const problems: Readonly<Record<string, string>> = {
  // Tokens, limits and the daemon
  'bad-token': 'Das Token fehlt oder ist unbekannt, widerrufen oder abgelaufen',
  'bad-token.expired': 'Das Token ist abgelaufen. Bitten Sie den Eigentümer um ein neues',
  'bad-token.unknown': 'Das Token ist unbekannt oder widerrufen. Bitten Sie den Eigentümer um ein neues',
  'bad-call': 'Die Anfrage ist fehlerhaft',
  'bad-call.upload-broken': 'Die Übertragung ist abgebrochen. Senden Sie die Datei erneut',
  'too-many-requests': 'Es kamen zu viele Anfragen. Versuchen Sie es in einer Minute erneut',
  'too-many-requests.tokens':
    'Von dieser Adresse kamen zu viele falsche Tokens. Prüfen Sie das Token und versuchen Sie es in {seconds} s erneut',
  'too-many-requests.uploads':
    'Die Zahl der Dateien pro Minute ist auf {limit} begrenzt. Nichts wurde angenommen. Senden Sie die Datei in {seconds} s erneut',
  'cross-site':
    'Anfragen von anderen Websites werden abgewiesen. Öffnen Sie das Portal direkt oder informieren Sie den Eigentümer',
  'foreign-host': 'Die Zentrale antwortet nicht unter diesem Namen. Der Eigentümer kann ihn in http.hosts eintragen',
  'hub-failed':
    'Die Zentrale konnte das nicht ausführen. Versuchen Sie es später erneut oder informieren Sie den Eigentümer',
  'no-such-file': 'Diese Datei gibt es nicht',
  'no-such-file.outbox': 'Diese Datei liegt nicht mehr bereit. Laden Sie die Liste neu',
  'no-such-route': 'Diese Adresse gibt es nicht. Siehe /api/v1/openapi.json',
  'not-allowed': 'Dazu sind Sie nicht berechtigt',
  'unknown-partner': 'Diesen Partner gibt es nicht',
  'unknown-format': 'Dieses Format steht nicht zur Verfügung',
  'unknown-format.not-agreed': 'Die Vereinbarung erlaubt das Format {name} nicht. Zur Wahl stehen: {formats}',
  'unknown-feed': 'Dieses Update ist nicht verfügbar',
  'unknown-delivery': 'Es gibt keine Lieferung {number}',
  'upload-too-large':
    'Eine Datei darf höchstens {limit} Bytes haben. Packen Sie sie als Zip oder bitten Sie den Eigentümer um eine höhere Grenze',
  'file-waits': 'Die Datei kann noch nicht angenommen werden',
  'file-waits.unreadable':
    'Die Zentrale darf die Datei nicht lesen. Machen Sie sie für die Gruppe lesbar, etwa mit chmod 640',
  'not-a-file': 'Dies ist eine Verknüpfung oder eine Spezialdatei. Liefern Sie die Datei selbst',
  'set-aside':
    'Die Zentrale ist beim Lesen der Datei {times}-mal gescheitert und hat sie beiseitegelegt. Teilen Sie sehr große Objekte oder wenden Sie sich an den Eigentümer',
  'more-problems': 'Weitere Probleme ({count}) sind nicht aufgeführt',

  // Check-outs and the order of files
  'unknown-transaction': 'Diese Ausleihe gibt es nicht',
  'unknown-transaction.loan': 'Sie haben keine laufende Ausleihe {id}',
  'no-transaction':
    'Die Datei gehört zu keiner Ihrer offenen Ausleihen. Bitten Sie den Eigentümer um eine neue oder darum, die alte wieder zu öffnen',
  'which-transaction':
    'Die Datei kann zu mehreren Ausleihen gehören ({choices}). Wählen Sie im Portal, welche Sie zurückgeben',
  'wrong-state': 'Der jetzige Zustand der Ausleihe lässt das nicht zu',
  'changed-between-loans':
    'Dies ersetzt {fields}, was jemand anderes nach Ihrer letzten Ausleihe geändert hat. Falls Sie in deren Datei gearbeitet haben, prüfen Sie das Ergebnis',
  'drops-held-edit':
    'Die Datei ersetzt eine zurückgestellte, enthält aber eine von deren Änderungen nicht. Liefern Sie eine Datei mit allen Änderungen',
  'id-reassigned':
    'Seit der Ausleihe haben Sie das Objekt umnummeriert oder seine ID neu vergeben, daher heißt das verliehene jetzt {id}. Geben Sie dem Datensatz diese ID',
  'older-edition':
    'Die Datei hat die Version {version}, aber Version {delivered} wurde bereits geliefert. Korrigieren Sie diese',
  'out-of-sequence':
    'Eine frühere nummerierte Datei fehlt oder ist zurückgestellt. Liefern Sie die Dateien der Reihe nach',
  'no-end': 'Die Datei ließ sich in {attempts} Versuchen nicht einarbeiten. Liefern Sie sie in kleineren Teilen',

  // Records, IDs and links
  'duplicate-key':
    'Mehrere Datensätze oder Objekte haben dieselbe ID oder denselben Schlüssel. Jedes Objekt braucht einen eigenen',
  'duplicate-key.repeated': 'Dieser Schlüssel steht schon in Zeile {line}. Jedes Objekt darf nur einen Datensatz haben',
  'shared-key': 'Mehrere Objekte haben diesen Wert im vereinbarten Schlüssel. Der Eigentümer muss ihn eindeutig machen',
  'id-collision':
    'Ein anderes Objekt hat diese ID, daher bleiben beide. Sie behalten Ihre ID und sehen das andere als {id}',
  'unknown-id': 'Dieses Objekt gibt es nicht. Prüfen Sie Objektart und ID',
  'missing-kind': 'Einem Datensatz fehlt die Objektart, oder der Datei fehlt ein ganzer Layer',
  'missing-kind.layer':
    'Die Datei hat keinen Layer dieser Objektart, daher bleiben die verliehenen Objekte ({count}) unverändert. Um alle zu löschen, geben Sie den Layer leer zurück',
  'missing-key': 'Der Datensatz hat keine ID. Ergänzen Sie sie',
  'repeated-key': 'Der Schlüssel {name} steht zweimal in einem Datensatz. Behalten Sie einen',
  'too-many-keys': 'Der Datensatz hat mehr als {limit} Schlüssel. Senden Sie die übrigen als Attribute',
  'bad-key': '{name} ist {value}. Es muss ein einfacher Text oder eine Zahl sein',
  'bad-mark':
    'Die Änderungskennung ist ungültig. Verwenden Sie die für Einfügen, Ändern oder Löschen, oder lassen Sie sie weg',
  'marks-in-snapshot':
    'Die Datei hat Änderungskennungen, gilt aber als Gesamtexport und löscht daher, was ihr fehlt ({deletes} von {delivered} Objekten). Ist das nicht gewollt, liefern Sie die ganze Datei',
  'dangling-link': 'Ein Verweis führt zu einem Objekt, das es nicht gibt oder das gelöscht ist',
  'dangling-reference': 'Das Objekt verläuft durch den Punkt {kind} {id}, den es nicht gibt. Liefern Sie den Punkt mit',
  'point-in-use':
    'Der Punkt kann nicht gelöscht werden, solange andere Objekte ihn verwenden. Ändern oder löschen Sie auch diese',
  'hidden-ignored': 'Der Datensatz hat Felder, die Ihnen die Vereinbarung verbirgt. Sie werden ignoriert',
  'records-ignored': 'Dieser neue Datensatz wurde laut Vereinbarung übergangen',
  'records-ignored.pl-gml-closed':
    'Eine abgeschlossene Version ohne Nachfolgerin und ohne koniecObiekt wurde übergangen',
  untranslated: 'Eine Objektart oder ein Feld heißt anders als vereinbart',
  'repeated-property': 'Die Spalte {column} und eine weitere geben beide {name} an. Leeren Sie eine davon',
  'two-values':
    '{name} wurde an einer Stelle in „{one}“ und an einer anderen in „{other}“ geändert. Gleichen Sie Layer, Blockattribut und erweiterte Daten an',

  // Rules
  'missing-property': 'Das Feld {name} ist ein Pflichtfeld',
  'value-not-allowed': '{name} muss einer der Werte {choices} sein, nicht {value}',
  'wrong-type':
    '{name} muss {type, select, integer {eine ganze Zahl} number {eine Zahl mit Dezimalpunkt} date {ein Datum} boolean {0, 1, true oder false} other {ein Text}} sein, nicht {value}',
  'wrong-geometry': 'Die Geometrie hat nicht den vereinbarten Typ',
  'invalid-geometry': 'Die Geometrie ist ungültig',
  'out-of-range': 'Der Wert liegt außerhalb des erlaubten Bereichs',
  'out-of-range.between': '{name} muss eine Zahl von {min} bis {max} sein, nicht {value}',
  'out-of-range.max': '{name} muss eine Zahl von höchstens {max} sein, nicht {value}',
  'out-of-range.min': '{name} muss eine Zahl von mindestens {min} sein, nicht {value}',
  'pattern-mismatch': '{name} muss dem Muster {pattern} entsprechen, {value} tut das nicht',
  'affects-unseen':
    'Durch diese Änderung verletzt ein Objekt, das Sie nicht sehen, eine Regel. Nehmen Sie sie zurück oder fragen Sie den Eigentümer, was von diesem Objekt abhängt',
  'broken-link': 'Das Objekt verweist auf eines, das es nicht gibt oder das diese Datei löscht',
  'loose-end': 'Ein Ende der Linie berührt kein Objekt, an das es anschließen muss',
  'loose-end.own': 'Ein Ende der Linie berührt kein Objekt der Art {kinds} (Toleranz {tolerance} m)',
  'loose-end.stranded':
    'Nach der Änderung von {kind} {id} berührt ein Ende der Linie kein Objekt der Art {kinds} (Toleranz {tolerance} m)',
  'not-lying-on': 'Das Objekt liegt auf keinem Objekt, auf dem es liegen muss',
  'not-lying-on.own': 'Das Objekt liegt auf keinem Objekt der Art {kinds} (Toleranz {tolerance} m)',
  'not-lying-on.stranded':
    'Nach der Änderung von {kind} {id} liegt das Objekt auf keinem Objekt der Art {kinds} (Toleranz {tolerance} m)',
  'moves-locked':
    'Das Verschieben des Punktes ändert ein Objekt, das durch ihn verläuft und an jemand anderen verliehen ist',
  'not-unique': 'Der Wert muss eindeutig sein, aber ein anderes Objekt hat ihn auch',
  'not-unique.named': '{names} muss eindeutig sein, aber {values} hat auch {kind} {id}',
  'not-unique.unseen': '{names} muss eindeutig sein, aber {values} hat auch ein anderes Objekt',
  overlap: 'Das Objekt überlappt ein anderes',
  'overlap.area': 'Das Objekt überlappt {kind} {id} um {size} m²',
  'overlap.line': 'Das Objekt verläuft auf {size} m entlang {kind} {id}',
  stacked: 'Das Objekt liegt an derselben Stelle wie ein anderes',
  'stacked.named': 'Das Objekt liegt an derselben Stelle wie {kind} {id}',

  // Guards
  'cleared-column':
    '{name} ist in allen Objekten der Art {kind} geleert, die es hatten ({count}). Die Spalte ging wohl beim Speichern verloren',
  'datum-shift':
    'Objekte haben sich gemeinsam um {metres} m verschoben. Die Datei wurde wohl mit einem anderen Datumsübergang umgerechnet',
  'uniform-shift':
    'Objekte haben sich gemeinsam um {metres} m verschoben. Sie wurden wohl zusammen gezogen oder hin- und zurückgerechnet',
  'far-move': 'Das Objekt hat sich um {metres} m verschoben, was unplausibel weit ist. Prüfen Sie die Koordinaten',
  'doubled-kind':
    'Die Objektart ist der Zentrale neu, aber das Objekt sieht wie eine Kopie von {kind} {id} aus. Hat die Datei ihre Objektarten verloren oder geändert, korrigieren Sie das und liefern Sie erneut',
  'foreign-loan': 'Die Datei gehört zur Ausleihe eines anderen Partners. Sie wurde wohl versehentlich geliefert',
  'garbled-text':
    'Buchstaben im Text sind verstümmelt. Die Datei wurde wohl in der falschen Kodierung gelesen oder gespeichert',
  'hidden-column':
    'Die neue Spalte {name} von {kind} scheint eine zu wiederholen, die eine Vereinbarung verbirgt, und würde unter diesem Namen weitergegeben',
  'joined-list':
    'Listen ({count}) sind zu einem Text verbunden, etwa {name} von {was} zu {now}. Die Datei durchlief wohl ein Format ohne Listen',
  'mass-delete':
    'Die Datei würde {count} von {of} Objekten löschen, weil sie ihr fehlen. Vielleicht ist sie unvollständig',
  'new-column': 'Die Datei hat eine Spalte, die für diese Objektart neu ist',
  'new-column.alone': 'Die Spalte {name} ist für {kind} neu. Zahl der Objekte mit einem Wert: {count}',
  'new-column.beside': 'Die Spalte {name} ist für {kind} neu, aber es gibt schon {known}. Das ist wohl ein Tippfehler',
  'new-kind': 'Die Datei hat eine Objektart, die der Zentrale neu ist. Prüfen Sie ihre Schreibweise',
  'truncated-column':
    '{name} ist in Objekten der Art {kind} geleert ({count}), dafür erscheint die Spalte {now}. Die Datei durchlief wohl ein Format, das Namen kürzt',
  'wrong-format':
    'Dieser Gesamtexport hat das Format {format} statt des vereinbarten {agreed} und würde Objekte löschen ({count}). Er wurde wohl versehentlich geliefert',

  // Coordinates and geometry
  'crs-unknown': 'Das Koordinatensystem ist unbekannt oder lässt sich nicht umrechnen',
  'outside-crs':
    'Das Objekt liegt weit außerhalb des Gebiets seines Koordinatensystems. Prüfen Sie System, Achsenfolge und Einheiten',
  'bad-crs': 'Das Koordinatensystem ist falsch angegeben. Nennen Sie einen EPSG-Code für die ganze Datei',
  'mixed-srs':
    'Die Geometrie ist in {other}, anders als die erste der Datei. Liefern Sie jedes System in einer eigenen Datei',
  'unknown-srs':
    'Das System {srsName} ist unbekannt, daher werden die Koordinaten unverändert übernommen. Es muss in der Vereinbarung genannt werden',
  'bad-geometry': 'Die Geometrie ist fehlerhaft. Zeichnen Sie sie neu',
  'bad-number': 'Eine Koordinate oder ein Maß ist keine Zahl',
  'bad-position':
    '{name}="{text}" ist keine Gradzahl von -{limit} bis {limit}. Korrigieren oder entfernen Sie den Punkt',
  'bad-height': '<ele> enthält keine Zahl. Der Wert bleibt als Text erhalten, und der Punkt hat keine Höhe',
  'bad-dimension':
    'Die Zahlen der Geometrie ergeben keine Positionen mit zwei oder drei Koordinaten. Korrigieren Sie sie oder srsDimension',
  'decimal-comma': 'Eine Position hat Dezimalkommas, die als Punkte gelesen wurden',
  'ordinates-dropped': 'Messwerte oder Höhen, die nur manche Punkte haben, wurden weggelassen',
  'absurd-arc':
    'Ein Bogen hat den Radius {radius} bei einem Abstand der Enden von {chord}. Prüfen Sie ihn: Vielleicht wurde der Mittelpunkt statt eines Bogenpunkts angegeben',
  'open-ring': 'Ein Ring ist nicht geschlossen. Er muss an seinem ersten Punkt enden',
  'short-segment': 'Eine Linie hat zu wenige Punkte. Ergänzen Sie sie oder entfernen Sie die Linie',
  'sector-gap':
    'Zwischen den Teilen ist eine Lücke (einer endet bei {end}, der nächste beginnt bei {start}). Verbinden Sie sie oder geben Sie jedem ein eigenes <sec>',
  'circle-not-alone': 'Ein Kreis muss in seinem <{element}> allein stehen',
  'empty-shape': '<{element}> ist leer. Entfernen Sie es; ein leeres <g> löscht eine Geometrie',
  'hole-before-ring': 'Ein Loch steht vor dem Ring. Jedes <h> gehört hinter das <lr>, in dem es liegt',
  'hole-outside-ring': 'Ein Loch liegt nicht im Ring davor und bleibt, wie es ist. Prüfen Sie die Fläche',
  'bad-justification': 'j={code} ist keine Ausrichtung. Verwenden Sie zwei Ziffern von 1 bis 5, etwa 21',
  'curves-approximated': 'Elemente vom Typ {name} ({count}) wurden als kurze gerade Strecken gelesen',

  // Files, archives and encodings
  'empty-file': 'Die Datei ist leer, oder das Archiv enthält keine Daten',
  truncated: 'Die Datei ist unvollständig. Liefern Sie sie ganz',
  'unknown-content': 'Der Inhalt hat keines der Formate, die geodelta liest ({formats})',
  'file-changed': 'Die Datei hat sich beim Lesen geändert. Versuchen Sie es erneut, wenn sie fertig ist',
  'file-too-large': 'Die Datei ist zu groß. Teilen Sie sie oder bitten Sie den Eigentümer um eine höhere Grenze',
  'unpacked-too-large':
    'Entpackt hat das Archiv mehr als {limit} Bytes. Liefern Sie die Datei ungepackt oder wenden Sie sich an den Eigentümer',
  'record-too-large': 'Ein Datensatz ist zu groß. Teilen Sie ihn',
  'nesting-too-deep': 'Der Inhalt ist zu tief verschachtelt',
  'bad-archive':
    'Das Archiv ist nicht verwendbar: Es ist beschädigt oder mit einem Passwort geschützt, oder seine Dateien passen nicht zusammen',
  'member-skipped': 'Diese Datei im Archiv wurde nicht als Daten gelesen und übergangen',
  'encoding-doubtful': 'Die Zeile scheint anders kodiert zu sein als der Rest der Datei. Prüfen Sie ihre Buchstaben',
  'encoding-inferred':
    'Die Datei wurde ihrem Inhalt nach als {encoding} gelesen. Ist das falsch, informieren Sie den Eigentümer',
  'encoding-invalid': 'Die Datei enthält Bytes, die nicht zu ihrer Kodierung passen. Exportieren Sie sie erneut',
  'encoding-mixed':
    'Die Datei ist teils UTF-8, diese Zeile aber nicht. Speichern Sie die ganze Datei in einer Kodierung',
  'encoding-undecided':
    'Es ist nicht erkennbar, ob der Text in windows-1250 oder ISO-8859-2 vorliegt. Geben Sie die Kodierung in der Datei an oder vereinbaren Sie sie mit dem Eigentümer',
  'encoding-unknown': 'Die Kodierung der Datei wird nicht unterstützt. Speichern Sie sie als UTF-8',
  'bad-change': 'Die Änderungsdatei hat nicht die vorgeschriebene Form',

  // Writing a file
  'not-held': 'Das Format kann einen Teil dieser Daten nicht aufnehmen',
  'beyond-specification':
    'Die Datei enthält etwas, das die Spezifikation des Formats nicht erlaubt. Andere Programme lesen sie vielleicht falsch',
  'unwritable-character': 'Ein Zeichen lässt sich in diesem Format nicht schreiben. Wählen Sie ein anderes Format',
  'unwritable-key': 'Objektart oder ID lassen sich in diesem Format nicht schreiben. Wählen Sie ein anderes Format',
  'unwritable-number': 'Eine Koordinate lässt sich in diesem Format nicht schreiben',
  'reference-not-written':
    'Ein Verweis auf ein Objekt ohne ID, das nicht in dieser Datei steht, wurde nicht geschrieben',

  // GeoPackage, tables, DXF and JSON
  'bad-gpkg':
    'Das GeoPackage ist beschädigt oder unvollständig. Schließen Sie das Projekt in Ihrem Programm und liefern Sie die Datei erneut',
  'layer-converted': 'Der Layer {table} wurde von {from} nach {to} umgerechnet, in das System des ersten Layers',
  'layer-skipped': 'Der Layer {table} ist eine Sicht oder ein Raster oder fehlt, und wurde übergangen',
  'log-missing':
    'Das GeoPackage wurde vielleicht kopiert, während ein Programm es geöffnet hatte. Die letzten Änderungen stehen dann in einer -wal-Datei, die nicht mitkam. Prüfen Sie, ob alle Ihre Änderungen aufgeführt sind',
  'ambiguous-column':
    'Die Spalte {column} kann der gekürzte Name mehrerer Felder sein ({choices}). Lassen Sie einige unveränderte Zeilen in der Datei oder verwenden Sie ein Format mit langen Namen',
  'bad-row': 'Eine Tabellenzeile passt nicht zu den Spalten oder hat falsche Anführungszeichen',
  'bad-shapefile':
    'Das Shapefile ist beschädigt, oder seine Dateien gehören nicht zusammen. Speichern Sie den Layer erneut',
  'column-skipped':
    'Die Spalte {column} hat den dBASE-Typ {type}, der nicht gelesen wird. Speichern Sie sie als Text oder Zahl',
  'incomplete-set': 'Die zugehörige Datei {ending} fehlt. Liefern Sie den ganzen Satz, am besten in einem Zip',
  'missing-column': 'Der Datei fehlt die Spalte {column}, die die Vereinbarung nennt. Korrigieren Sie die Kopfzeile',
  'missing-header':
    'Die Datei beginnt mit Daten und hat keine Kopfzeile. Ergänzen Sie eine Zeile mit den Spaltennamen oder vereinbaren Sie diese mit dem Eigentümer',
  'repeated-column': 'Zwei Spalten heißen {column}. Benennen Sie eine um oder entfernen Sie sie',
  'spreadsheet-damage': 'Eine Tabellenkalkulation hat einen Wert beschädigt. Importieren Sie die Spalten dort als Text',
  'spreadsheet-undone':
    'Eine Tabellenkalkulation hat wohl die Schreibweise in {column} geändert, etwa „{sent}“ in „{found}“. Solche Zellen gelten als unverändert. Prüfen Sie die, die Sie in dieser Spalte bearbeitet haben',
  'unwritable-layer': 'Der Layer lässt sich in diesem Format nicht schreiben. Wählen Sie ein anderes Format',
  'bad-dxf': 'Die DXF-Zeichnung lässt sich so nicht lesen',
  'not-ascii-dxf':
    'Dies ist eine Datei im Format {format}, das geodelta nicht liest. Speichern Sie die Zeichnung als ASCII-DXF',
  'entities-skipped': 'Einige Elemente der Zeichnung wurden übergangen. Prüfen Sie ihren Layer und Typ',
  'json-malformed': 'Die Datei ist kein gültiges JSON',
  'json-forgiven': 'Die Datei enthält etwas, das JSON nicht erlaubt, wurde aber trotzdem gelesen',
  'not-geojson': 'Die Datei ist JSON, aber kein GeoJSON. Exportieren Sie die Daten als GeoJSON',

  // XML
  'xml-malformed': 'Die Datei ist kein wohlgeformtes XML',
  'xml-bad-character': 'XML darf das Zeichen {character} nicht enthalten. Entfernen Sie es',
  'xml-doctype':
    'Der DOCTYPE deklariert Entitäten oder Vorgaben, die nie aufgelöst werden. Exportieren Sie die Datei ohne ihn',
  'xml-trailing-content':
    'Nach dem Ende des Wurzelelements folgt weiterer Inhalt. Liefern Sie jedes Dokument als eigene Datei',
  'xml-unknown-entity':
    '„{name}“ ist keine Entität von XML. Schreiben Sie das Zeichen selbst oder &amp; für ein Und-Zeichen',
  'xml-forgiven': 'Die Datei enthält ein Zeichen, das XML so nicht erlaubt, wurde aber trotzdem gelesen',
  'html-entity': 'Die Datei hat HTML-Entitäten, die XML nicht kennt. Sie wurden wie in HTML gelesen',
  'undeclared-prefix':
    'Das Präfix {prefix} ist nicht deklariert. Der Inhalt bleibt in einem Ersatz-Namensraum erhalten',
  'wrong-root': 'Das Wurzelelement passt nicht zum Format der Datei',
  'unknown-element': '<{element}> gehört nicht in <{parent}>. Entfernen Sie es oder verschieben Sie seinen Inhalt',
  'unknown-attribute':
    'Das Attribut {name} von <{element}> gehört nicht zum Format und wird überall weggelassen. Senden Sie es als Eigenschaft, um es zu behalten',
  'missing-attribute': 'Dem Element <{element}> fehlt das Attribut {name}',
  'stray-text': 'Text steht dort, wo das Format keinen erlaubt. Entfernen Sie ihn',
  'ambiguous-xlink': 'Mehrere Elemente haben die ID „{id}“, auf die verwiesen wird. Jedes braucht eine eigene',
  'xlink-loop': 'Die Geometrie ist durch xlinks definiert, die eine Schleife bilden. Lösen Sie sie auf',

  // SWING
  'ambiguous-idr':
    'Die Datensätze in den Zeilen {first} und {second} haben beide die IDR {idr}. Nummerieren Sie einen um',
  'unknown-idr':
    'Kein Datensatz der Datei hat die IDR {idr}. Ergänzen Sie ihn oder verweisen Sie mit TYP und ID darauf',
  'bad-character': 'Die Zeile enthält das Steuerzeichen U+{codePoint}, das SWING nicht erlaubt. Entfernen Sie es',
  'bad-checksum':
    'Die Prüfsumme der Zeilen {from} bis {to} stimmt nicht: Dort hat sich seit dem Schreiben der Datei etwas geändert',
  'checksum-ignored': 'Die Prüfsumme der Zeilen {from} bis {to} stimmt nicht. Sie wurden auf Wunsch trotzdem gelesen',
  'bad-first-line': 'Die Datei beginnt weder mit SWING.w.3.00 noch mit SWDE.w.2.00',
  'bad-line': 'Die Zeile hat nicht die Felder, die zu ihrem Typ gehören',
  'misplaced-line': 'Diese Zeile gehört nicht an diese Stelle. Korrigieren oder entfernen Sie sie',
  'missing-end': 'Einem Datensatz, einem Abschnitt oder einer Linie fehlt die Endzeile',
  'bad-mesh': 'Das Geländemodell wiederholt eine Punktnummer, oder ein Dreieck nennt einen unbekannten Punkt',
  'bad-status': 'ST_OBJ ist {status}. Geben Sie zwei Ziffern von 0 bis 2 an, etwa 11',
  'empty-link': 'Der Verweis {name} nennt kein Ziel und wird weggelassen',
  'not-a-point': 'Der Datensatz in Zeile {line} gibt keine Punktlage an. Verweisen Sie auf einen, der das tut',
  'reference-loop': 'Der Punkt in Zeile {line} übernimmt seine Lage von sich selbst. Geben Sie ihm Koordinaten',
  'raster-not-carried':
    'Der Verweis auf das Raster bleibt, aber das Bild {image} wird nicht übertragen. Geben Sie es gesondert weiter',
  'type-mismatch': 'Der Datensatz passt nicht zum deklarierten Typ, zur Länge, zur Anzahl oder zum Wörterbuch',

  // SOST
  'sost-chainage-outside':
    '<{element}> liegt bei Station {chainage}, muss aber ab {from} und unter {to} liegen. Verschieben Sie es in seinen Datenstrom',
  'sost-chainage-range': 'pikk {to} ist nicht größer als pikp {from}. Korrigieren Sie den Bereich',
  'sost-damage-pattern': '{name} ist „{value}“. Schreiben Sie drei Zeichen, jedes ein Leerzeichen oder 1',
  'sost-empty-run': 'Eine Messfahrt hat keinen Datenstrom. Entfernen Sie sie',
  'sost-extra-parameters':
    'Ein Meter hat nicht genau die Zusatzparameter, die der Kopf deklariert, in deren Reihenfolge',
  'sost-flag-value': 'Die Kennung {name} ist „{value}“. Verwenden Sie einen der Werte {allowed}',
  'sost-header-unknown': 'Der Kopf der Messfahrt {run} ist unbekannt und nennt daher nur Jahr und Fahrzeug',
  'sost-incomplete-run': 'Der Messfahrt fehlt <{name}>. Ergänzen Sie es',
  'sost-lane':
    '„{value}“ ist kein Fahrstreifen. Verwenden Sie 0 bis 6 oder den Namen eines Zusatz- oder Behelfsstreifens',
  'sost-missing-position': 'In <wgs> dürfen Datum, Zeit und Koordinaten nicht fehlen',
  'sost-mixed-years':
    'Der Kopf stammt aus dem Jahr {year}, aber seine Datenströme gelten als solche des ersten Jahres der Datei. Liefern Sie jedes Jahr gesondert',
  'sost-no-place':
    'Der Datenstrom hat kein {attribute}, daher kennzeichnet ihn nur seine Reihenfolge. Ergänzen Sie die Angabe',
  'sost-no-year': 'Kein Kopf nennt das Jahr. Ergänzen Sie <sostu_administracja rok="...">',
  'sost-parameter-declaration':
    'Es sind höchstens 50 Zusatzparameter erlaubt, ab 1 nummeriert und verschieden benannt. Korrigieren Sie den Kopf',
  'sost-patch-sum':
    'la ist „{patches}“, aber nla ist „{laid}“ und wla „{inlaid}“. Markieren Sie jede ihrer Flickstellen auch in la',
  'sost-record-count': 'Der Datenstrom hat {records} Datensätze für {distance} m. Er braucht einen je Meter',
  'sost-repeated-place':
    'Ein früherer Datenstrom hat dieselbe Lage, daher unterscheidet sie nur die Reihenfolge. Prüfen Sie beide',
  'sost-run-in-length': '<{element}> hat {count} Datensätze statt {least} bis {most}. Prüfen Sie die Messfahrt',
  'sost-run-start': 'Die Messfahrt beginnt bei Meter {from} statt 0. Prüfen Sie, ob sie vollständig ist',
  'sost-several-headers':
    'Die Messfahrten haben verschiedene Köpfe, und jeder steht vor seinen Fahrten, obwohl das Schema nur einen erlaubt',
  'sost-several-kinds':
    'Eine SOST-Datei fasst eine Messung eines Jahres, die Daten enthalten aber {kinds}. Wenden Sie sich an den Eigentümer',
  'sost-stray-text': 'Zwischen Elementen steht Text, der nicht erhalten bleibt. Entfernen Sie ihn',
  'sost-unknown-camera':
    'Ein Foto stammt von der Kamera „{camera}“, die der Kopf nicht deklariert. Deklarieren Sie sie',
  'sost-value-count': 'Ein Datensatz hat {count} Höhen statt {expected}. Korrigieren Sie ihn',

  // JVF DTM, and answers with a partner's IDs
  'missing-property.jvf':
    'Es fehlt {name}, das JVF DTM verlangt. Ergänzen Sie den Wert am Objekt oder eine Konstante in der Vereinbarung',
  'mixed-srs.jvf': 'Die Geometrie ist in {other}, aber JVF DTM ist immer in EPSG:5514. Rechnen Sie sie um',
  'wrong-type.jvf': 'Der Wert „{value}“ hat nicht den Typ {type}, den {name} verlangt',
  'records-ignored.jvf-answer':
    'Die Datei ist eine Antwort mit ID-Paaren ({count}), nicht mit Objekten. Vermerkt werden sie nur, wenn der Partner sie liefert',
  'partner-finding': 'Der Partner meldet: {cause}',
  'partner-finding.error': 'Der Partner meldet einen Fehler: {cause}',
  'partner-finding.warning': 'Der Partner warnt: {cause}',
};
