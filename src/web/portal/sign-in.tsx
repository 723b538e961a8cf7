import { useLayoutEffect, useRef } from 'preact/hooks';
import { call, session, useAction } from '../api.js';
import { Alert } from '../parts/frame.js';
import { useTexts } from './texts.js';

export function SignIn({ why }: { why?: string }) {
  const { t } = useTexts();
  const input = useRef<HTMLInputElement>(null);
  const { run, busy, error } = useAction();
  useLayoutEffect(() => {
    document.title = `${t('signIn')} · geodelta`;
    input.current?.focus();
  }, []);
  const submit = (event: Event) => {
    event.preventDefault();
    run(async () => {
      const token = input.current?.value.trim() ?? '';
      if (!/^[!-~]+$/.test(token)) throw new Error(t('notAToken'));
      await call('session', undefined, token);
      session.start(token);
    });
  };
  return (
    <main>
      <form class="card form sign-in" onSubmit={submit}>
        <span class="brand">geodelta</span>
        <h1>{t('portal')}</h1>
        <label>
          {t('token')}
          <input ref={input} type="password" autocomplete="current-password" required />
        </label>
        <Alert text={error ?? why} />
        <button type="submit" class="primary" aria-disabled={busy}>
          {t('signIn')}
        </button>
        <small>{t('tokenHelp')}</small>
      </form>
    </main>
  );
}
