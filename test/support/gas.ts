const escaped = (text) => String(text).replace(/[&<"]/g, (c) => `&#${c.charCodeAt(0)};`);

export const point = (x, y) => `<po c="${x};${y}" o="0"/>`;
export const line = (...points) => `<sec><se>${points.map(([x, y]) => `<c>${x};${y}</c>`).join('')}</se></sec>`;

/** A record. Among the fields, `c` is the change mark and `g` the geometry. */
export function record(kind, id, { c, g, ...properties } = {}) {
  const fields = Object.entries(properties).map(([n, v]) => `<p n="${escaped(n)}" v="${escaped(v)}"/>`);
  const geometry = g === undefined ? '' : `<g n="shape">${g}</g>`;
  return `<fc k="${escaped(kind)}"><f${c ? ` c="${c}"` : ''}><k n="ID" v="${escaped(id)}"/>${fields.join('')}${geometry}</f></fc>`;
}

export const pipe = (id, fields) => record('pipe', id, fields);
export const valve = (id, fields) => record('valve', id, fields);

/** A gas file whose first record is on line 3. */
export const gas = (...records) =>
  `<?xml version="1.0" encoding="utf-8"?>\n<ec>\n${records.flat().join('\n')}\n</ec>\n`;
