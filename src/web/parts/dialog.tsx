import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAction } from '../api.js';
import { Alert } from './frame.js';

/** Gives a field's text without outer spaces, or undefined if it is empty. */
export type Fields = (name: string) => string | undefined;

export function formFields(form: HTMLFormElement): Fields {
  const data = new FormData(form);
  return (name) => String(data.get(name) ?? '').trim() || undefined;
}

interface Props {
  readonly title: string;
  /** The button that goes ahead. Absent: the dialog only informs. */
  readonly verb?: string;
  /** The dialog closes once this resolves. If it fails, the dialog shows why, and keeps what was typed. */
  readonly onSubmit?: (field: Fields) => Promise<unknown>;
  readonly onClose: () => void;
  readonly children?: ComponentChildren;
}

export function Dialog({ title, verb, onSubmit, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const { run, busy, error } = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = () => dialog.current?.close();
  const submit = (event: Event) => {
    event.preventDefault();
    const field = formFields(event.currentTarget as HTMLFormElement);
    run(async () => {
      await onSubmit?.(field);
      close();
    });
  };
  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={onClose}>
      <form class="form" onSubmit={submit}>
        <h2 id={heading}>{title}</h2>
        {children}
        <Alert text={error} />
        <div class="actions">
          <button type="button" onClick={close}>
            {verb ? 'Go back' : 'Close'}
          </button>
          {verb && (
            <button type="submit" class="primary" aria-disabled={busy}>
              {verb}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}

export function ReasonField({ required }: { required?: boolean }) {
  return (
    <label>
      <span>
        Reason <small>{required ? 'the partner reads it' : 'optional; the partner reads it'}</small>
      </span>
      <textarea name="reason" rows={required ? 3 : 2} required={required} />
    </label>
  );
}
