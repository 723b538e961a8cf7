import { useLayoutEffect, useRef } from 'preact/hooks';
import { call, session, useAction } from '../api.js';
import { Alert } from '../parts/frame.js';

/** The answer of `GET session`. */
export interface Caller {
  /** Null: the owner. */
  readonly partner: string | null;
}

export function SignIn({ why }: { why?: string }) {
  const input = useRef<HTMLInputElement>(null);
  const { run, busy, error } = useAction();
  useLayoutEffect(() => {
    document.title = 'Sign in · geodelta';
    input.current?.focus();
  }, []);
  const submit = (event: Event) => {
    event.preventDefault();
    run(async () => {
      const token = input.current?.value.trim() ?? '';
      if (!/^[!-~]+$/.test(token)) throw new Error('That is not a token. Copy it whole, with nothing around it.');
      await call('session', undefined, token);
      session.start(token);
    });
  };
  return (
    <main>
      <form class="card form sign-in whole" onSubmit={submit}>
        <span class="brand">geodelta</span>
        <h1>Sign in</h1>
        <label>
          Token
          <input ref={input} type="password" autocomplete="off" required />
        </label>
        <Alert text={error ?? why} />
        <button type="submit" class="primary" aria-disabled={busy}>
          Sign in
        </button>
        <small>
          Partners get their token from the owner of the data. The owner makes one with{' '}
          <code>geodelta token create</code>. It is kept until you close the last tab.
        </small>
      </form>
    </main>
  );
}
