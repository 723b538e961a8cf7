/** The daemon and its HTTP API. */
export const daemon = {
  'bad-call.bbox': 'give bbox as four numbers: west, south, east, north',
  'bad-call.file-name': ({ limit }: { limit: number }) =>
    `give a file name of up to ${limit} bytes, with no folder, colon or leading dot`,
  'bad-call.request': ({ cause }: { cause: string }) => `${cause}. See /api/v1/openapi.json`,
  'bad-call.unknown-field': ({ name }: { name: string }) => `this route takes no "${name}". See /api/v1/openapi.json`,
  'bad-call.upload-broken': 'the upload broke off. Send the file again',
  'bad-call.url': 'this is no valid URL. Percent-encode it as UTF-8',
  'bad-token.absent':
    'send a token, as "Authorization: Bearer TOKEN". The owner makes one with "geodelta token create"',
  'bad-token.unknown': 'this token is unknown or revoked. The owner makes one with "geodelta token create"',
  'cannot-listen': ({ cause }: { cause: string }) => `${cause}. Choose another http.port or http.host`,
  'cross-site': 'requests from other sites are refused. A proxy must pass the Host header on unchanged',
  'daemon-running.home': ({ pid }: { pid: number }) => `a daemon is already running in this home, as process ${pid}`,
  'foreign-host': 'this hub does not answer to that name. Its owner can add it to http.hosts',
  'hub-failed': "the hub could not do this. Try again later, or ask its owner to look in the daemon's log",
  'no-such-file.outbox': 'the outbox has no such file. List it again',
  'no-such-route': 'there is no such route. See /api/v1/openapi.json',
  'not-a-file': 'this is a link or a special file. Deliver the file itself',
  'not-allowed.operation': ({ name }: { name: string }) => `the running daemon has no operation "${name}". Restart it`,
  'not-allowed.owner-only': "only the home's owner may call the daemon",
  'not-allowed.token': ({ partner }: { partner: string }) => `this token reaches only the files of ${partner}`,
  'unknown-partner.in-path': 'name the partner in the path',
  'upload-too-large': ({ limit }: { limit: number }) =>
    `an upload may have ${limit} bytes. Pack it as .gz, or ask the owner to raise http.upload`,
};
