/** Why a feature is in conflict. The English is `REASONS` in sync/records/conflict.ts. */
export const reasons: Readonly<Record<string, string>> = {
  'both-edited': 'centrala ma w międzyczasie inną wartość',
  'deleted-in-hub': 'obiekt zmieniono w pliku, ale w centrali został usunięty',
  'edited-in-hub': 'obiekt usunięto w pliku, ale w centrali został zmieniony',
  'link-deleted': 'wskazuje na obiekt, który został usunięty w centrali',
  'still-linked': 'obiekt usunięto w pliku, ale w centrali powiązano z nim inny',
  'read-only': 'masz do niego dostęp tylko do odczytu',
  'not-lent': 'obiekt nie był częścią tego wypożyczenia',
  'outside-area': 'obiekt jest nowy i leży poza obszarem wypożyczenia',
  'out-of-scope': 'obiekt jest poza Twoim uzgodnionym zakresem',
  locked: 'obiekt jest wypożyczony komuś innemu',
  missing: 'obiekt wypożyczono, ale brak go w pliku: plik jest częściowy albo obiekt usunięto',
  'mass-delete': 'w pliku brak tego obiektu i nietypowo wielu innych',
  'stale-file': 'plik ma treść lub numer starszej dostawy i może być nieaktualną kopią',
  'maybe-other': 'obiekt nie przypomina tego, który centrala ma pod tym ID, i może być nowy',
  'set-back': 'plik przywraca starszy stan i może być nieaktualną kopią',
  'never-delivered':
    'obiekt najwyraźniej do Ciebie dotarł, ale brak go w tym pełnym eksporcie i we wszystkich wcześniejszych',
  'maybe-corrected':
    'w jego miejscu leży rekord bez ID z innymi wartościami, który może być poprawką albo nowym obiektem',
  'maybe-renumbered':
    'obiekt jest nowy, ale może być obiektem, który do Ciebie wysłano i którego brak w tym pełnym eksporcie',
  'key-taken': 'obiekt jest nowy, ale ten klucz ma już inny',
  'key-ambiguous': 'jego klucz albo klucz, na który wskazuje, może w Twoich danych oznaczać kilka obiektów',
  undo: 'plik cofnąłby zmianę innego partnera, którą centrala już ma',
  'left-out': 'właściciel danych pominął ten obiekt',
  'maybe-redrawn': 'obiekt wrócił bez ID i w innym kształcie lub miejscu, więc może też być nowy',
  'earlier-held': 'obiekt jest nowy w Twojej wcześniejszej dostawie, którą trzeba rozstrzygnąć najpierw',
};
