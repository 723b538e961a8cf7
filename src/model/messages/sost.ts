export const sost = {
  'sost-chainage-outside': ({
    element,
    chainage,
    from,
    to,
  }: {
    element: string;
    chainage: number;
    from: number;
    to: number;
  }) => `<${element}> is at chainage ${chainage}, but must be at least ${from} and below ${to}. Move it to its stream.`,
  'sost-chainage-range': ({ to, from }: { to: number; from: number }) =>
    `pikk ${to} is not greater than pikp ${from}. Correct the range.`,
  'sost-damage-pattern': ({ name, value }: { name: string | undefined; value: string | undefined }) =>
    `${name} is "${value}". Write three characters, each a space or 1.`,
  'sost-empty-run': 'a run has no stream. Remove it.',
  'sost-extra-parameters': ({ given, expected }: { given: string; expected: string }) =>
    `the extra parameters of a metre are ${given || 'none'}, but the header declares ${expected || 'none'}. Give each metre those, in order.`,
  'sost-flag-value': ({ name, value, allowed }: { name: string; value: string; allowed: string }) =>
    `the flag ${name} is "${value}". Use one of ${allowed}.`,
  'sost-header-unknown': ({ run }: { run: string }) =>
    `the header of the run ${run} is not known, so it gives only the year and the vehicle. Import the survey's SOST file.`,
  'sost-incomplete-run': ({ name }: { name: string }) => `the run lacks <${name}>. Add it.`,
  'sost-lane': ({ value }: { value: string }) =>
    `"${value}" is no lane. Use 0 to 6, or the name of an additional or temporary lane.`,
  'sost-missing-position': 'the date, time and coordinates of <wgs> may not be missing. Supply them.',
  'sost-mixed-years': ({ year }: { year: string }) =>
    `this header is of ${year}, but its streams are taken as the file's first year. Deliver each year apart.`,
  'sost-no-place': ({ attribute }: { attribute: string }) =>
    `the stream has no ${attribute}, so only its order identifies it. Add one.`,
  'sost-no-year': 'no header gives the year, so the kind of the streams has none. Add <sostu_administracja rok="...">.',
  'sost-parameter-declaration':
    'extra parameters must be at most 50, numbered from 1 and named differently. Correct the header.',
  'sost-patch-sum': ({ patches, laid, inlaid }: { patches: string; laid: string; inlaid: string }) =>
    `la is "${patches}", but nla is "${laid}" and wla "${inlaid}". Mark each of their patches in la too.`,
  'sost-record-count': ({ records, distance }: { records: number; distance: number }) =>
    `the stream has ${records} records for ${distance} m. Give it one record a metre.`,
  'sost-repeated-place': 'an earlier stream has the same place, so only their order tells them apart. Check both.',
  'sost-run-in-length': ({
    element,
    count,
    least,
    most,
  }: {
    element: string;
    count: number;
    least: number;
    most: number;
  }) => `<${element}> has ${count} records, not ${least} to ${most}. Check the run.`,
  'sost-run-start': ({ from }: { from: number }) =>
    `the run starts at running metre ${from}, not 0. Check that it is whole.`,
  'sost-several-headers':
    'the runs have different headers, and each is written before its runs, though the schema allows one. Export less at a time if the receiver validates.',
  'sost-several-kinds': ({ kinds }: { kinds: string }) =>
    `a SOST file holds one survey of one year, but the data has ${kinds}. Choose one with --kind, or with kinds in the agreement.`,
  'sost-stray-text': 'text stands between elements, and is not kept. Remove it.',
  'sost-unknown-camera': ({ camera }: { camera: string }) =>
    `a photograph is from camera "${camera}", which the header does not declare. Declare it.`,
  'sost-value-count': ({ count, expected }: { count: number; expected: number }) =>
    `a record has ${count} heights, not ${expected}. Correct it.`,
  'wrong-root.sost': ({ root }: { root: string }) =>
    `the root is <${root}>, not one such as <dane_elementarne_pp2_geo>. Deliver SOST elementary data.`,
};
