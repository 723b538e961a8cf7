import { noteKeys, type Profile } from '../gml/profile.js';
import { localName } from '../gml/vocabulary.js';
import { cachedByName, nameTest } from '../xml/names.js';

/** The elements that gather objects within a collection. */
export const isGroup = nameTest(/(?:^|:)(?:additionalObjects|(?:Simple)?FeatureCollection)$/);

export const OKSTRA: Profile = {
  keys: noteKeys('okstra'),
  prefix: 'okstra',
  // OKSTRA 2 keeps its base types in these.
  packages: ['okstra-basis', 'okstra-typen'],
  keyElement: 'OKSTRA_ID',
  // Section 4.5.2.
  classAttribute: 'Objektklasse',
  // Section 4.9.1: the entries of key tables.
  isCodeEntry: (tree) => tree[3].some(([name]) => name === 'Kennung'),
  isReservedName: isGroup,
};

/** Notes of a feature about where it stood in its file: its number, the elements around it, and the ID of the root. */
export const PLACE = 'okstra:place';
export const WRAPPERS = 'okstra:wrappers';
export const ROOT_ID = 'okstra:root';

/** The element around each object under a root, with the root's prefix. */
export const usualHolder = cachedByName((root) => {
  const local = localName(root);
  const prefix = root.slice(0, -local.length);
  return prefix + (local === 'OKSTRAObjektmenge' ? 'okstraObjekt' : prefix === 'gml:' ? 'featureMember' : 'member');
});
