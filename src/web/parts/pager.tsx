import { number } from './text.js';

export const PAGE = 50;

export function pageOf<T>(items: readonly T[], page: number): readonly T[] {
  return items.slice(page * PAGE, (page + 1) * PAGE);
}

export function Pager({ page, total, onPage }: { page: number; total: number; onPage: (page: number) => void }) {
  if (total <= PAGE) return null;
  // Not `disabled`, which would drop the keyboard's focus on the last page.
  const button = (name: string, to: number) => {
    const off = to < 0 || to * PAGE >= total;
    return (
      <button type="button" aria-disabled={off} onClick={() => off || onPage(to)}>
        {name}
      </button>
    );
  };
  return (
    <nav class="pager" aria-label="Pages">
      {button('Previous', page - 1)}
      <span role="status">
        {number(page * PAGE + 1)}–{number(Math.min(total, (page + 1) * PAGE))} of {number(total)}
      </span>
      {button('Next', page + 1)}
    </nav>
  );
}
