import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import { error } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import type { LinkNames } from '../config/config.js';
import type { Breach, Rulebook } from '../config/rules.js';
import { usesOf } from '../view/links.js';
import type { Fault } from './fault.js';

/** What it means if this link leads to nothing. `links: required` holds for the links from a kind and for those to it. */
export function linkBreach(rulebook: Rulebook, from: Ref, to: Ref): Breach | undefined {
  return [from, to].map(({ kind }) => rulebook.of(kind)).find(({ linksRequired }) => linksRequired)?.breach;
}

export class LinkRule {
  constructor(
    private readonly rulebook: Rulebook,
    private readonly reader: StoreReader,
    private readonly names: LinkNames,
  ) {}

  /** The links that lead to nothing, apart from those that the feature had `before`. */
  async missingTargets(changes: readonly { feature?: Feature; before?: Feature }[]): Promise<Fault[]> {
    if (!this.rulebook.any.linksRequired) return [];
    const links = changes.flatMap(({ feature, before }) => {
      if (!feature) return [];
      const had = new Set(before && usesOf(before, this.names).map(keyOf));
      return usesOf(feature, this.names).flatMap((target) => {
        const breach = linkBreach(this.rulebook, feature, target);
        return breach && !had.has(keyOf(target)) ? [{ feature, target, breach }] : [];
      });
    });
    const targets = await this.reader.newest(links.map(({ target }) => target));
    return links
      .filter((_, i) => !targets[i]?.feature)
      .map(({ feature, target, breach }) => ({
        feature,
        breach,
        describe(words) {
          const name = words.linkTarget(feature, target);
          return name && error('broken-link.missing', name);
        },
      }));
  }

  /** The links to deleted features that were there before. `missingTargets` finds the new ones. */
  async leftBehind(deleted: readonly Feature[], before: StoreReader): Promise<Fault[]> {
    if (!this.rulebook.any.linksRequired) return [];
    const [users, oldUsers] = [await this.reader.users(deleted), await before.users(deleted)];
    const links = deleted.flatMap((cause, i) => {
      const old = new Set(oldUsers[i]?.map(keyOf));
      return (users[i] ?? []).flatMap((user) => {
        const breach = linkBreach(this.rulebook, user, cause);
        return breach && old.has(keyOf(user)) ? [{ user, cause, breach }] : [];
      });
    });
    const versions = await this.reader.newest(links.map(({ user }) => user));
    return links.map(({ cause, breach }, i) => {
      const feature = versions[i]?.feature as Feature;
      return {
        feature,
        cause,
        breach,
        describe(words) {
          const name = words.linkTarget(feature, cause) && words.nameOf(cause);
          return name && error('broken-link.deleted', name);
        },
      };
    });
  }
}
