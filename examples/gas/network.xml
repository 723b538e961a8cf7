<?xml version="1.0" encoding="windows-1250"?>
<!-- An invented gas network, in EPSG:5514. -->
<ec>
<fc k="pipe">
<f><k n="ID" v="101"/><p n="Street" v="Nádražní"/><p n="DN" v="150"/><p n="Material" v="steel"/><p n="Laid" v="12.05.1987"/><p n="Owner" v="Plynárna Podolší"/><g n="route"><sec><se><c>-743080.00;-1043580.00</c><c>-743020.00;-1043578.00</c><c>-742960.00;-1043575.00</c></se></sec></g><g n="label"><txt c="-743030.00;-1043574.00" o="0.04" j="21" t="STL 150"/></g></f>
<f><k n="ID" v="102"/><p n="Street" v="Nádražní"/><p n="DN" v="150"/><p n="Material" v="steel"/><p n="Laid" v="12.05.1987"/><p n="Owner" v="Plynárna Podolší"/><g n="route"><sec><se><c>-742960.00;-1043575.00</c><c>-742900.00;-1043572.00</c></se><ar c1="-742900.00;-1043572.00" c2="-742878.79;-1043563.21" c3="-742870.00;-1043542.00"/><se><c>-742870.00;-1043542.00</c><c>-742870.00;-1043480.00</c></se></sec></g></f>
<f><k n="ID" v="103"/><p n="Street" v="Březová"/><p n="DN" v="90"/><p n="Material" v="PE"/><p n="Laid" v="03.09.2004"/><p n="Owner" v="Plynárna Podolší"/><g n="route"><sec><se><c>-742960.00;-1043575.00</c><c>-742962.00;-1043530.00</c><c>-742961.00;-1043490.00</c><c>-742959.00;-1043440.00</c></se></sec></g></f>
<f><k n="ID" v="104"/><p n="Street" v="U Mlýna"/><p n="DN" v="63"/><p n="Material" v="PE"/><p n="Laid" v="21.06.2011"/><p n="Owner" v="Plynárna Podolší"/><g n="route"><sec><se><c>-742959.00;-1043440.00</c><c>-743010.00;-1043437.00</c><c>-743060.00;-1043439.00</c></se></sec></g></f>
<f><k n="ID" v="105"/><p n="Street" v="Školní"/><p n="DN" v="110"/><p n="Material" v="PE"/><p n="Laid" v="17.10.2015"/><p n="Owner" v="Plynárna Podolší"/><g n="route"><sec><se><c>-742870.00;-1043480.00</c><c>-742790.00;-1043476.00</c><c>-742680.00;-1043470.00</c></se></sec></g></f>
<f><k n="ID" v="106"/><p n="Street" v="Řeznická"/><p n="DN" v="80"/><p n="Material" v="steel"/><p n="Laid" v="30.08.1979"/><p n="Owner" v="Plynárna Podolší"/><g n="route"><sec><se><c>-742680.00;-1043470.00</c><c>-742676.00;-1043390.00</c><c>-742674.00;-1043320.00</c></se></sec></g></f>
</fc>
<fc k="valve">
<f><k n="ID" v="201"/><p n="Pipe" v="101"/><p n="State" v="open"/><g n="position"><po c="-743080.00;-1043580.00" o="0"/></g></f>
<f><k n="ID" v="202"/><p n="Pipe" v="103"/><p n="State" v="open"/><g n="position"><po c="-742960.00;-1043575.00" o="0"/></g></f>
<f><k n="ID" v="203"/><p n="Pipe" v="104"/><p n="State" v="open"/><g n="position"><po c="-742959.00;-1043440.00" o="0"/></g></f>
<f><k n="ID" v="204"/><p n="Pipe" v="106"/><p n="State" v="open"/><g n="position"><po c="-742680.00;-1043470.00" o="0"/></g></f>
</fc>
<fc k="station">
<f><k n="ID" v="301"/><p n="Name" v="RS Podolší"/><p n="Output" v="1200"/><g n="site"><reg><lr><se><c>-743096.00;-1043588.00</c><c>-743080.00;-1043588.00</c><c>-743080.00;-1043572.00</c><c>-743096.00;-1043572.00</c><c>-743096.00;-1043588.00</c></se></lr></reg></g><g n="width"><d><dp x="-743096" y="-1043592" t="" m="0"/><dp x="-743096" y="-1043588" t="16 m" m="8"/><dp x="-743080" y="-1043588" t="" m="1"/></d></g></f>
</fc>
</ec>
