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
      {children}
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

/** Its children once there is data. Until then, or instead, it says why not. */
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

export function Table({ columns, children }: { columns: readonly string[]; children: ComponentChildren }) {
  return (
    <div class="scroll">
      <table class="rows">
        <thead>
          <tr>
            {columns.map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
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
