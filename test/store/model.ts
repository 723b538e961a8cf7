import fc from 'fast-check';
import { expect } from 'vitest';
import { all, byBytes, INFO, ids, ref, spanning } from './support.js';

const IDS = ['1', '10', '2', 'ž'];
const id = fc.constantFrom(...IDS);

const draft = fc.oneof(
  id.map((gone) => ref(gone)),
  {
    weight: 3,
    arbitrary: fc
      .tuple(id, fc.integer({ min: -2, max: 2 }), fc.string(), fc.array(id, { maxLength: 2 }))
      .map(([own, x, value, uses]) => ({
        ...spanning(own, [x * 100, 0, x * 100 + 1, 1], value),
        uses: uses.map((used) => ref(used)),
      })),
  },
);

const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ put: fc.array(draft, { minLength: 1, maxLength: 3 }) }) },
  { weight: 3, arbitrary: fc.record({ set: fc.tuple(id, fc.option(fc.nat(2), { nil: undefined, freq: 3 })) }) },
  { weight: 2, arbitrary: fc.constant({ seal: true }) },
  { weight: 2, arbitrary: fc.constant({ look: true }) },
  fc.constant({ discard: true }),
);

export const writes = fc.array(
  fc.record({
    steps: fc.array(step, { minLength: 2, maxLength: 8 }),
    end: fc.constantFrom('commit', 'commit', 'commit', 'reopen', 'throw'),
  }),
  { minLength: 3, maxLength: 8 },
);

/** The model is a list of revisions, each a map of ID to draft, with a map for the open one and for the records. */
function versionAt({ revisions, open }, wanted, revision = Infinity) {
  const versions = [...revisions, open].flatMap((drafts, i) =>
    drafts.has(wanted) && i < revision ? [{ revision: i + 1, ...drafts.get(wanted) }] : [],
  );
  return versions.length > 0 ? { ...versions.at(-1), previous: versions.at(-2)?.revision } : undefined;
}

const essence = (version) => version && [version.id, version.revision, version.previous, version.feature];

async function expectModel(reader, model) {
  const refs = IDS.map((each) => ref(each));
  const newest = IDS.map((each) => versionAt(model, each));
  const existing = newest.filter((version) => version?.feature);
  expect([reader.head, reader.size]).toEqual([model.revisions.length, existing.length]);
  expect((await reader.newest(refs)).map(essence)).toEqual(newest.map(essence));
  expect((await all(reader.scan())).map(essence).sort()).toEqual(newest.filter(Boolean).map(essence).sort());

  const questions = model.revisions.flatMap((_, i) => refs.map((each) => ({ ...each, revision: i + 1 })));
  const answers = questions.map((question) => versionAt(model, question.id, question.revision));
  expect((await reader.at(questions)).map(essence)).toEqual(answers.map(essence));

  const touched = model.revisions.slice(1).flatMap((drafts) => [...drafts.keys()]);
  expect(ids(await all(reader.touched(2, reader.head)))).toEqual(touched.sort());

  const users = IDS.map((used) => existing.filter(({ uses }) => ids(uses).includes(used)));
  expect((await reader.users(refs)).map(ids)).toEqual(users.map(ids));

  const western = existing.filter(({ feature }) => feature.geometries[0][1][0].vertices[0].x <= 0);
  expect(ids(await all(reader.near([-1000, 0, 50, 1])))).toEqual(ids(western));

  expect(await reader.records('t', IDS)).toEqual(IDS.map((key) => model.records.get(key)));
  const records = [...model.records].filter(([, value]) => value !== undefined).sort(([a], [b]) => byBytes(a, b));
  expect(await all(reader.scanRecords('t'))).toEqual(records);
}

/** Makes the writes on an empty store and on the model, and compares every answer of the two. */
export async function agreesWithModel(series, currentStore, reopen) {
  let committed = { revisions: [], open: new Map(), records: new Map() };
  const planned = new Error('a planned failure');
  for (const { steps, end } of series) {
    let model = structuredClone(committed);
    const seal = async (writer) => {
      expect(await writer.seal(INFO)).toBe(model.revisions.push(model.open));
      model.open = new Map();
    };
    const work = async (writer) => {
      for (const { put, set, look, discard } of steps) {
        if (put) {
          await writer.put(put);
          for (const each of put) model.open.set(each.id, each);
        } else if (set) {
          await writer.setRecords('t', [set]);
          model.records.set(...set);
        } else if (discard) {
          await writer.discard();
          model = structuredClone(committed);
        } else await (look ? expectModel(writer, model) : seal(writer));
      }
      if (model.open.size > 0) await seal(writer);
      if (end === 'throw') throw planned;
    };
    if (end === 'throw') await expect(currentStore().write(work)).rejects.toBe(planned);
    else {
      await currentStore().write(work);
      committed = model;
    }
    if (end === 'reopen') await reopen();
    await currentStore().read((reader) => expectModel(reader, committed));
  }
}
