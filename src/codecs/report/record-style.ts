/** The styles of a printed record. */
export const STYLE = `
@page { size: A4; margin: 16mm; }
body { font: 10pt/1.4 system-ui, sans-serif; color: #111; background: #fff; max-width: 178mm; margin: 2em auto; }
@media print { body { margin: 0; } }
@media screen { body { padding: 0 1em; } }
h1 { font-size: 18pt; margin: 0 0 0.5em; }
h2 { font-size: 12pt; margin: 1.5em 0 0.4em; break-after: avoid; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1em 1.5em; margin: 0; }
dt, .note { color: #555; }
dd { margin: 0; }
dd, code, .note { overflow-wrap: anywhere; }
td { max-width: 20em; overflow-wrap: break-word; }
.note { font-size: 8.5pt; margin: 0.4em 0; }
table { border-collapse: collapse; width: 100%; font-size: 9pt; }
th, td { text-align: left; vertical-align: top; padding: 0.25em 0.5em; border-bottom: 1px solid #ccc; }
thead th { vertical-align: bottom; border-bottom-color: #111; }
tr, figure, .signatures { break-inside: avoid; }
.total > * { font-weight: bold; border-top: 1px solid #111; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number, td.time { white-space: nowrap; }
code { font-size: 7pt; color: #555; }
figure { margin: 0; }
.map { display: block; width: 100%; border: 1px solid #999; box-sizing: border-box; }
svg { fill: none; stroke-linejoin: round; }
svg text { font-size: 11px; fill: #111; stroke: #fff; stroke-width: 3; paint-order: stroke; }
.former { color: #888; stroke: currentColor; stroke-width: 1; stroke-dasharray: 2 3; }
.delete { color: #c0281e; stroke: currentColor; stroke-width: 2.5; stroke-dasharray: 7 4; }
.update { color: #1d5fbf; stroke: currentColor; stroke-width: 1.5; }
.insert { color: #157a36; stroke: currentColor; stroke-width: 3.5; }
.area { fill: currentColor; fill-opacity: 0.1; fill-rule: evenodd; }
.insert circle { fill: currentColor; }
.scale { stroke: #111; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.5em; list-style: none; padding: 0; margin: 0.4em 0; font-size: 9pt; }
.signatures { display: grid; grid-template-columns: 1fr 1fr; gap: 3em; }
.signatures p { border-top: 1px solid #111; margin: 5em 0 0; padding-top: 0.3em; }
`;
