import type { ReceiptTexts } from '../en/receipt.js';

export const receipt: ReceiptTexts = {
  title: 'Quittung für Lieferung {delivery}',
  file: 'Datei',
  from: 'Von',
  time: 'Zeit',
  counts: '{inserted} eingefügt, {updated} geändert, {deleted} gelöscht',

  applied: 'Als Revision {revision} übernommen: {counts}.',
  wouldApply: 'Würde übernommen: {counts}.',
  unchanged: 'Angenommen. Die Datei ändert nichts.',
  wouldChangeNothing: 'Die Datei würde nichts ändern.',
  turnedDown: 'Nicht übernommen: Alle Änderungen der Datei wurden abgelehnt.',
  wouldBeTurnedDown: 'Nichts würde übernommen: Alle Änderungen der Datei würden abgelehnt.',
  duplicate: 'Dies ist ein Duplikat der bereits übernommenen Lieferung {delivery}. Es wurde nicht erneut übernommen.',
  refused: 'Zurückgewiesen. Nichts wurde übernommen. Korrigieren Sie die Datei und liefern Sie sie erneut.',
  held: 'Als Vorgang {transaction} zurückgestellt',
  wouldBeHeld: 'Würde zurückgestellt',
  heldWhole: '{held}: Die ganze Datei wartet auf die Entscheidung des Eigentümers. Nichts wurde übernommen.',
  heldConflicts:
    '{held}: {count} {count, plural, one {Konflikt wartet} other {Konflikte warten}} auf die Entscheidung des Eigentümers. Nichts wurde übernommen.',
  awaitsApproval:
    'Die Datei hat die Prüfungen bestanden und wartet als Vorgang {transaction} auf die Freigabe durch den Eigentümer. Bis dahin wird nichts übernommen.',
  wouldAwaitApproval: 'Die Datei besteht die Prüfungen und würde auf die Freigabe durch den Eigentümer warten.',
  pending: 'Ausstehend: {counts}.',
  staysOpen: 'Die Ausleihe {transaction} bleibt offen.',
  closed: 'Die Ausleihe {transaction} ist abgeschlossen.',

  approved: 'Vom Eigentümer freigegeben.',
  rejected: 'Vom Eigentümer abgelehnt. Nichts wurde übernommen.',
  correctAndReturn: 'Die Ausleihe {transaction} bleibt offen. Korrigieren Sie die Datei und liefern Sie sie erneut.',
  cancelled: 'Vom Eigentümer storniert. Nichts wurde übernommen.',
  replaced: 'Durch eine spätere Lieferung ersetzt. Aus dieser Datei wurde nichts übernommen.',
  reverted:
    'Die Datei wurde als Revision {revision} übernommen ({counts}), aber der Eigentümer hat diese Revision später zurückgenommen.',
  replaces:
    'Sie ersetzt Ihre {count, plural, one {zurückgestellte Lieferung} other {zurückgestellten Lieferungen}} {deliveries}.',
  reviewer: 'Entschieden von: {name}',
  reason: 'Grund:',
  remarks: 'Anmerkungen:',
  leftOut: 'Vom Eigentümer ausgelassen und nicht übernommen:',

  matches: 'Ohne IDs zugeordnet: {key} nach Schlüssel, {content} nach gleichem Inhalt, {similarity} nach Ähnlichkeit.',
  similar: 'Nach Ähnlichkeit zugeordnet:',
  score: '{feature}, Übereinstimmung {score}',
  renumbered: 'Unter neuen IDs erkannt ({count}):',
  sentAs: '{feature} wurde als {id} gesendet',
  conflicts: 'Konflikte:',
  base: 'vorher',
  hub: 'Zentrale',
  partner: 'Datei',
  merged: 'vereint',
  decided: '{by, select, policy {Laut Vereinbarung} other {Vom Eigentümer}} entschieden: {result}.',
  'taken.hub': 'Der Wert der Zentrale bleibt',
  'taken.partner': 'Der Wert der Datei wurde übernommen',
  'taken.merged': 'Beide Änderungen wurden vereint',
  'taken.value': 'Ein korrigierter Wert wurde übernommen',
  leftAlone: 'Nicht angetastet, weil die Datei nur einen älteren Stand hat ({count}):',
  insertedOrDeleted: 'inzwischen eingefügt oder gelöscht',
  problems: 'Probleme:',
  line: 'Zeile {line}',
  warning: 'Warnung',
  more: 'und {count} weitere',

  'notice.cancelled': 'Der Eigentümer hat den Vorgang {transaction} storniert.',
  'notice.notApplied': 'Ihre zurückgestellte Lieferung {delivery} wurde nicht übernommen.',
  'notice.noReturn': 'Seine Dateien können nicht mehr zurückgegeben werden.',
  'notice.extended': 'Der Eigentümer hat die Frist der Ausleihe {transaction} geändert.',
  'notice.reopened':
    'Der Eigentümer hat die Ausleihe {transaction} wieder geöffnet. Sie können ihre Dateien erneut zurückgeben.',
  'notice.deadline': 'Rückgabe bis {deadline}.',
  'notice.reverted':
    'Der Eigentümer hat die Revision {revision} aus Ihrer Lieferung zurückgenommen. Deren Änderungen gelten nicht mehr.',
  'notice.restored':
    'Der Eigentümer hat die zurückgenommene Revision {revision} aus Ihrer Lieferung wiederhergestellt. Deren Änderungen gelten wieder.',
  'notice.note': 'Hinweis des Eigentümers zur Ausleihe {transaction}:',
  'notice.waits': '{file} wartet: {reason}.',
};
