import { useEffect, useRef } from 'preact/hooks';

/** Runs actions on single keys, except while the reader types or a dialog is open. A key that is held counts once. */
export function useKeys(actions: Readonly<Record<string, (() => void) | undefined>>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useEffect(() => {
    const listen = (event: KeyboardEvent) => {
      const { key, ctrlKey, metaKey, altKey, repeat, target } = event;
      const action = latest.current[key.toLowerCase()];
      if (!action || ctrlKey || metaKey || altKey || repeat) return;
      if ((target as Element).closest('input:not([type="checkbox"]), select, textarea, dialog')) return;
      event.preventDefault();
      action();
    };
    addEventListener('keydown', listen);
    return () => removeEventListener('keydown', listen);
  }, []);
}
