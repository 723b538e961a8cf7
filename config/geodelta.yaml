# An example for a gas utility. Every key is optional; docs/configuration.md lists them all.

# The CRS of the store. Without this key, the first delivery decides.
crs: EPSG:5514

# Without this key, the store is LevelDB, in the home. See docs/postgres.md.
# store: postgres://geodelta@db.example.org/network

# Check-outs expire after this long, which frees their locks.
deadline: 60d

# Properties that hold the ID of another feature: kind, property, and the kind that it points to.
links:
  valve: { Pipe: pipe }

partners:
  # The utility's own GIS. It drops a full export every night, and is sent every change at once.
  master:
    format: gas
    delivers: snapshot
    feed: on-change

  # A subcontractor that corrects pipes and valves in one district.
  surveyor:
    format: gas
    kinds: [pipe, valve]
    bbox: [-750000, -1050000, -740000, -1040000] # west, south, east, north
    hide: [Owner] # it neither sees nor changes these
    returns: whole # what its returns lack is deleted

  # The town hall gets the week's changes on Monday at six.
  town:
    format: gas
    kinds: [pipe]
    feed: "0 6 * * 1"

daemon:
  settle: 2s # how long a file must stay unchanged before it is looked at
  incomplete: 1h # when a file that never got its ending is rejected
