import { useLayoutEffect, useRef } from 'preact/hooks';
import { call, session, useAction } from '../api.js';
import { Alert } from '../parts/frame.js';

export function SignIn({ why }: { why?: string }) {
  const input = useRef<HTMLInputElement>(null);
  const { run, busy, error } = useAction();
  useLayoutEffect(() => input.current?.focus(), []);
  const submit = (event: Event) => {
    event.preventDefault();
    run(async () => {
      const token = input.current?.value.trim() ?? '';
      if (!/^[!-~]+$/.test(token)) throw new Error('That is not a token. Copy it whole, with nothing around it.');
      await call('status', undefined, token);
      session.start(token);
    });
  };
  return (
    <main>
      <form class="card form sign-in" onSubmit={submit}>
        <span class="brand">geodelta</span>
        <h1>Sign in to review</h1>
        <label>
          Owner's token
          <input ref={input} type="password" autocomplete="off" required />
        </label>
        <Alert text={error ?? why} />
        <button type="submit" class="primary" aria-disabled={busy}>
          Sign in
        </button>
        <small>
          Make a token with <code>geodelta token create</code>. It is kept until you close this tab.
        </small>
      </form>
    </main>
  );
}
