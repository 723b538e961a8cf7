# The configuration of this home. Every key is optional; docs/configuration.md in the package lists them all.

# The CRS of the store. Without this key, the first delivery decides.
# crs: EPSG:5514

# The guards hold a partner's file that looks like an accident. Without this key, some only warn. See docs/guards.md.
guards: hold

# Each partner gets the folders exchange/<name>/inbox, outbox, archive and rejected.
# partners:
#   master:
#     format: gas
#     delivers: snapshot     # its files are whole, so what one lacks is deleted
#     feed: on-change        # or a cron expression; without this key, only "geodelta send" feeds it
#   surveyor:
#     format: gas
#     kinds: [pipe, valve]
#     bbox: [-750000, -1050000, -740000, -1040000]
#     hide: [Owner]          # properties that it neither sees nor changes

# The daemon serves the review page and the HTTP API on this machine. "geodelta token create" lets you in.
# http: { port: 8440 }
