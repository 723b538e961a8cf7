crs: EPSG:5514
guards: hold
links:
  valve: { Pipe: pipe }
partners:
  master: { format: gas, delivers: snapshot, feed: on-change }
  surveyor: { format: gas, kinds: [pipe, valve], hide: [Owner] }
  town: { format: gas, kinds: [pipe], feed: on-change }
