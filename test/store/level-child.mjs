// A second process on a store. It runs the built code, and is called as: level-child.mjs open|write FOLDER
import { LevelStore } from '../../dist/store/level/level-store.js';

const [job, folder] = process.argv.slice(2);

async function writeWithoutEnd(writer) {
  for (let round = 0; round < 200; round++) {
    const properties = [['value', `${round}`.repeat(5000)]];
    const ids = ['1', ...Array.from({ length: 100 }, (_, i) => `${round}-${i}`)];
    await writer.put(
      ids.map((id) => ({ kind: 'pipe', id, feature: { kind: 'pipe', id, properties, geometries: [] } })),
    );
    await writer.setRecords('feeds', [['cursor', round]]);
    if (round === 14) console.log('midway');
  }
  await new Promise((resolve) => setTimeout(resolve, 60_000));
}

try {
  const store = await LevelStore.open(folder);
  if (job === 'write') await store.write(writeWithoutEnd);
  await store.close();
  console.log('opened');
} catch (cause) {
  console.log(cause.problems?.[0].code ?? cause);
}
