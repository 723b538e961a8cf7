// Random histories on a small grid, judged by brute force in whole numbers. Nothing here uses the product's geometry.
import { join } from 'node:path';
import { expect } from 'vitest';
import { randomFrom } from '../../simulation/random.js';
import { gas, pipe, valve } from '../../support/gas.js';
import { makeHome } from '../../support/home.js';
import { gone, run, tap } from './support.js';

const RULES = `{ pipe: { ends-on: [pipe, valve], tolerance: 0 }, valve: { lies-on: pipe, unique: N, stacked: false } }`;
/** The grid is wide enough for its pipes to be searched in strips. */
const STEP = 150;

function touches([x, y], { corners }) {
  const [[ax, ay], [bx, by] = [ax, ay]] = corners;
  return (bx - ax) * (y - ay) === (by - ay) * (x - ax) && (x - ax) * (x - bx) <= 0 && (y - ay) * (y - by) <= 0;
}

/** Each fault of a state, as a text. A fault that takes two features is listed for both. */
function faultsOf(state) {
  const all = [...state.values()];
  return all.flatMap((one) => {
    const others = all.filter((other) => other !== one);
    if (one.kind === 'pipe')
      return one.corners
        .filter((end) => !others.some((o) => touches(end, o)))
        .map((end) => `loose-end ${one.id} ${end}`);
    const valves = others.filter(({ kind }) => kind === 'valve');
    return [
      !others.some((o) => o.kind === 'pipe' && touches(one.corners[0], o)) && `not-lying-on ${one.id}`,
      valves.some(({ N }) => N === one.N) && `not-unique ${one.id}`,
      valves.some((o) => touches(one.corners[0], o)) && `stacked ${one.id}`,
    ].filter(Boolean);
  });
}

const textOf = ({ code, id, at }) => `${code} ${id}${code === 'loose-end' ? ` ${at.x},${at.y}` : ''}`;
const recordOf = ({ kind, id, corners, N }) => (kind === 'pipe' ? run(id, corners) : tap(id, corners[0], { N }));

function edit(random, state, nextId) {
  const spot = () => [STEP * random.below(4), STEP * random.below(3)];
  const make = (kind, id) => {
    const corners = kind === 'pipe' ? [spot(), spot()] : [spot()];
    return String(corners[0]) === String(corners[1]) ? make(kind, id) : { kind, id, corners, N: `n${random.below(6)}` };
  };
  const after = new Map(state);
  const records = new Map();
  for (let n = 1 + random.below(3); n > 0; n--) {
    const old = random.chance(state.size / 14) ? random.pick([...state.values()]) : undefined;
    const feature = make(old?.kind ?? random.pick(['pipe', 'valve']), old?.id ?? nextId());
    if (old && random.chance(0.5)) {
      after.delete(old.id);
      records.set(old.id, gone(old.kind === 'pipe' ? pipe : valve, old.id));
    } else {
      after.set(feature.id, feature);
      records.set(feature.id, recordOf(feature));
    }
  }
  return { after, file: gas([...records.values()]) };
}

function judge(receipt, before, after) {
  const found = receipt.problems.map(textOf);
  const [old, now] = [faultsOf(before), faultsOf(after)];
  const differs = (id, field) => String(before.get(id)?.[field]) !== String(after.get(id)?.[field]);
  const moved = [...new Set([...before.keys(), ...after.keys()])].filter((id) => differs(id, 'corners'));
  expect(found.filter((fault) => !now.includes(fault))).toEqual([]);
  for (const fault of now) {
    const [code, id, end] = fault.split(' ');
    if (code === 'not-unique') expect([fault, found.includes(fault)]).toEqual([fault, differs(id, 'N')]);
    else if (code === 'stacked') {
      // Two valves in a place where none was, or where one of them stood alone, are a new fault.
      const here = (state) =>
        [...state.values()].filter((o) => o.kind === 'valve' && touches(after.get(id).corners[0], o));
      if (here(before).length < 2 && here(after).every((o) => !old.includes(`stacked ${o.id}`)))
        expect(here(after).some((o) => found.includes(`stacked ${o.id}`))).toBe(true);
      if (!moved.includes(id)) expect(found).not.toContain(fault);
    } else if (old.includes(fault) && !moved.includes(id)) expect(found).not.toContain(fault);
    else {
      // A fault may be excused only if a moved feature had one of that sort: the same feature, or one in this place.
      const at = end ?? String(after.get(id).corners[0]);
      const mayBeOld = old.some((other) => {
        const [itsCode, itsId, itsEnd = String(before.get(itsId).corners[0])] = other.split(' ');
        return itsCode === code && moved.includes(itsId) && (itsId === id || itsEnd === at);
      });
      if (!mayBeOld) expect(found).toContain(fault);
    }
  }
  return found;
}

/** Plays one history, in which the rules come and go. `store` gives the line of configuration for a new store. */
export async function playHistory(seed, steps, store = async () => '') {
  const random = randomFrom(seed);
  let [place, isRuled, ids] = [await store(), true, 0];
  const config = () =>
    `${place}\nguards: off\nrules: ${isRuled ? RULES.replace('{', '{ "*": { breach: warn },') : '{}'}`;
  let home = await makeHome(config());
  let [state, previous] = [new Map(), undefined];
  const codes = new Set();
  for (let step = 0; step < steps; step++) {
    const action = random.weighted([
      ['deliver', 14],
      ['dry run', 3],
      ['revert', previous ? 3 : 0],
      ['reconfigure', isRuled ? 1 : 8],
      ['restore', state.size > 0 ? 1 : 0],
    ]);
    if (action === 'revert') {
      await home.hub.revert((await home.hub.status()).revision);
      [state, previous] = [previous, undefined];
    } else if (action === 'reconfigure') {
      isRuled = !isRuled;
      await home.restart(config());
    } else if (action === 'restore') {
      const { file } = await home.hub.backup(join(home.root, 'hub.backup'));
      place = await store();
      home = await makeHome(config());
      await home.hub.restore(file);
    } else {
      const { after, file } = edit(random, state, () => String(++ids));
      const receipt = await home.load(`${file}<!-- ${step} -->`, { force: true, dryRun: action === 'dry run' });
      if (isRuled) for (const fault of judge(receipt, state, after)) codes.add(fault.split(' ')[0]);
      if (action === 'deliver' && receipt.outcome === 'applied') [state, previous] = [after, state];
    }
  }
  isRuled = true;
  await home.restart(config());
  const found = (await home.hub.check()).problems.map(textOf);
  const ofOne = (faults) => faults.filter((fault) => /^(loose|not-lying)/.test(fault)).sort();
  expect(ofOne(found)).toEqual(ofOne(faultsOf(state)));
  // Of the valves that share a number or a place, all but one are reported.
  const valves = [...state.values()].filter(({ kind }) => kind === 'valve');
  const spare = (field) => valves.length - new Set(valves.map((one) => String(one[field]))).size;
  expect(['not-unique', 'stacked'].map((code) => found.filter((fault) => fault.startsWith(code)).length)).toEqual([
    spare('N'),
    spare('corners'),
  ]);
  return [...codes].sort();
}
