/** A sentence for each problem code that a partner can meet, and for some message keys. See ../problem-text.ts. */
export const problems: Readonly<Record<string, string>> = {
  // Tokens, limits and the daemon
  'bad-token': 'Token chybí, je neznámý, odvolaný nebo mu skončila platnost',
  'bad-token.expired': 'Platnost tokenu skončila. Požádejte správce o nový',
  'bad-token.unknown': 'Token je neznámý nebo odvolaný. Požádejte správce o nový',
  'bad-call': 'Požadavek není správný',
  'bad-call.upload-broken': 'Odesílání se přerušilo. Pošlete soubor znovu',
  'too-many-requests': 'Přišlo příliš mnoho požadavků. Zkuste to za minutu',
  'too-many-requests.tokens':
    'Z této adresy přišlo příliš mnoho chybných tokenů. Zkontrolujte token a zkuste to za {seconds} s',
  'too-many-requests.uploads':
    'Limit odeslaných souborů za minutu je {limit}. Nic nebylo přijato. Pošlete soubor znovu za {seconds} s',
  'cross-site': 'Požadavky z jiných webů se odmítají. Otevřete portál přímo, nebo informujte správce',
  'foreign-host': 'Centrála na této adrese neodpovídá. Správce ji může přidat do http.hosts',
  'hub-failed': 'Centrále se to nepodařilo. Zkuste to později, nebo informujte správce',
  'no-such-file': 'Takový soubor neexistuje',
  'no-such-file.outbox': 'Tento soubor už ke stažení není. Načtěte seznam znovu',
  'no-such-route': 'Taková adresa neexistuje. Viz /api/v1/openapi.json',
  'not-allowed': 'K tomu nemáte oprávnění',
  'unknown-partner': 'Takový partner neexistuje',
  'unknown-format': 'Tento formát není k dispozici',
  'unknown-format.not-agreed': 'Dohoda formát {name} nepovoluje. Vyberte z těchto: {formats}',
  'unknown-feed': 'Taková aktualizace není k dispozici',
  'unknown-delivery': 'Dodávka {number} neexistuje',
  'upload-too-large': 'Soubor smí mít nejvýše {limit} bajtů. Zabalte jej do zipu, nebo požádejte správce o vyšší limit',
  'file-waits': 'Soubor zatím nelze převzít',
  'file-waits.unreadable': 'Centrála nemá oprávnění soubor číst. Povolte čtení skupině, například příkazem chmod 640',
  'not-a-file': 'Toto je odkaz nebo speciální soubor. Odevzdejte samotný soubor',
  'set-aside':
    'Centrála při čtení souboru {times}× selhala, a proto jej odložila. Rozdělte velmi velké prvky, nebo se obraťte na správce',
  'more-problems': 'Další problémy ({count}) nejsou uvedeny',

  // Check-outs and the order of files
  'unknown-transaction': 'Taková výpůjčka neexistuje',
  'unknown-transaction.loan': 'Nemáte žádnou neukončenou výpůjčku {id}',
  'no-transaction':
    'Soubor nepatří k žádné vaší otevřené výpůjčce. Požádejte správce o novou, nebo o znovuotevření původní',
  'which-transaction': 'Soubor může patřit k více výpůjčkám ({choices}). Vyberte v portálu, kterou vracíte',
  'wrong-state': 'Současný stav výpůjčky to nedovoluje',
  'changed-between-loans':
    'Přepisujete {fields}, což po vaší poslední výpůjčce změnil někdo jiný. Pokud jste pracovali v jejím souboru, zkontrolujte výsledek',
  'drops-held-edit':
    'Soubor nahrazuje pozdržený soubor, ale chybí v něm jedna z jeho úprav. Odevzdejte jeden soubor se všemi změnami',
  'id-reassigned':
    'Od zapůjčení jste prvek přečíslovali, nebo jeho ID použili pro nový, takže zapůjčený prvek má nyní ID {id}. Dejte záznamu toto ID',
  'older-edition': 'Soubor má verzi {version}, ale již byla odevzdána verze {delivered}. Opravujte tu',
  'out-of-sequence': 'Dřívější očíslovaný soubor chybí, nebo je pozdržen. Odevzdávejte soubory v pořadí',
  'no-end': 'Soubor se nepodařilo sloučit ani na {attempts}. pokus. Odevzdejte jej po menších částech',

  // Records, IDs and links
  'duplicate-key': 'Stejné ID nebo klíč má více záznamů či prvků. Každý prvek musí mít vlastní',
  'duplicate-key.repeated': 'Tento klíč už je na řádku {line}. Každý prvek smí mít jen jeden záznam',
  'shared-key': 'Tuto hodnotu dohodnutého klíče má více prvků. Správce ji musí učinit jedinečnou',
  'id-collision': 'Toto ID má jiný prvek, a proto zůstávají oba. Vaše ID se nemění a druhý prvek uvidíte jako {id}',
  'unknown-id': 'Takový prvek neexistuje. Zkontrolujte jeho druh a ID',
  'missing-kind': 'U záznamu chybí druh prvku, nebo v souboru chybí celá vrstva',
  'missing-kind.layer':
    'Soubor nemá vrstvu tohoto druhu, a proto zapůjčené prvky ({count}) zůstávají beze změny. Chcete-li smazat všechny, vraťte vrstvu prázdnou',
  'missing-key': 'Záznam nemá ID. Doplňte je',
  'repeated-key': 'Klíč {name} je v jednom záznamu dvakrát. Ponechte jeden',
  'too-many-keys': 'Záznam má více než {limit} klíčů. Ostatní pošlete jako atributy',
  'bad-key': '{name} má hodnotu {value}. Musí to být jeden prostý text nebo číslo',
  'bad-mark': 'Značka změny není platná. Použijte značku pro vložení, změnu či smazání, nebo ji vynechte',
  'marks-in-snapshot':
    'Soubor má značky změn, ale platí za úplný export, takže maže, co v něm chybí ({deletes} z {delivered} prvků). Není-li to záměr, odevzdejte celý soubor',
  'dangling-link': 'Odkaz vede na prvek, který neexistuje nebo je smazán',
  'dangling-reference': 'Prvek prochází bodem {kind} {id}, který neexistuje. Odevzdejte bod spolu s ním',
  'point-in-use': 'Bod nelze smazat, dokud jej používají jiné prvky. Změňte nebo smažte i ty',
  'hidden-ignored': 'Záznam má pole, která vám dohoda skrývá. Ta se ignorují',
  'records-ignored': 'Tento nový záznam byl podle dohody přeskočen',
  'records-ignored.pl-gml-closed': 'Ukončená verze bez následnice a bez koniecObiekt byla přeskočena',
  untranslated: 'Druh nebo pole má jiný název, než je dohodnuto',
  'repeated-property': 'Sloupec {column} i další sloupec udávají {name}. Jeden z nich vyprázdněte',
  'two-values':
    '{name} je na jednom místě změněno na „{one}“ a na jiném na „{other}“. Sjednoťte hladinu, atribut bloku a rozšířená data',

  // Rules
  'missing-property': 'Pole {name} je povinné',
  'value-not-allowed': '{name} musí být jedna z hodnot {choices}, nikoli {value}',
  'wrong-type':
    '{name} musí být {type, select, integer {celé číslo} number {číslo s desetinnou tečkou} date {datum} boolean {0, 1, true nebo false} other {text}}, nikoli {value}',
  'wrong-geometry': 'Geometrie není dohodnutého typu',
  'invalid-geometry': 'Geometrie není platná',
  'out-of-range': 'Hodnota je mimo povolený rozsah',
  'out-of-range.between': '{name} musí být číslo od {min} do {max}, nikoli {value}',
  'out-of-range.max': '{name} musí být číslo nejvýše {max}, nikoli {value}',
  'out-of-range.min': '{name} musí být číslo nejméně {min}, nikoli {value}',
  'pattern-mismatch': '{name} musí odpovídat vzoru {pattern}, což {value} nesplňuje',
  'affects-unseen':
    'Kvůli této změně poruší pravidlo prvek, který nevidíte. Vraťte ji, nebo se zeptejte správce, co na tomto prvku závisí',
  'broken-link': 'Prvek odkazuje na prvek, který neexistuje nebo který tento soubor maže',
  'loose-end': 'Konec linie se nedotýká žádného prvku, na který má navazovat',
  'loose-end.own': 'Konec linie se nedotýká žádného prvku druhu {kinds} (tolerance {tolerance} m)',
  'loose-end.stranded':
    'Po změně prvku {kind} {id} se konec linie nedotýká žádného prvku druhu {kinds} (tolerance {tolerance} m)',
  'not-lying-on': 'Prvek neleží na žádném prvku, na kterém má ležet',
  'not-lying-on.own': 'Prvek neleží na žádném prvku druhu {kinds} (tolerance {tolerance} m)',
  'not-lying-on.stranded':
    'Po změně prvku {kind} {id} tento prvek neleží na žádném prvku druhu {kinds} (tolerance {tolerance} m)',
  'moves-locked': 'Přesun bodu mění prvek, který jím prochází a je zapůjčen někomu jinému',
  'not-unique': 'Hodnota musí být jedinečná, ale má ji i jiný prvek',
  'not-unique.named': 'Hodnota {names} musí být jedinečná, ale {values} má i {kind} {id}',
  'not-unique.unseen': 'Hodnota {names} musí být jedinečná, ale {values} má i jiný prvek',
  overlap: 'Prvek se překrývá s jiným',
  'overlap.area': 'Prvek se překrývá s {kind} {id} na ploše {size} m²',
  'overlap.line': 'Prvek vede po {kind} {id} v délce {size} m',
  stacked: 'Prvek leží na stejném místě jako jiný',
  'stacked.named': 'Prvek leží na stejném místě jako {kind} {id}',

  // Guards
  'cleared-column':
    'Pole {name} je vymazáno u všech prvků druhu {kind}, které je měly ({count}). Sloupec se zřejmě při ukládání ztratil',
  'datum-shift': 'Prvky se společně posunuly o {metres} m. Soubor byl zřejmě převeden s jinou transformací',
  'uniform-shift': 'Prvky se společně posunuly o {metres} m. Zřejmě byly omylem přetaženy, nebo převedeny tam a zpět',
  'far-move': 'Prvek se posunul o {metres} m, což je nepravděpodobně daleko. Zkontrolujte souřadnice',
  'doubled-kind':
    'Druh prvku je pro centrálu nový, ale prvek vypadá jako kopie {kind} {id}. Pokud soubor druhy ztratil nebo změnil, opravte je a odevzdejte jej znovu',
  'foreign-loan': 'Soubor patří k výpůjčce jiného partnera. Zřejmě byl odevzdán omylem',
  'garbled-text': 'Písmena v textu jsou poškozená. Soubor byl zřejmě načten nebo uložen v nesprávném kódování',
  'hidden-column':
    'Nový sloupec {name} druhu {kind} zřejmě opakuje sloupec, který některá dohoda skrývá, a byl by pod tímto názvem předán dál',
  'joined-list':
    'Seznamy ({count}) jsou spojeny do jednoho textu, například {name} z {was} na {now}. Soubor zřejmě prošel formátem bez seznamů',
  'mass-delete': 'Soubor by smazal {count} z {of} prvků, protože v něm chybí. Možná není celý',
  'new-column': 'Soubor má sloupec, který je pro tento druh nový',
  'new-column.alone': 'Sloupec {name} je pro druh {kind} nový. Počet vyplněných prvků: {count}',
  'new-column.beside': 'Sloupec {name} je pro druh {kind} nový, ale existuje {known}. Zřejmě jde o překlep',
  'new-kind': 'Soubor má druh prvků, který je pro centrálu nový. Zkontrolujte jeho název',
  'truncated-column':
    'Pole {name} je vymazáno u prvků druhu {kind} ({count}) a objevuje se sloupec {now}. Soubor zřejmě prošel formátem, který zkracuje názvy',
  'wrong-format':
    'Tento úplný export je ve formátu {format} místo dohodnutého {agreed} a smazal by prvky ({count}). Zřejmě byl odevzdán omylem',

  // Coordinates and geometry
  'crs-unknown': 'Souřadnicový systém není znám, nebo jej nelze převést',
  'outside-crs': 'Prvek leží daleko mimo území svého souřadnicového systému. Zkontrolujte systém, pořadí os a jednotky',
  'bad-crs': 'Souřadnicový systém je uveden chybně. Uveďte pro celý soubor jeden kód EPSG',
  'mixed-srs':
    'Geometrie je v systému {other}, na rozdíl od první v souboru. Každý systém odevzdejte ve zvláštním souboru',
  'unknown-srs': 'Systém {srsName} není znám, a proto se souřadnice berou, jak jsou. Systém je třeba uvést v dohodě',
  'bad-geometry': 'Geometrie je poškozená. Nakreslete ji znovu',
  'bad-number': 'Souřadnice nebo míra není číslo',
  'bad-position': '{name}="{text}" není počet stupňů od -{limit} do {limit}. Bod opravte, nebo odstraňte',
  'bad-height': '<ele> neobsahuje číslo. Hodnota zůstává jako text a bod nemá výšku',
  'bad-dimension': 'Čísla v geometrii netvoří polohy o dvou nebo třech souřadnicích. Opravte je, nebo srsDimension',
  'decimal-comma': 'Poloha má desetinné čárky, které byly přečteny jako tečky',
  'ordinates-dropped': 'Míry, nebo výšky uvedené jen u některých bodů, byly vynechány',
  'absurd-arc':
    'Oblouk má poloměr {radius} při vzdálenosti konců {chord}. Zkontrolujte jej: místo bodu na oblouku je možná zadán střed',
  'open-ring': 'Obvod plochy není uzavřen. Musí končit ve svém prvním bodě',
  'short-segment': 'Linie má příliš málo bodů. Doplňte je, nebo ji odstraňte',
  'sector-gap':
    'Mezi částmi je mezera (jedna končí v {end}, další začíná v {start}). Spojte je, nebo každé dejte vlastní <sec>',
  'circle-not-alone': 'Kružnice musí být ve svém <{element}> sama',
  'empty-shape': '<{element}> je prázdný. Odstraňte jej; geometrii vymaže prázdný <g>',
  'hole-before-ring': 'Otvor je uveden před obvodem. Každý <h> patří za <lr>, ve kterém leží',
  'hole-outside-ring': 'Otvor neleží uvnitř předchozího obvodu a zůstává, jak je zapsán. Zkontrolujte plochu',
  'bad-justification': 'j={code} není platné zarovnání. Použijte dvě číslice od 1 do 5, například 21',
  'curves-approximated': 'Entity typu {name} ({count}) byly načteny jako krátké úsečky',

  // Files, archives and encodings
  'empty-file': 'Soubor je prázdný, nebo archiv neobsahuje žádná data',
  truncated: 'Soubor není celý. Odevzdejte jej úplný',
  'unknown-content': 'Obsah není v žádném z formátů, které geodelta čte ({formats})',
  'file-changed': 'Soubor se během čtení změnil. Zkuste to znovu, až bude hotový',
  'file-too-large': 'Soubor je příliš velký. Rozdělte jej, nebo požádejte správce o vyšší limit',
  'unpacked-too-large':
    'Po rozbalení má archiv více než {limit} bajtů. Odevzdejte soubor nezabalený, nebo se obraťte na správce',
  'record-too-large': 'Záznam je příliš velký. Rozdělte jej',
  'nesting-too-deep': 'Obsah je vnořen příliš hluboko',
  'bad-archive': 'Archiv nelze převzít: je poškozený či zaheslovaný, nebo obsahuje soubory, které k sobě nepatří',
  'member-skipped': 'Tento soubor z archivu nebyl načten jako data a byl přeskočen',
  'encoding-doubtful': 'Řádek vypadá, že má jiné kódování než zbytek souboru. Zkontrolujte jeho písmena',
  'encoding-inferred':
    'Soubor byl podle obsahu načten v kódování {encoding}. Pokud to není správně, informujte správce',
  'encoding-invalid': 'Soubor obsahuje bajty, které do jeho kódování nepatří. Exportujte jej znovu',
  'encoding-mixed': 'Soubor je zčásti v UTF-8, ale tento řádek ne. Uložte celý soubor v jednom kódování',
  'encoding-undecided':
    'Nelze určit, zda je text ve windows-1250, nebo v ISO-8859-2. Uveďte kódování v souboru, nebo je dohodněte se správcem',
  'encoding-unknown': 'Kódování souboru není podporováno. Uložte jej v UTF-8',
  'bad-change': 'Soubor změn nemá předepsanou podobu',

  // Writing a file
  'not-held': 'Formát nedokáže něco z těchto dat uložit',
  'beyond-specification':
    'Soubor obsahuje něco, co specifikace formátu nedovoluje. Jiné programy jej mohou číst chybně',
  'unwritable-character': 'Některý znak nelze v tomto formátu zapsat. Zvolte jiný formát',
  'unwritable-key': 'Druh nebo ID prvku nelze v tomto formátu zapsat. Zvolte jiný formát',
  'unwritable-number': 'Některou souřadnici nelze v tomto formátu zapsat',
  'reference-not-written': 'Odkaz na prvek, který nemá ID a není v tomto souboru, nebyl zapsán',

  // GeoPackage, tables, DXF and JSON
  'bad-gpkg': 'GeoPackage je poškozený nebo neúplný. Zavřete projekt ve svém programu a odevzdejte soubor znovu',
  'layer-converted': 'Vrstva {table} byla převedena z {from} do {to}, systému první vrstvy',
  'layer-skipped': 'Vrstva {table} je pohled, rastr, nebo chybí, a byla přeskočena',
  'log-missing':
    'GeoPackage byl možná zkopírován, když jej měl program otevřený. Poslední úpravy jsou pak v souboru -wal, který nepřišel. Zkontrolujte, že jsou uvedeny všechny vaše úpravy',
  'ambiguous-column':
    'Sloupec {column} může být zkráceným názvem více polí ({choices}). Ponechte v souboru několik nezměněných řádků, nebo použijte formát s dlouhými názvy',
  'bad-row': 'Řádek tabulky neodpovídá jejím sloupcům, nebo má chybné uvozovky',
  'bad-shapefile': 'Shapefile je poškozený, nebo jeho soubory nepatří k sobě. Uložte vrstvu znovu',
  'column-skipped': 'Sloupec {column} má typ dBASE {type}, který se nečte. Uložte jej jako text nebo číslo',
  'incomplete-set': 'Chybí soubor {ending}, který k tomuto patří. Odevzdejte celou sadu, nejlépe v jednom zipu',
  'missing-column': 'Soubor nemá sloupec {column}, který uvádí dohoda. Opravte záhlaví',
  'missing-header': 'Soubor začíná daty a nemá záhlaví. Přidejte řádek s názvy sloupců, nebo je dohodněte se správcem',
  'repeated-column': 'Dva sloupce se jmenují {column}. Jeden přejmenujte, nebo odstraňte',
  'spreadsheet-damage': 'Tabulkový procesor hodnotu poškodil. Importujte do něj sloupce jako text',
  'spreadsheet-undone':
    'Tabulkový procesor zřejmě přepsal sloupec {column}, například „{sent}“ na „{found}“. Takové buňky se berou jako nezměněné. Zkontrolujte ty, které jste v něm upravili',
  'unwritable-layer': 'Vrstvu nelze v tomto formátu zapsat. Zvolte jiný formát',
  'bad-dxf': 'Výkres DXF nelze v této podobě načíst',
  'not-ascii-dxf': 'Toto je soubor {format}, který geodelta nečte. Uložte výkres jako textový (ASCII) DXF',
  'entities-skipped': 'Některé entity výkresu byly přeskočeny. Zkontrolujte jejich hladinu a typ',
  'json-malformed': 'Soubor není platný JSON',
  'json-forgiven': 'Soubor obsahuje něco, co JSON nedovoluje, ale byl přesto načten',
  'not-geojson': 'Soubor je JSON, ale ne GeoJSON. Exportujte data jako GeoJSON',

  // XML
  'xml-malformed': 'Soubor není správně utvořené XML',
  'xml-bad-character': 'XML nemůže obsahovat znak {character}. Odstraňte jej',
  'xml-doctype': 'DOCTYPE deklaruje entity nebo výchozí hodnoty, které se nikdy nerozvíjejí. Exportujte soubor bez něj',
  'xml-trailing-content':
    'Za koncem kořenového elementu následuje další obsah. Každý dokument odevzdejte jako zvláštní soubor',
  'xml-unknown-entity': '„{name}“ není entita XML. Napište přímo znak, nebo &amp; pro ampersand',
  'xml-forgiven': 'Soubor obsahuje znak, který XML takto nedovoluje, ale byl přesto načten',
  'html-entity': 'Soubor má entity HTML, které XML nezná. Byly přečteny jako v HTML',
  'undeclared-prefix': 'Prefix {prefix} není deklarován. Obsah s ním zůstává zachován v náhradním jmenném prostoru',
  'wrong-root': 'Kořenový element neodpovídá formátu souboru',
  'unknown-element': '<{element}> nepatří do <{parent}>. Odstraňte jej, nebo jeho obsah přesuňte',
  'unknown-attribute':
    'Atribut {name} elementu <{element}> do formátu nepatří a všude se vynechává. Chcete-li jej zachovat, pošlete jej jako vlastnost',
  'missing-attribute': 'Elementu <{element}> chybí atribut {name}',
  'stray-text': 'Text stojí tam, kam formát žádný nepřipouští. Odstraňte jej',
  'ambiguous-xlink': 'ID „{id}“, na které prvek odkazuje, má více elementů. Každý musí mít vlastní',
  'xlink-loop': 'Geometrie je určena odkazy xlink, které tvoří smyčku. Přerušte ji',

  // SWING
  'ambiguous-idr': 'Záznamy na řádcích {first} a {second} mají oba IDR {idr}. Jeden přečíslujte',
  'unknown-idr': 'Žádný záznam souboru nemá IDR {idr}. Doplňte jej, nebo na něj odkažte pomocí TYP a ID',
  'bad-character': 'Řádek obsahuje řídicí znak U+{codePoint}, který SWING nedovoluje. Odstraňte jej',
  'bad-checksum': 'Kontrolní součet řádků {from} až {to} nesouhlasí: od zápisu souboru se v nich něco změnilo',
  'checksum-ignored': 'Kontrolní součet řádků {from} až {to} nesouhlasí. Na požádání byly přesto načteny',
  'bad-first-line': 'Soubor nezačíná řádkem SWING.w.3.00 ani SWDE.w.2.00',
  'bad-line': 'Řádek nemá pole, která k jeho typu patří',
  'misplaced-line': 'Tento řádek na toto místo nepatří. Opravte jej, nebo odstraňte',
  'missing-end': 'Záznam, sekce nebo linie nemá ukončovací řádek',
  'bad-mesh': 'Model terénu opakuje číslo bodu, nebo trojúhelník uvádí neznámý bod',
  'bad-status': 'ST_OBJ má hodnotu {status}. Uveďte dvě číslice od 0 do 2, například 11',
  'empty-link': 'Vazba {name} nemá cíl a vynechává se',
  'not-a-point': 'Záznam na řádku {line} neudává polohu bodu. Odkažte na takový, který ji udává',
  'reference-loop': 'Bod na řádku {line} přebírá polohu sám od sebe. Zadejte mu souřadnice',
  'raster-not-carried': 'Odkaz na rastr zůstává, ale obrázek {image} se nepřenáší. Předejte jej zvlášť',
  'type-mismatch': 'Záznam neodpovídá deklarovanému typu, délce, násobnosti nebo číselníku',

  // SOST
  'sost-chainage-outside':
    '<{element}> má staničení {chainage}, ale musí být od {from} a pod {to}. Přesuňte jej do správného úseku',
  'sost-chainage-range': 'pikk {to} není větší než pikp {from}. Opravte rozsah',
  'sost-damage-pattern': '{name} má hodnotu „{value}“. Zapište tři znaky, každý mezeru nebo 1',
  'sost-empty-run': 'Jízda nemá žádný datový úsek. Odstraňte ji',
  'sost-extra-parameters': 'Metr nemá právě ty doplňkové parametry, které deklaruje hlavička, v jejich pořadí',
  'sost-flag-value': 'Příznak {name} má hodnotu „{value}“. Použijte jednu z hodnot {allowed}',
  'sost-header-unknown': 'Hlavička jízdy {run} není známa, a proto uvádí jen rok a vozidlo',
  'sost-incomplete-run': 'Jízdě chybí <{name}>. Doplňte jej',
  'sost-lane': '„{value}“ není jízdní pruh. Použijte 0 až 6, nebo název přídatného či dočasného pruhu',
  'sost-missing-position': 'V <wgs> nesmí chybět datum, čas ani souřadnice',
  'sost-mixed-years':
    'Hlavička je z roku {year}, ale její úseky se berou jako z prvního roku souboru. Každý rok odevzdejte zvlášť',
  'sost-no-place': 'Úsek nemá {attribute}, takže jej určuje jen pořadí. Doplňte tento údaj',
  'sost-no-year': 'Žádná hlavička neuvádí rok. Doplňte <sostu_administracja rok="...">',
  'sost-parameter-declaration':
    'Doplňkových parametrů smí být nejvýše 50, číslovaných od 1 a různě pojmenovaných. Opravte hlavičku',
  'sost-patch-sum': 'la je „{patches}“, ale nla je „{laid}“ a wla „{inlaid}“. Každou jejich vysprávku označte i v la',
  'sost-record-count': 'Počet záznamů úseku ({records}) neodpovídá jeho délce {distance} m. Na každý metr patří jeden',
  'sost-repeated-place': 'Dřívější úsek má stejné místo, takže je rozlišuje jen pořadí. Zkontrolujte oba',
  'sost-run-in-length': 'Počet záznamů v <{element}> je {count}, ale má být {least} až {most}. Zkontrolujte jízdu',
  'sost-run-start': 'Jízda začíná na metru {from}, nikoli 0. Zkontrolujte, že je celá',
  'sost-several-headers':
    'Jízdy mají různé hlavičky a každá je zapsána před svými jízdami, ačkoli schéma dovoluje jen jednu',
  'sost-several-kinds':
    'Soubor SOST pojme jedno měření z jednoho roku, ale data obsahují {kinds}. Obraťte se na správce',
  'sost-stray-text': 'Mezi elementy stojí text, který se nezachová. Odstraňte jej',
  'sost-unknown-camera': 'Snímek je z kamery „{camera}“, kterou hlavička nedeklaruje. Deklarujte ji',
  'sost-value-count': 'Počet výšek v záznamu je {count} místo {expected}. Opravte jej',

  // JVF DTM, and answers with a partner's IDs
  'missing-property.jvf': 'Chybí {name}, které JVF DTM vyžaduje. Doplňte hodnotu prvku, nebo konstantu do dohody',
  'mixed-srs.jvf': 'Geometrie je v systému {other}, ale JVF DTM je vždy v EPSG:5514. Převeďte ji',
  'wrong-type.jvf': 'Hodnota „{value}“ nemá typ {type}, který {name} vyžaduje',
  'records-ignored.jvf-answer':
    'Soubor je odpověď s dvojicemi ID ({count}), a ne s prvky. Zaznamenají se, jen když jej odevzdá partner',
  'partner-finding': 'Partner hlásí: {cause}',
  'partner-finding.error': 'Partner hlásí chybu: {cause}',
  'partner-finding.warning': 'Partner upozorňuje: {cause}',
};
