const TOKEN = 'geodelta-token';
/** How long a new tab waits for another to answer, before it asks for the token. */
const PATIENCE_MS = 250;

type Message = { readonly type: 'ask' } | { readonly type: 'offer' | 'end'; readonly token: string };

/** Only pages of this origin hear it. The name has the path, since a proxy may put several hubs on one origin. */
const tabs = new BroadcastChannel(`geodelta ${new URL('.', location.href).pathname}`);
const tell = (message: Message): void => tabs.postMessage(message);

/**
 * The token lasts as long as a tab has it, and a new tab gets it from one that is open. It is no cookie, so no other
 * site's request can carry it, and it is not stored for good, so closing the browser signs out.
 */
export const session = {
  token: (): string | null => sessionStorage.getItem(TOKEN),
  start(token: string): void {
    sessionStorage.setItem(TOKEN, token);
    session.onChange();
  },
  /** Signs out every tab that has this token. */
  end(why?: string): void {
    const token = session.token();
    if (token) tell({ type: 'end', token });
    sessionStorage.removeItem(TOKEN);
    session.onChange(why);
  },
  /** Call it once, as the page loads. It leads to `onChange`, with another tab's token if this one has none. */
  resume(): void {
    if (session.token()) {
      session.onChange();
      return;
    }
    waiting = true;
    tell({ type: 'ask' });
    setTimeout(() => session.token() || session.onChange(), PATIENCE_MS);
  },
  onChange: (_why?: string): void => {},
};

/** This tab has asked for a token. A busy tab may answer after the form is shown, and that answer still counts. */
let waiting = false;

tabs.onmessage = ({ data }: MessageEvent<Message>) => {
  const token = session.token();
  if (data.type === 'ask') {
    if (token) tell({ type: 'offer', token });
  } else if (data.type === 'offer') {
    if (waiting && !token) session.start(data.token);
    waiting = false;
  } else if (data.token === token) session.end();
};
