import type { ComponentChildren } from 'preact';
import type { Feature } from '../../model/feature.js';
import { type Field, fieldKey, getField } from '../../model/field.js';
import { printable } from '../../sync/base/describe.js';
import { useWords } from '../words.js';
import { differing } from './differing.js';
import { Value } from './value.js';

export function FieldHead() {
  const words = useWords();
  return (
    <thead>
      <tr>
        <th scope="col">{words.field}</th>
        <th scope="col">{words.before}</th>
        <th scope="col">{words.after}</th>
      </tr>
    </thead>
  );
}

interface States {
  readonly before?: Feature;
  readonly after?: Feature;
  /** Absent: all that differ. */
  readonly fields?: readonly Field[];
}

export function FieldRows({ before, after, fields = differing(before, after) }: States) {
  const words = useWords();
  return (
    <>
      {fields.map((field) => {
        const [old, fresh] = [getField(before, field), getField(after, field)];
        return (
          <tr key={fieldKey(field)}>
            <th scope="row">{printable(field.name)}</th>
            <td class="before" data-label={words.before}>
              {before && <Value field={field} value={old} other={fresh} />}
            </td>
            <td class="after" data-label={words.after}>
              {after && <Value field={field} value={fresh} other={old} />}
            </td>
          </tr>
        );
      })}
    </>
  );
}

interface Props {
  readonly heading: ComponentChildren;
  /** Links and buttons beside the heading. */
  readonly tools?: ComponentChildren;
  readonly selected: boolean;
  readonly onSelect: () => void;
  readonly children: ComponentChildren;
}

/** The rows of one change or version, under a heading that selects it. */
export function RowGroup({ heading, tools, selected, onSelect, children }: Props) {
  return (
    <tbody class={selected ? 'selected' : undefined}>
      <tr class="subject">
        <th colSpan={3} scope="rowgroup">
          <div>
            <button type="button" class="pick" aria-current={selected} onClick={onSelect}>
              {heading}
            </button>
            {tools}
          </div>
        </th>
      </tr>
      {children}
    </tbody>
  );
}
