/** Why a feature is in conflict. The English is `REASONS` in sync/records/conflict.ts. */
export const reasons: Readonly<Record<string, string>> = {
  'both-edited': 'die Zentrale hat inzwischen einen anderen Wert',
  'deleted-in-hub': 'das Objekt ist in der Datei geändert, wurde aber in der Zentrale gelöscht',
  'edited-in-hub': 'das Objekt ist in der Datei gelöscht, wurde aber in der Zentrale geändert',
  'link-deleted': 'es verweist auf ein Objekt, das in der Zentrale gelöscht wurde',
  'still-linked': 'das Objekt ist in der Datei gelöscht, aber in der Zentrale verweist inzwischen ein anderes darauf',
  'read-only': 'Sie dürfen es nur lesen',
  'not-lent': 'das Objekt gehört nicht zu dieser Ausleihe',
  'outside-area': 'das Objekt ist neu und liegt außerhalb des Gebiets der Ausleihe',
  'out-of-scope': 'das Objekt liegt außerhalb Ihres vereinbarten Umfangs',
  locked: 'das Objekt ist an jemand anderen verliehen',
  missing: 'das Objekt wurde verliehen, fehlt aber in der Datei: Sie ist unvollständig, oder es wurde gelöscht',
  'mass-delete': 'das Objekt fehlt in der Datei, zusammen mit ungewöhnlich vielen anderen',
  'stale-file':
    'die Datei hat den Inhalt oder die Nummer einer älteren Lieferung und ist vielleicht eine veraltete Kopie',
  'maybe-other': 'das Objekt ähnelt nicht dem, das die Zentrale unter dieser ID führt, und ist vielleicht neu',
  'set-back': 'die Datei bringt einen älteren Stand zurück und ist vielleicht eine veraltete Kopie',
  'never-delivered':
    'Sie haben das Objekt offenbar erhalten, aber es fehlt in diesem Gesamtexport und in allen früheren',
  'maybe-corrected':
    'an seiner Stelle liegt ein Datensatz ohne ID mit anderen Werten, der eine Korrektur oder ein neues Objekt sein kann',
  'maybe-renumbered':
    'das Objekt ist neu, kann aber eines sein, das Sie erhalten haben und das in diesem Gesamtexport fehlt',
  'key-taken': 'das Objekt ist neu, aber ein anderes hat schon diesen Schlüssel',
  'key-ambiguous': 'sein Schlüssel oder einer, auf den es verweist, kann in Ihren Daten mehrere Objekte meinen',
  undo: 'die Datei würde die Änderung eines Partners rückgängig machen, die die Zentrale bereits hat',
  'left-out': 'der Eigentümer hat das Objekt ausgelassen',
  'maybe-redrawn': 'das Objekt kam ohne ID und in anderer Form oder Lage zurück, kann also auch ein neues sein',
  'earlier-held': 'das Objekt ist in einer früheren Lieferung von Ihnen neu, über die zuerst entschieden werden muss',
};
