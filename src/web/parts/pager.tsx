import { useWords } from '../words.js';

export const PAGE = 50;

export function pageOf<T>(items: readonly T[], page: number): readonly T[] {
  return items.slice(page * PAGE, (page + 1) * PAGE);
}

export function Pager({ page, total, onPage }: { page: number; total: number; onPage: (page: number) => void }) {
  const words = useWords();
  if (total <= PAGE) return null;
  const last = Math.ceil(total / PAGE) - 1;
  const figure = (value: number) => value.toLocaleString(words.locale);
  // Not `disabled`, which would drop the keyboard's focus on the last page.
  const button = (name: string, sign: string, to: number) => {
    const off = to < 0 || to > last || to === page;
    return (
      <button type="button" aria-label={name} title={name} aria-disabled={off} onClick={() => off || onPage(to)}>
        {sign}
      </button>
    );
  };
  return (
    <nav class="pager" aria-label={words.pages}>
      {button(words.first, '«', 0)}
      {button(words.previous, '‹', page - 1)}
      <span role="status">
        {words.range(figure(page * PAGE + 1), figure(Math.min(total, (page + 1) * PAGE)), figure(total))}
      </span>
      {button(words.next, '›', page + 1)}
      {button(words.last, '»', last)}
    </nav>
  );
}
