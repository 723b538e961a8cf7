import type { ComponentChildren } from 'preact';
import type { Counts } from '../../model/change.js';
import { printable } from '../../sync/base/describe.js';
import type { Loading } from '../api.js';
import { useWords } from '../words.js';
import { number } from './text.js';

export function Title({
  name,
  facts,
  children,
}: {
  name: ComponentChildren;
  facts?: ComponentChildren;
  children?: ComponentChildren;
}) {
  return (
    <header class="title">
      <div>
        <h1>{name}</h1>
        {facts && <p class="facts">{facts}</p>}
      </div>
      {children && <div class="actions">{children}</div>}
    </header>
  );
}

export function Alert({ text }: { text: string | undefined }) {
  return text ? (
    <p class="notice bad" role="alert">
      {text.split('\n').map(printable).join('\n')}
    </p>
  ) : null;
}

/** Shows its children once there is data. Until then it says that it is loading, or why that failed. */
export function Loaded<T>({ from, children }: { from: Loading<T>; children: (data: T) => ComponentChildren }) {
  const { data, error, reload } = from;
  const words = useWords();
  if (data !== undefined)
    return (
      <>
        <Alert text={error && `${error} ${words.outOfDate}`} />
        {children(data)}
      </>
    );
  if (!error)
    return (
      <p class="empty muted loading" role="status">
        {words.loading}
      </p>
    );
  return (
    <div class="empty" role="alert">
      <h2>{words.notLoaded}</h2>
      <p>{printable(error)}</p>
      <button type="button" onClick={reload}>
        {words.tryAgain}
      </button>
    </div>
  );
}

interface TableProps {
  readonly label: string;
  readonly columns: readonly string[];
  /** The columns of numbers, which are aligned on the right. A table that has any keeps its columns on a phone. */
  readonly figures?: readonly string[];
  readonly children: ComponentChildren;
}

export function Table({ label, columns, figures, children }: TableProps) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a long table scrolls, and the keyboard must reach it
    <section class="scroll" aria-label={label} tabIndex={0}>
      <table class={figures ? 'rows' : 'rows folding'}>
        <thead>
          <tr>
            {columns.map((name, i) => (
              <th key={i} scope="col" class={figures?.includes(name) ? 'figure' : undefined}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </section>
  );
}

export function countsOf(counts: Counts): string {
  const names = (['inserted', 'updated', 'deleted'] as const).filter((name) => counts[name] > 0);
  return names.map((name) => `${number(counts[name])} ${name}`).join(', ') || 'no changes';
}

/** Links through a list that is numbered from 1, newest first. */
export function Older({ newest, older }: { newest?: string; older?: string }) {
  return newest || older ? (
    <nav class="pager" aria-label="Pages">
      {newest ? <a href={newest}>Newest</a> : <span />}
      {older && <a href={older}>Older</a>}
    </nav>
  ) : null;
}
