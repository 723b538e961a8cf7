# A gas utility that keeps its network in the gas format, and reports each change to the Czech technical map.
# To try it, copy this folder, and in the copy run:
#   geodelta import network.xml --from master
#   geodelta send dtm                            every feature, as an insert
#   geodelta import change.xml --from master
#   geodelta status                              two changes wait for the map's answer
#   geodelta import answer.xml --from dtm        or put it into exchange/dtm/inbox while the daemon runs
#   geodelta send dtm                            the changes, under the map's IDs
crs: EPSG:5514

partners:
  # The utility's own GIS.
  master:
    format: gas

  # The national map. Upload each file of its outbox there, and put the answer into its inbox.
  dtm:
    format: jvf
    version: 1.4.3 # or 1.5
    feed: on-change
    decimals: 2
    kinds: [pipe, valve, station]
    # Nothing else leaves the hub, and what the map adds to a feature does not come into it.
    show: [DN, Pressure, Status, Type]
    translate:
      "*":
        values:
          Pressure: { NTL: 1, STL: 2, VTL: 3, VVTL: 4 }
          Status: { in use: 1, shut down: 2 }
        # A constant applies where the feature has no value of its own.
        constants:
          IDVlastnika: SUBJ-00100001 # the owner, as the map has registered it
          IDEditora: SUBJ-00100001
          NeuplnaData: 0 # the data is complete
          UrovenUmisteniObjektuTI: -1 # below ground
          TridaPresnostiPoloha: 3
          TridaPresnostiVyska: 9 # not known
          ZpusobPorizeniTI: 1 # surveyed
      pipe:
        kind: TrasaPlynovodniSite
        # DN has no constant, so a pipe without it stops the feed.
        names: { DN: Dimenze, Pressure: TlakovaHladinaPlynovodniSite, Status: StavTrasySiteTI }
        constants:
          StavTrasySiteTI: 1
          TlakovaHladinaPlynovodniSite: 99 # not known
          VedeniSiteVJineStavbe: 98 # in no other structure
      valve:
        kind: ZarizeniPlynovodniSite
        names: { Type: TypZarizeniPlynovodniSite, Status: StavObjektu }
        values:
          Type: { gate: 1, cabinet: 2, shaft: 4 }
        constants: { StavObjektu: 1, TypZarizeniPlynovodniSite: 1, UmisteniObjektu: 1 }
      station:
        kind: TechnologickyObjektPlynovodniSitePlocha
        names: { Pressure: TlakovaHladinaPlynovodniSite, Status: StavObjektu }
        constants:
          StavObjektu: 1
          TlakovaHladinaPlynovodniSite: 99
          TypTechnologickehoObjektuPlynovodniSite: 2 # a regulating station
          UrovenUmisteniObjektuTI: 0 # on the ground
