<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented answer of the map to the first feed file. -->
<JVFDTM xmlns="objtyp">
  <ServisJVFDTM xmlns="servis">
    <RelaceIDObjektu>
      <VerzeRelace>1.0</VerzeRelace>
      <DatumRelace>2026-03-02</DatumRelace>
      <SeznamIDObjektu>
        <IDObjektu><IDExterni>101</IDExterni><ID>72000010000000001</ID></IDObjektu>
        <IDObjektu><IDExterni>102</IDExterni><ID>72000010000000002</ID></IDObjektu>
        <IDObjektu><IDExterni>103</IDExterni><ID>72000010000000003</ID></IDObjektu>
        <IDObjektu><IDExterni>201</IDExterni><ID>72000010000000004</ID></IDObjektu>
        <IDObjektu><IDExterni>202</IDExterni><ID>72000010000000005</ID></IDObjektu>
        <IDObjektu><IDExterni>301</IDExterni><ID>72000010000000006</ID></IDObjektu>
      </SeznamIDObjektu>
    </RelaceIDObjektu>
  </ServisJVFDTM>
</JVFDTM>
