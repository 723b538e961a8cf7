<?xml version="1.0" encoding="windows-1250"?>
<!-- An invented gas network, in EPSG:5514. -->
<ec>
<fc k="pipe">
<f><k n="ID" v="101"/><p n="DN" v="150"/><p n="Material" v="steel"/><p n="Pressure" v="STL"/><p n="Status" v="in use"/><g n="route"><sec><se><c>-743080.00;-1043580.00</c><c>-743020.00;-1043578.00</c><c>-742960.00;-1043575.00</c></se></sec></g></f>
<f><k n="ID" v="102"/><p n="DN" v="90"/><p n="Material" v="PE"/><p n="Pressure" v="STL"/><p n="Status" v="in use"/><g n="route"><sec><se><c>-742960.00;-1043575.00</c><c>-742962.00;-1043530.00</c><c>-742959.00;-1043440.00</c></se></sec></g></f>
<f><k n="ID" v="103"/><p n="DN" v="80"/><p n="Material" v="steel"/><p n="Pressure" v="NTL"/><p n="Status" v="shut down"/><g n="route"><sec><se><c>-742959.00;-1043440.00</c><c>-743060.00;-1043439.00</c></se></sec></g></f>
</fc>
<fc k="valve">
<f><k n="ID" v="201"/><p n="Type" v="gate"/><p n="Status" v="in use"/><g n="position"><po c="-743080.00;-1043580.00" o="0"/></g></f>
<f><k n="ID" v="202"/><p n="Type" v="shaft"/><p n="Status" v="in use"/><g n="position"><po c="-742960.00;-1043575.00" o="0"/></g></f>
</fc>
<fc k="station">
<f><k n="ID" v="301"/><p n="Name" v="RS 1"/><p n="Pressure" v="VTL"/><p n="Status" v="in use"/><g n="site"><reg><lr><se><c>-743096.00;-1043588.00</c><c>-743080.00;-1043588.00</c><c>-743080.00;-1043572.00</c><c>-743096.00;-1043572.00</c><c>-743096.00;-1043588.00</c></se></lr></reg></g></f>
</fc>
</ec>
