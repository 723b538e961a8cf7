<?xml version="1.0" encoding="windows-1250"?>
<!-- Pipe 102 is widened, pipe 103 is dug out, and pipe 104 replaces it. -->
<ec>
<fc k="pipe">
<f c="u"><k n="ID" v="102"/><p n="DN" v="110"/></f>
<f c="d"><k n="ID" v="103"/></f>
<f c="i"><k n="ID" v="104"/><p n="DN" v="63"/><p n="Material" v="PE"/><p n="Pressure" v="STL"/><p n="Status" v="in use"/><g n="route"><sec><se><c>-742959.00;-1043440.00</c><c>-743010.00;-1043437.00</c><c>-743060.00;-1043439.00</c></se></sec></g></f>
</fc>
</ec>
