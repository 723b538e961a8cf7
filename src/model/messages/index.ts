/**
 * Every sentence of every problem. A key is the problem's code, which users rely on, followed by a dot and a suffix
 * where the code has several sentences: `duplicate-key.repeated`. Its entry is the English text, or a function from
 * the parameters to the text.
 *
 * Keys and parameters are stored in receipts, so that a message can be made again in another language. Therefore:
 * - keep their spelling once they are released;
 * - parameters are plain JSON, and hold nothing that the text does not show;
 * - a parameter is never a piece of English. Use one key for each wording, or a word from a table beside the entry.
 *   The exception is `cause`: text from a library, from the system or from checking the configuration.
 */
import { access } from './access.js';
import { assignedIds } from './assigned-ids.js';
import { calls } from './calls.js';
import { checkout } from './checkout.js';
import { configCheck } from './config-check.js';
import { daemon } from './daemon.js';
import { delivery } from './delivery.js';
import { dxf } from './dxf.js';
import { editedCopies } from './edited-copies.js';
import { files } from './files.js';
import { gas } from './gas.js';
import { geojson } from './geojson.js';
import { gml } from './gml.js';
import { gpkg } from './gpkg.js';
import { gpx } from './gpx.js';
import { guards } from './guards.js';
import { jvf } from './jvf.js';
import { losses } from './losses.js';
import { okstra } from './okstra.js';
import { plGml } from './pl-gml.js';
import { rules } from './rules.js';
import { shpCsv } from './shp-csv.js';
import { sost } from './sost.js';
import { store } from './store.js';
import { swing } from './swing.js';
import { table } from './table.js';
import { transactions } from './transactions.js';
import { workReport } from './work-report.js';
import { xml } from './xml.js';

export const TOPICS = [
  access,
  assignedIds,
  calls,
  checkout,
  configCheck,
  daemon,
  delivery,
  dxf,
  editedCopies,
  files,
  gas,
  geojson,
  gml,
  gpkg,
  gpx,
  guards,
  jvf,
  losses,
  okstra,
  plGml,
  rules,
  shpCsv,
  sost,
  store,
  swing,
  table,
  transactions,
  workReport,
  xml,
] as const;

type Catalogue = typeof access &
  typeof assignedIds &
  typeof calls &
  typeof checkout &
  typeof configCheck &
  typeof daemon &
  typeof delivery &
  typeof dxf &
  typeof editedCopies &
  typeof files &
  typeof gas &
  typeof geojson &
  typeof gml &
  typeof gpkg &
  typeof gpx &
  typeof guards &
  typeof jvf &
  typeof losses &
  typeof okstra &
  typeof plGml &
  typeof rules &
  typeof shpCsv &
  typeof sost &
  typeof store &
  typeof swing &
  typeof table &
  typeof transactions &
  typeof workReport &
  typeof xml;

export type MessageKey = keyof Catalogue;

export type ParamsOf<K extends MessageKey> = Catalogue[K] extends (params: infer P extends object) => string
  ? P
  : Record<string, never>;

export function codeOf(key: string): string {
  return key.split('.', 1)[0] as string;
}

export function textOf<K extends MessageKey>(key: K, params: ParamsOf<K>): string {
  const topic = TOPICS.find((entries) => key in entries) as Record<K, string | ((params: ParamsOf<K>) => string)>;
  const entry = topic[key];
  return typeof entry === 'string' ? entry : entry(params);
}
