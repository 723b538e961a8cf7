import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { gas, line, pipe, point, record, valve } from './gas.js';
import { counts, makeHome } from './home.js';

export const DIMENSION =
  '<d><dp x="-743061.23" y="-1043091.37" t="" m="1288"/><dp x="-743062.03" y="-1043091.14" t="" m="-1345"/>' +
  '<dp x="-743061.86" y="-1043090.57" t="4.3 m" m="1000"/><dp x="-743060.69" y="-1043086.49" t="" m="1"/></d>';

/** Valves a metre apart, one of them without a number, a pipe, an arc, a text and a dimension, in Prague. */
export const NETWORK = gas(
  valve(1, { Number: 'V1', State: 'open', DN: 80, g: point(-743000.123, -1043000.456) }),
  valve(2, { Number: 'V2', State: 'shut', DN: 80, g: point(-743001.123, -1043000.456) }),
  valve(3, { State: 'open', DN: 50, g: point(-743002.123, -1043000.456) }),
  pipe(1, { DN: 80, g: line([-743000.123, -1043000.456], [-743050.789, -1043020.321]) }),
  pipe(2, {
    g: '<sec><ar c1="-743100.001;-1043100.002" c2="-743090.003;-1043095.004" c3="-743080.005;-1043100.006"/></sec>',
  }),
  record('label', 1, { g: '<txt c="-743010.5;-1043010.25" o="0.5" j="22" t="DN 80"/>' }),
  record('size', 1, { g: DIMENSION }),
);

/** A home with the network, all of it lent to `crew` under the given agreement. */
export async function lentNetwork(agreement) {
  const home = await makeHome(`crs: EPSG:5514\npartners: { crew: { ${agreement} } }`);
  await home.load(NETWORK);
  const { writable } = await home.hub.checkout('crew');
  return {
    home,
    writable,
    lent: readFileSync(writable, 'utf8'),
    stored: async () => readFileSync(await home.exported({ format: 'gas' }), 'latin1'),
    /** The outcome and the counts of a return. */
    async giveBack(content) {
      const receipt = await home.checkin('crew', content);
      return [receipt.outcome, ...counts(receipt)];
    },
  };
}

export const PLAIN_CREW = 'format: gpx, kinds: [valve, pipe]';
export const KEYED_CREW = `${PLAIN_CREW}, translate: { valve: { kind: wpt, key: Number, names: { Number: name, State: sym, shape: geometry } } }`;
export const UNCHANGED = [expect.stringMatching(/applied|unchanged|ignored/), 0, 0, 0];
