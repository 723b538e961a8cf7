const NAME_CRS = "Name it with crs in geodelta.yaml, or with convert's --crs";
const SET_CRS = 'Set crs in geodelta.yaml, or use "convert --crs"';

/** Wrong calls and wrong configuration. */
export const calls = {
  'bad-call.arguments': ({ cause }: { cause: string }) => cause,
  'bad-call.deadline': ({ text }: { text: string }) =>
    `"${text}" is neither a duration such as 30d, nor a date such as 2027-03-31`,
  'bad-call.full-or-old': 'ask either for a full copy or for an old file',
  'bad-call.history-or-net': 'ask for either the history or the net changes',
  'bad-call.no-history': ({ format }: { format: string }) =>
    `the ${format} format cannot hold earlier versions. Choose another with --format`,
  'bad-call.no-marks': ({ format, carrier }: { format: string; carrier: string }) =>
    `the ${format} format has no change marks. Use --format ${carrier}`,
  'bad-call.past-deadline': ({ text }: { text: string }) => `the deadline ${text} is not in the future`,
  'bad-call.polygon': 'give a polygon at least three different corners',
  'bad-call.revision': ({ when }: { when: string }) =>
    `"${when}" is neither a revision, nor a date such as 2027-03-31 or 2027-03-31T12:00`,
  'bad-config.crs': ({ configured, stored }: { configured: string; stored: string }) =>
    `crs is ${configured}, but the store is in ${stored}. To move to another CRS, export into a new home`,
  'bad-config.encoding': ({ cause }: { cause: string | undefined }) =>
    `its encoding cannot be told (${cause}). Save it as UTF-8`,
  'bad-config.invalid': ({ cause }: { cause: string }) => cause,
  'bad-config.polygon': ({ partner, cause }: { partner: string; cause: string }) =>
    `partners.${partner}.polygon: ${cause}`,
  'bad-config.shared-home': ({ variable }: { variable: string }) =>
    `this home was last used with PostgreSQL. Set store or ${variable}, or remove this file to use LevelDB`,
  'bad-config.store-changed': 'store has changed. Restart the daemon',
  'bad-config.store-variable': ({ variable, rule }: { variable: string; rule: string }) => `${variable} ${rule}`,
  'bad-config.withheld': ({ rule }: { rule: string }) =>
    `this is not valid, and is not shown, as it may hold a password. store ${rule}`,
  'bad-config.yaml-alias': ({ cause }: { cause: string }) =>
    `this is not valid YAML: ${cause}. Put text that starts with * in quotes`,
  'bad-output.folder': 'this is a folder. Name a file',
  'bad-output.no-folder': 'its folder does not exist',
  'bad-output.same-file': 'the report would replace another file of this command. Give it its own name',
  'crs-unknown.no-source': ({ asked }: { asked: string }) =>
    `the coordinates cannot be converted to ${asked}, because their own CRS is not known. ${NAME_CRS}`,
  'crs-unknown.not-built-in': ({ asked }: { asked: string }) =>
    `the CRS ${asked} is not built in. Give an EPSG code that is, or a proj string`,
  'crs-unknown.source-not-built-in': ({ asked, source }: { asked: string; source: string }) =>
    `the coordinates cannot be converted to ${asked}, because ${source} is not built in. ${NAME_CRS}`,
  'crs-unknown.write-no-source': `the coordinates are written as they are, because their CRS is not known. ${SET_CRS}`,
  'crs-unknown.write-not-built-in': ({ crs }: { crs: string }) =>
    `the coordinates are written as they are, because ${crs} is not built in. ${SET_CRS}`,
  'daemon-gone': 'the daemon stopped before it answered. See with "geodelta log" whether the command took effect',
  'daemon-running.level': ({ variable }: { variable: string }) =>
    `${variable} is set, but a daemon runs here on LevelDB. Stop it first`,
  'more-problems': ({ count }: { count: number }) => `${count} more problems are not listed`,
  'no-home.missing': 'there is no home here. Make one with "geodelta init", or name one with --home',
  'no-home.not-folder': 'this is not a folder',
  'no-polygon': 'the file has no polygon to take as an area',
  'shared-key.kept': 'another feature has this key too, and both are kept. The owner must make the key unique',
  'shared-key': "several of the hub's features have this value in the agreed key. The owner must make it unique",
  'unknown-feed.copy': 'the copy of this file is gone or altered. Send a full copy with --full',
  'unknown-feed.number': ({ partner, number }: { partner: string; number: number }) =>
    `${partner} has not been sent a file with number ${number}`,
  'unknown-format': ({ name, formats }: { name: string; formats: string }) =>
    `there is no format "${name}". Choose from ${formats}`,
  'unknown-kind': ({ kind }: { kind: string }) =>
    `the hub has never had a feature of the kind "${kind}". Check its spelling`,
  'unknown-partner.name': ({ name, known }: { name: string; known: readonly string[] }) =>
    `there is no partner "${name}" in geodelta.yaml (it has ${known.join(', ') || 'none yet'})`,
  'unknown-partner.send': 'name the partner to send to',
  'unknown-revision.number': ({ revision, head }: { revision: number; head: number }) =>
    `there is no revision ${revision}. The newest is ${head}`,
  'unknown-revision.range': ({ since, at }: { since: number; at: number }) =>
    `the changes since ${since} cannot end at ${at}`,
};
