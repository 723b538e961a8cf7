import type { ComponentChildren } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Field, FieldValue } from '../../model/field.js';
import { describeValue, printable } from '../../sync/base/describe.js';
import { useWords } from '../words.js';
import { runsOf } from './runs.js';

/** Only a description that was cut has one of these. */
const CUT = /\d (before|more)\b|\.\.\./;

/** Text is shown whole, with its spaces, since a decision may rest on any part of it. */
function textOf(field: Field, value: unknown, other: unknown, whole: boolean): string | undefined {
  if (typeof value === 'string') return value || undefined;
  const described = describeValue(field, value as FieldValue, (other ?? undefined) as FieldValue, whole);
  return described === '(none)' ? undefined : described;
}

const asText = (text: string): ComponentChildren => text.split('\n').map(printable).join('\n');
/** Lets a line break between values, so that it need not break inside a number. */
const asCode = (text: string): ComponentChildren =>
  printable(text)
    .split(/(?<=[(,])(?=\S)/)
    .flatMap((part, i) => (i > 0 ? [<wbr key={i} />, part] : part));

/** A field's value, with the parts marked in which it differs from `other`. */
export function Value({ field, value, other }: { field: Field; value: unknown; other?: unknown }) {
  const words = useWords();
  const [whole, setWhole] = useState(false);
  const { text, runs } = useMemo(() => {
    const [own, rival] = [textOf(field, value, other, whole), textOf(field, other, value, whole)];
    return { text: own, runs: own !== undefined && rival !== undefined ? runsOf(own, rival) : undefined };
  }, [value, other, whole]);
  if (text === undefined) return <span class="none">{words.none}</span>;
  const isText = typeof value === 'string';
  const shown = isText ? asText : asCode;
  return (
    <span class={isText ? 'value' : 'value code'}>
      {runs?.map((run, i) => (run.differs ? <mark key={i}>{shown(run.text)}</mark> : shown(run.text))) ?? shown(text)}
      {!isText && !whole && CUT.test(text) && (
        <button type="button" class="link" onClick={() => setWhole(true)}>
          {words.showAll}
        </button>
      )}
    </span>
  );
}
