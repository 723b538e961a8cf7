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
  'daemon-ended.crash': ({ cause }: { cause: string }) => `the daemon has crashed: ${cause}`,
  'daemon-ended.grace': ({ seconds }: { seconds: number }) =>
    `the work under way did not end within ${seconds} s of the stop (daemon.grace), and is dropped. Nothing is lost: files stay in their inboxes`,
  'daemon-ended.memory': 'the daemon has run out of memory, and ends. Give it more, or lower limits.record',
  'daemon-ended.stall': ({ seconds }: { seconds: number }) => `the daemon has not responded for ${seconds} s, and ends`,
  'daemon-ended.timeout': ({ seconds }: { seconds: number }) =>
    `a delivery has taken more than ${seconds} s (daemon.timeout), and the daemon ends`,
  'daemon-running.home': ({ pid }: { pid: number }) => `a daemon is already running in this home, as process ${pid}`,
  'file-waits.behind': ({ file }: { file: string }) => `${file} came before it, and cannot be taken at present`,
  'file-waits.failed': ({ cause }: { cause: string }) =>
    `taking it failed, and is tried again at each rescan: ${cause}`,
  'file-waits.folder': 'folders are not taken. Deliver its files, or a zip of them',
  'file-waits.ignored': 'its name is that of a hidden or temporary file. Rename it to deliver it',
  'file-waits.incomplete':
    'it is incomplete: its ending, or a file of its set, has not come. It is rejected if it stays so',
  'file-waits.no-daemon': 'no daemon is running. Start one with "geodelta daemon"',
  'file-waits.queued': 'a running daemon takes it once it has stopped changing, and the files before it are done',
  'file-waits.unreadable': 'the hub has no permission to read it. Make it readable for its group, as with chmod 640',
  'foreign-host': 'this hub does not answer to that name. Its owner can add it to http.hosts',
  'hub-failed': "the hub could not do this. Try again later, or ask its owner to look in the daemon's log",
  'no-such-file.outbox': 'the outbox has no such file. List it again',
  'no-such-route': 'there is no such route. See /api/v1/openapi.json',
  'not-a-file': 'this is a link or a special file. Deliver the file itself',
  'not-allowed.operation': ({ name }: { name: string }) => `the running daemon has no operation "${name}". Restart it`,
  'not-allowed.owner-only': "only the home's owner may call the daemon",
  'not-allowed.token': ({ partner }: { partner: string }) => `this token reaches only the files of ${partner}`,
  'set-aside': ({ times }: { times: number }) =>
    `the hub ran out of memory or time, or crashed, ${times} times while it read this file, and has set it aside. Split very large features, or ask the owner to raise the daemon's limits`,
  'unknown-partner.in-path': 'name the partner in the path',
  'upload-too-large': ({ limit }: { limit: number }) =>
    `an upload may have ${limit} bytes. Pack it as .gz, or ask the owner to raise http.upload`,
};
