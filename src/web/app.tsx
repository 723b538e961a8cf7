import { render } from 'preact';
import { call, session } from './api.js';
import { Shell } from './shell.js';
import { type Caller, SignIn } from './views/sign-in.js';

// The second click of a double click would act again, or on whatever the first has brought up in that place.
addEventListener(
  'click',
  (event) => {
    if (event.detail < 2 || !(event.target as Element).closest('dialog button, [type="submit"], .once')) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

const root = document.getElementById('root') as HTMLElement;

session.onChange = async (why) => {
  if (!session.token()) return render(<SignIn why={why} />, root);
  // If the hub does not answer, the shell says so, and goes on trying.
  const caller = await call<Caller>('session').catch(() => undefined);
  if (caller?.partner) location.replace('portal');
  else if (session.token()) render(<Shell />, root);
};
session.resume();
