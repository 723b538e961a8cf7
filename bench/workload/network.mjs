const SEED = 0x5eed;
const CELL = 100;
const [WEST, SOUTH] = [-780_000, -1_400_000];
const STREETS = ['Nádražní', 'Březová', 'U Mlýna', 'Školní', 'Polní', 'Husova', 'Zahradní', 'Palackého'];
const MATERIALS = ['steel', 'PE', 'cast iron'];
const DIAMETERS = [63, 80, 90, 110, 150, 225];

export const VERTICES = 6;
/** How many times larger the large store is. */
export const SCALE = 10;

/** The share of the pipes that two senders edit at once is one in so many. */
export const DISPUTED = 10;

/** Numbers in [0, 1) that depend only on the key, so that any feature can be made without the ones before it. */
function random(key) {
  let state = Math.imul(key ^ SEED, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Roughly where a position is in degrees. The formats that need them are never compared with the others. */
export function degrees([x, y]) {
  return { lon: (14 + (x - WEST) / 72_000).toFixed(7), lat: (48.7 + (y - SOUTH) / 111_000).toFixed(7) };
}

/**
 * Pipes in EPSG:5514, one within each cell of a grid, and a change to 1% of them.
 * A network of several `times` the size has more rows of the same grid, and the same change.
 */
export class Network {
  constructor(size, times = 1) {
    this.size = size;
    this.count = size * times;
    this.columns = Math.ceil(Math.sqrt(size));
    this.counts = { inserted: size / 1000, updated: (size / 1000) * 8, deleted: size / 1000 };
  }

  pipe(index, cell = index) {
    const next = random(index);
    const pick = (list) => list[Math.floor(next() * list.length)];
    const [x, y] = [WEST + (cell % this.columns) * CELL, SOUTH + Math.floor(cell / this.columns) * CELL];
    return {
      id: index + 1,
      properties: {
        Street: pick(STREETS),
        DN: pick(DIAMETERS),
        Material: pick(MATERIALS),
        Laid: 1960 + Math.floor(next() * 60),
        Note: `N${Math.floor(next() * 1e6)}`,
      },
      vertices: Array.from({ length: VERTICES }, (_, n) => [x + 5 + n * 15 + next() * 10, y + 5 + next() * 90]),
    };
  }

  /** The pipe with another note. */
  noted(index, note) {
    const pipe = this.pipe(index);
    pipe.properties.Note = note;
    return { ...pipe, mark: 'update', edit: 'property' };
  }

  /** Of every ten changes, four edit a property, four move the first vertex, one deletes and one inserts. */
  #changed(index) {
    if (index >= this.size || index % 100 !== 0) return this.pipe(index);
    const turn = (index / 100) % 10;
    if (turn < 4) return this.noted(index, 'inspected');
    const pipe = this.pipe(index);
    if (turn === 8) return { ...pipe, mark: 'delete' };
    if (turn === 9) return pipe;
    pipe.vertices[0][0] += 1.5;
    return { ...pipe, mark: 'update', edit: 'vertex' };
  }

  *#inserts() {
    for (let n = 0; n < this.counts.inserted; n++) {
      yield { ...this.pipe(this.size * SCALE + n, n * 1000 + 900), mark: 'insert' };
    }
  }

  *before() {
    for (let index = 0; index < this.count; index++) yield this.pipe(index);
  }

  *after({ shuffled = false } = {}) {
    const order = Uint32Array.from({ length: this.count }, (_, index) => index);
    const next = random(-1);
    for (let n = shuffled ? order.length - 1 : 0; n > 0; n--) {
      const other = Math.floor(next() * (n + 1));
      [order[n], order[other]] = [order[other], order[n]];
    }
    for (const index of order) {
      const pipe = this.#changed(index);
      if (pipe.mark !== 'delete') yield pipe;
    }
    yield* this.#inserts();
  }

  *changes() {
    for (let index = 0; index < this.size; index += 100) {
      const pipe = this.#changed(index);
      if (pipe.mark) yield pipe;
    }
    yield* this.#inserts();
  }

  /** Every `step`th pipe, with another note. */
  *allNoted(note, step = 1) {
    for (let index = 0; index < this.count; index += step) yield this.noted(index, note);
  }

  /** The network with only the first of its changes. */
  *afterOne() {
    for (let index = 0; index < this.count; index++) yield index === 0 ? this.#changed(index) : this.pipe(index);
  }

  /** The box around a block of cells, and so around exactly that many pipes. */
  box(column, row, width, height) {
    return [WEST + column * CELL, SOUTH + row * CELL, WEST + (column + width) * CELL, SOUTH + (row + height) * CELL];
  }
}
