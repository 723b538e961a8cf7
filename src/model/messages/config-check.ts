type PartnerName = { name: string; other?: string };

const unportable = ({ name, other }: PartnerName): string =>
  other === undefined
    ? `partners.${name} is a name that Windows reserves, so its folder cannot be used there or on a share`
    : `partners.${name} and partners.${other} would be one folder on Windows, on macOS or on a share`;

const hint = (nearest: string | undefined): string =>
  nearest === undefined ? 'Check its spelling' : `The nearest name is "${nearest}"`;

/** A configuration that is valid, but is unlikely to do what was meant. */
export const configCheck = {
  'bad-config.partner-name': (fault: PartnerName) => `${unportable(fault)}. Choose another name`,
  'label-reveals': ({
    partner,
    field,
    others,
    more,
  }: {
    partner: string;
    field: string;
    others: number;
    more: boolean;
  }) => {
    const rest = others > 0 || more ? ` (as do ${more ? 'at least ' : ''}${others} more)` : '';
    return `its label repeats the value of ${field}${rest}, which is hidden from ${partner}. Change the label, or hide its geometry too`;
  },
  'never-fires': ({ partner, feed }: { partner: string; feed: string }) =>
    `partners.${partner}.feed: "${feed}" names no time that will come, so no feed is sent. Check its day and month`,
  'unknown-field': ({ key, kind, field, nearest }: { key: string; kind?: string; field: string; nearest?: string }) =>
    `${key} names the field "${field}", which no ${kind ?? 'feature'} has. ${hint(nearest)}`,
  'unknown-kind.configured': ({ key, kind, nearest }: { key: string; kind: string; nearest?: string }) =>
    `${key} names the kind "${kind}", which the hub has never had. ${hint(nearest)}`,
  'unportable-name': unportable,
};
